"""A curved NGSolve mesh from structured cells."""

from collections.abc import Callable, Mapping
from itertools import product
from typing import Any

import ngsolve as ng
import numpy as np
from netgen import meshing
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from workbench.core.arrays import Array, Index, Mask
from workbench.core.errors import NoSolutionError
from workbench.fe.cells import faces

Placement = Callable[[Array], Array]
Selector = Callable[[Array, Array, Array], Mask]

_NODES = list(product((0.0, 0.5, 1.0), repeat=3))
_CORNERS = ([0, 2, 2, 0, 0, 2, 2, 0], [0, 0, 2, 2, 0, 0, 2, 2], [0, 0, 0, 0, 2, 2, 2, 2])
_SAME_POINT = 1e-10


def at(coordinate: Array, value: float) -> Mask:
    """Which nodes lie on a coordinate plane."""
    return np.asarray(np.abs(coordinate - value) < _SAME_POINT * max(1, abs(value)))


def _jacobians(nodes: Array) -> Array:
    """Jacobian determinants of each cell at its 27 Gauss points."""
    s = np.sqrt(0.6) * np.array([-1.0, 0.0, 1.0])
    shape = np.stack([s * (s - 1) / 2, 1 - s**2, s * (s + 1) / 2], axis=1)
    slope = np.stack([s - 0.5, -2 * s, s + 0.5], axis=1)
    local = nodes - nodes[:, 1:2, 1:2, 1:2]
    columns = [
        np.einsum("ai,bj,ck,eijkx->eabcx", *factors, local, optimize=True)
        for factors in ((slope, shape, shape), (shape, slope, shape), (shape, shape, slope))
    ]
    return np.asarray(np.linalg.det(np.stack(columns, axis=-1)).reshape(len(nodes), -1))


def _number_points(points: Array) -> Index:
    """One number for each group of coincident points."""
    pairs = KDTree(points).query_pairs(_SAME_POINT, output_type="ndarray")
    links = coo_array((np.ones(len(pairs)), pairs.T), shape=(len(points),) * 2)
    return np.asarray(connected_components(links, directed=False)[1])


class Body:
    """Cells in flat coordinates, placed in space, with named boundaries.

    `boundaries` select outer faces by their flat coordinates. The crack plane is z = 0; where
    the body has cells on both sides, the nodes that `slit` selects are doubled.
    """

    def __init__(
        self,
        cells: Array,
        place: Placement,
        boundaries: Mapping[str, Selector],
        slit: Selector | None = None,
    ) -> None:
        self._left_handed = _jacobians(place(cells))[:, 13] < 0
        self.flat = self.reorient(cells)
        self.place = place
        nodes = place(self.flat)
        if not (_jacobians(nodes) > 0).all():
            raise NoSolutionError("This geometry cannot be meshed: a cell turns inside out.")
        self.mesh = ng.Mesh(self._straight_mesh(nodes, boundaries, slit))

        scalars = ng.H1(self.mesh, order=2)
        self._dofs = np.array([scalars.GetDofNrs(cell) for cell in self.mesh.Elements(ng.VOL)])
        # Second-order shape functions are even, so one cell's serve for every orientation.
        element = scalars.GetFE(ng.ElementId(ng.VOL, 0))
        self._to_dofs = np.linalg.inv([list(element.CalcShape(*node)) for node in _NODES])
        self._scalar_count = scalars.ndof
        self.quadratic = ng.VectorH1(self.mesh, order=2)
        bulge = ng.GridFunction(self.quadratic)
        straight = self.at_nodes(ng.CF((ng.x, ng.y, ng.z)))
        bulge.vec.FV().NumPy()[:] = self.coefficients(nodes - straight)
        self.mesh.SetDeformation(bulge)

    def _straight_mesh(
        self, nodes: Array, boundaries: Mapping[str, Selector], slit: Selector | None
    ) -> Any:
        keys = self.flat.copy()
        if slit is not None:
            below = self.flat[:, 1:2, 1:2, 1:2, 2] < 0
            keys[..., 2] -= 100 * _SAME_POINT * (below & slit(*np.moveaxis(self.flat, -1, 0)))
        corners = (slice(None), *_CORNERS)
        vertices = _number_points(keys[corners].reshape(-1, 3)).reshape(-1, 8)
        points = np.empty((vertices.max() + 1, 3))
        points[vertices] = nodes[corners]
        mesh = meshing.Mesh(dim=3)
        mesh.AddPoints(points)
        mesh.AddElements(dim=3, index=mesh.AddRegion("body", dim=3), data=vertices, base=0)

        numbered = np.zeros(nodes.shape[:-1])
        numbered[corners] = vertices
        quads = faces(numbered)[:, :, [0, 2, 2, 0], [0, 0, 2, 2]].reshape(-1, 4).astype(np.int32)
        _, which, count = np.unique(np.sort(quads), axis=0, return_inverse=True, return_counts=True)
        outer = count[which.ravel()] == 1
        face_nodes = np.moveaxis(faces(self.flat).reshape(-1, 9, 3), -1, 0)
        for name, select in boundaries.items():
            chosen = quads[outer & select(*face_nodes).all(axis=1)]
            mesh.AddElements(dim=2, index=mesh.AddRegion(name, dim=2), data=chosen, base=0)
        return mesh

    def reorient(self, values: Array) -> Array:
        """Vectors at the nodes of the cells as given, in the node order of this mesh."""
        return np.where(self._left_handed[:, None, None, None, None], values[:, ::-1], values)

    def at_nodes(self, field: Any) -> Array:
        """A field's values at every node, shaped like the cells."""
        rule = ng.IntegrationRule(_NODES, [0.0] * len(_NODES))
        values = field(self.mesh.MapToAllElements(rule, ng.VOL))
        return np.asarray(values).reshape(*self.flat.shape[:-1], -1)

    def coefficients(self, vectors: Array) -> Array:
        """The coefficients, in the space `quadratic`, of a vector field given at the nodes."""
        result = np.empty((3, self._scalar_count))
        result[:, self._dofs] = np.moveaxis(self._to_dofs @ vectors.reshape(-1, 27, 3), -1, 0)
        return result.ravel()

    def motion(self, flat_motion: Array) -> Array:
        """The coefficients of the motion in space that a small flat motion causes."""
        step = 1e-4 * flat_motion
        return self.coefficients(
            (self.place(self.flat + step) - self.place(self.flat - step)) / 2e-4
        )
