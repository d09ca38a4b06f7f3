"""What a table's other cells say that each cell should be: a Gaussian process, left one out."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg, optimize

from workbench.core.arrays import Array, Mask

_LOG_SCALE_BOUNDS = (np.log(0.3), np.log(300.0))


def _matern(squared_distance: Array) -> tuple[Array, Array]:
    """The Matérn 5/2 correlation, and −2 times its derivative by the squared distance."""
    r = np.sqrt(5 * squared_distance)
    decay = np.exp(-r)
    return (1 + r + r * r / 3) * decay, 5 / 3 * (1 + r) * decay


def _inverse(matrix: Array) -> tuple[Array, float]:
    """The inverse and the log-determinant."""
    factor = linalg.cholesky(matrix, lower=True, check_finite=False)
    half = np.tril(linalg.lapack.dpotri(factor, lower=True)[0])
    return half + half.T - np.diag(np.diag(half)), 2 * float(np.log(np.diag(factor)).sum())


@dataclass(frozen=True)
class Trend:
    """A correlation length along each axis, and the share of noise; all as logarithms."""

    settings: Array

    @staticmethod
    def _gaps(points: Array) -> Array:
        return np.asarray((points.T[:, :, None] - points.T[:, None, :]) ** 2)

    def _covariance(self, gaps: Array) -> tuple[Array, Array]:
        correlation, slope = _matern(np.tensordot(np.exp(-2 * self.settings[:-1]), gaps, 1))
        return correlation + np.exp(self.settings[-1]) * np.eye(len(correlation)), slope

    @classmethod
    def learn(cls, points: Array, values: Array, start: "Trend | None" = None) -> "Trend":
        """The most likely settings, for points that lie between 0 and 1 on each axis."""
        gaps, centred, count = cls._gaps(points), values - values.mean(), len(values)

        def unlikeliness(settings: Array) -> tuple[float, Array]:
            covariance, slope = cls(settings)._covariance(gaps)
            inverse, log_determinant = _inverse(covariance)
            weights = inverse @ centred
            variance = centred @ weights / count + 1e-300
            pull = inverse - np.outer(weights, weights) / variance
            by_length = np.tensordot(gaps, pull * slope, 2) * np.exp(-2 * settings[:-1])
            gradient = np.append(by_length, np.trace(pull) * np.exp(settings[-1]))
            return (count * np.log(variance) + log_determinant) / count, gradient / count

        first = np.append(np.full(points.shape[1], 0.7), -9.0) if start is None else start.settings
        bounds = [_LOG_SCALE_BOUNDS] * points.shape[1] + [(-22, 0)]
        found = optimize.minimize(
            unlikeliness, first, jac=True, bounds=bounds, options={"maxfun": 30, "ftol": 1e-4}
        )
        return cls(found.x)

    def predict(self, points: Array, values: Array, trusted: Mask) -> tuple[Array, Array]:
        """Each value as the other trusted ones predict it, and the spread of that, to a scale."""
        covariance, _ = self._covariance(self._gaps(points))
        inverse, _ = _inverse(covariance[np.ix_(trusted, trusted)])
        mean = values[trusted].mean()
        weights, links = inverse @ (values[trusted] - mean), covariance[np.ix_(~trusted, trusted)]
        expected, variance = np.empty(len(values)), np.empty(len(values))
        expected[trusted] = values[trusted] - weights / np.diag(inverse)
        variance[trusted] = 1 / np.diag(inverse)
        expected[~trusted] = mean + links @ weights
        variance[~trusted] = covariance[0, 0] - np.einsum("ij,ij->i", links @ inverse, links)
        return expected, np.sqrt(np.maximum(variance, 1e-12))
