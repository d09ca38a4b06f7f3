"""Factorising a stiffness matrix: by CHOLMOD where scikit-sparse is installed, else by NGSolve."""

from typing import Any

import numpy as np
from scipy.sparse import csc_matrix

from workbench.core.errors import NoSolutionError

try:
    from sksparse.cholmod import CholmodError, analyze
except ImportError:
    analyze = None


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
