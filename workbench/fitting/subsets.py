"""The best few columns of a design matrix, by their leave-one-out errors."""

from collections.abc import Sequence

import numpy as np

from workbench.core.arrays import Array

Subset = tuple[float, list[int]]  # a score, lower being better, and the columns


class Selection:
    """Stepwise selection: forwards, then backwards, swapping terms at each size."""

    def __init__(self, design: Array, target: Array) -> None:
        self.design = design / np.maximum(np.linalg.norm(design, axis=0), 1e-300)
        self.target = target

    def _additions(self, chosen: Sequence[int], candidates: Array) -> Array:
        """The score of `chosen` plus each candidate. Fourth powers lean it towards the peak."""
        basis = np.linalg.qr(self.design[:, list(chosen)])[0]
        residual = self.target - basis @ (basis.T @ self.target)
        new = candidates - basis @ (basis.T @ candidates)
        length = np.sqrt(np.einsum("ij,ij->j", new, new))
        new /= np.maximum(length, 1e-300)
        room = (1 - np.einsum("ij,ij->i", basis, basis))[:, None] - new * new
        left_out = (residual[:, None] - new * (residual @ new)) / np.maximum(room, 1e-9)
        left_out *= left_out
        score = np.sqrt(np.sqrt(np.einsum("ij,ij->j", left_out, left_out) / len(residual)))
        # Ties go to the earlier, simpler column; one that the others nearly span is refused,
        # as it would need many digits.
        score = (score + 1e-11) * (1 + 1e-6 * np.arange(len(score)))
        return np.where((length > 1e-5) & (room.min(axis=0) > 1e-6), score, np.inf)

    def _with_best_addition(self, chosen: list[int]) -> Subset:
        scores = self._additions(chosen, self.design)
        return float(scores.min()), [*chosen, int(scores.argmin())]

    def _improved(self, subset: Subset) -> Subset:
        """Swap one term at a time for a better one, until a whole round brings nothing."""
        (score, chosen), idle = subset, 0
        while idle < len(chosen):
            swapped = self._with_best_addition(chosen[1:])
            if swapped[0] < 0.995 * score:
                (score, chosen), idle = swapped, 1
            else:
                chosen, idle = [*chosen[1:], chosen[0]], idle + 1
        return score, chosen

    def _without_weakest(self, chosen: list[int]) -> Subset:
        shorter = [chosen[:i] + chosen[i + 1 :] for i in range(len(chosen))]
        return min((float(self._additions(s[1:], self.design[:, s[:1]])[0]), s) for s in shorter)

    def best_by_size(self, most: int) -> list[Subset]:
        """The best subset found of one column, of two, and so on."""
        found: list[Subset] = []
        while len(found) < most:
            grown = self._with_best_addition(found[-1][1] if found else [])
            if not np.isfinite(grown[0]):
                break
            found.append(self._improved(grown))
        for size in range(len(found) - 1, 0, -1):
            shrunk = self._without_weakest(found[size][1])
            if set(shrunk[1]) != set(found[size - 1][1]):
                found[size - 1] = min(found[size - 1], self._improved(shrunk))
        return found
