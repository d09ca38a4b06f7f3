"""What a table's other cells say that each cell should be: a Gaussian process, left one out."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg, optimize

from workbench.audit.covariance import Covariance
from workbench.core.arrays import Array, Mask


def _inverse(matrix: Array) -> tuple[Array, float]:
    """The inverse and the log-determinant."""
    if not matrix.size:
        return matrix, 0.0
    factor = linalg.cholesky(matrix, lower=True, check_finite=False)
    half = np.tril(linalg.lapack.dpotri(factor, lower=True)[0])
    return half + half.T - np.diag(np.diag(half)), 2 * float(np.log(np.diag(factor)).sum())


def _regression(inverse: Array, sisters: Array) -> tuple[Array, Array, float]:
    """The weighted sisters, and the inverse and log-determinant of their normal equations."""
    weighted = inverse @ sisters
    normal = sisters.T @ weighted
    # The ridge allows for two sisters that are the same.
    return weighted, *_inverse(normal + np.diag(1e-6 * np.diag(normal) + 1e-12))


@dataclass(frozen=True)
class Trend:
    """A multiple of each sister column, if there are any, and a smooth remainder."""

    settings: Array  # of the remainder's covariance

    @classmethod
    def learn(
        cls, points: Array, values: Array, sisters: Array, start: "Trend | None" = None
    ) -> "Trend":
        """The most likely settings, for points that lie between 0 and 1 on each axis."""
        covariance, centred = Covariance(points), values - values.mean()
        sisters, free = sisters - sisters.mean(axis=0), len(values) - sisters.shape[1]

        def unlikeliness(settings: Array) -> tuple[float, Array]:
            matrix, gradient = covariance(settings)
            inverse, log_determinant = _inverse(matrix)
            weighted, doubt, log_normal = _regression(inverse, sisters)
            precision = inverse - weighted @ doubt @ weighted.T
            weights = precision @ centred
            variance = abs(centred @ weights) / free + 1e-300
            pull = precision - np.outer(weights, weights) / variance
            return np.log(variance) + (log_determinant + log_normal) / free, gradient(pull) / free

        first, bounds = covariance.first_and_bounds()
        found = optimize.minimize(
            unlikeliness,
            first if start is None else start.settings,
            jac=True,
            bounds=bounds,
            options={"maxfun": 30, "ftol": 1e-4},
        )
        return cls(found.x)

    def predict(
        self, points: Array, values: Array, sisters: Array, trusted: Mask
    ) -> tuple[Array, Array]:
        """Each value as the other trusted ones predict it, and the spread of that, to a scale."""
        matrix, _ = Covariance(points)(self.settings)
        inverse, _ = _inverse(matrix[np.ix_(trusted, trusted)])
        mean, sisters = values[trusted].mean(), sisters - sisters[trusted].mean(axis=0)
        weighted, doubt, _ = _regression(inverse, sisters[trusted])
        centred, links = values[trusted] - mean, matrix[np.ix_(~trusted, trusted)]
        multiples = doubt @ weighted.T @ centred
        weights = inverse @ centred - weighted @ multiples
        precision = np.diag(inverse) - np.einsum("ij,ij->i", weighted @ doubt, weighted)
        expected, variance = np.empty(len(values)), np.empty(len(values))
        variance[trusted] = 1 / np.maximum(precision, 1e-12)
        expected[trusted] = values[trusted] - weights * variance[trusted]
        expected[~trusted] = mean + links @ weights + sisters[~trusted] @ multiples
        unforeseen = sisters[~trusted] - links @ weighted
        variance[~trusted] = (
            matrix[0, 0]
            - np.einsum("ij,ij->i", links @ inverse, links)
            + np.einsum("ij,ij->i", unforeseen @ doubt, unforeseen)
        )
        return expected, np.sqrt(np.maximum(variance, 1e-12))

    def departures(self, points: Array, columns: Array) -> Array:
        """How far each cell lies from what the rest of its own column predicts, to a scale."""
        inverse, _ = _inverse(Covariance(points)(self.settings)[0])
        weights = inverse @ (columns - columns.mean(axis=0))
        return np.asarray(weights / np.sqrt(np.diag(inverse))[:, None])
