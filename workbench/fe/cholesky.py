"""Factorising a stiffness matrix: by CHOLMOD where scikit-sparse is installed, else by NGSolve."""

from typing import Any

import numpy as np
from scipy.sparse import csc_matrix

from workbench.core.errors import NoSolutionError

try:
    from sksparse.cholmod import CholmodError, analyze
except ImportError:
    analyze = None

_MOST_ITERATIONS = 24  # they then cost about as much as a factorisation
_REDUCTION = 0.01  # of the error in a Newton step, by energy


class _Cholmod:
    """The part of the interface of NGSolve's inverse that the solvers use, three times as fast."""

    def __init__(self, matrix: Any, free: Any) -> None:
        self._matrix, self._free = matrix, np.flatnonzero(np.array(list(free)))
        values, columns, starts = (np.array(part) for part in matrix.CSR())
        # Numbered entries say where each one lands in the matrix of the free unknowns.
        numbered = csc_matrix((np.arange(1.0, len(values) + 1), columns, starts))
        self._reduced = numbered[:, self._free][self._free]
        self._entries = self._reduced.data.astype(np.int64) - 1
        self._factor = analyze(self._reduced, mode="supernodal", ordering_method="metis")
        self.Update()

    def Update(self) -> None:
        self._reduced.data = self._matrix.AsVector().FV().NumPy()[self._entries]
        try:
            self._factor.cholesky_inplace(self._reduced)
        except CholmodError as error:
            raise NoSolutionError("The stiffness matrix is singular.") from error

    def __mul__(self, forces: Any) -> Any:
        result = self._matrix.CreateColVector()
        result.data = forces
        values = result.FV().NumPy()
        solved = self._factor(values[self._free])
        values[:] = 0
        values[self._free] = solved
        return 1.0 * result


def factorise(matrix: Any, free: Any) -> Any:
    """The inverse on the free unknowns. `Update()` factorises the same matrix's new values."""
    if analyze is None:
        return matrix.Inverse(free, inverse="sparsecholesky")
    return _Cholmod(matrix, free)


class ChangingSystem:
    """A matrix whose values change a little from one solve to the next, as in Newton's method.

    Conjugate gradients go on from the last solution, with the last factorisation, while that is
    the quicker way.
    """

    def __init__(self, matrix: Any, free: Any) -> None:
        self._matrix, self._inverse = matrix, factorise(matrix, free)
        self._is_fresh, self._is_worn = True, False
        self.factorisations = 1

    def _iterate(self, forces: Any, solution: Any) -> bool:
        residual = (forces - self._matrix * solution).Evaluate()
        direction = (self._inverse * residual).Evaluate()
        first = energy = residual.InnerProduct(direction)
        for count in range(_MOST_ITERATIONS):
            if not energy > _REDUCTION**2 * first:
                self._is_worn = count > _MOST_ITERATIONS / 2
                return True
            response = (self._matrix * direction).Evaluate()
            length = energy / direction.InnerProduct(response)
            solution.data += length * direction
            residual.data -= length * response
            eased = (self._inverse * residual).Evaluate()
            last, energy = energy, residual.InnerProduct(eased)
            direction = (eased + energy / last * direction).Evaluate()
        return False

    def solve(self, forces: Any, solution: Any) -> None:
        """`solution` holds the last one, and takes the new."""
        if not self._is_fresh:
            if not self._is_worn and self._iterate(forces, solution):
                return
            self._inverse.Update()
            self.factorisations += 1
        self._is_fresh = self._is_worn = False
        solution.data = self._inverse * forces
        solution.data += self._inverse * (forces - self._matrix * solution)
