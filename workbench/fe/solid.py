"""Elastic and Ramberg-Osgood (deformation theory) solves on a `Body`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import ngsolve as ng
import numpy as np
from ngsolve.comp import IntegrationRuleSpace

from workbench.core.arrays import Array, Values
from workbench.core.errors import NoSolutionError
from workbench.fe.body import Body
from workbench.fe.cholesky import ChangingSystem, factorise

POISSON = 0.3
SHEAR = 1 / (2 * (1 + POISSON))  # of a solid with E = 1
BULK = 1 / (3 * (1 - 2 * POISSON))
NEWTON_TOLERANCE = 1e-4
# Plastic strain over elastic strain at the reference stress. Elasticity then only regularises
# the pure power law and serves as its bulk penalty; it adds about 1 part in 10,000 to J.
PLASTIC_DOMINANCE = 1e4
_NEWTON_STEPS = 60
_REFINEMENTS = 4
_GRIP_STIFFNESS = 1e4

# Orthonormal basis of the symmetric, traceless tensors: a deviator is five numbers.
_DEVIATORS = np.array(
    [
        np.array([1, 0, 0, 0, -1, 0, 0, 0, 0]) / np.sqrt(2),
        np.array([1, 0, 0, 0, 1, 0, 0, 0, -2]) / np.sqrt(6),
        np.array([0, 1, 0, 1, 0, 0, 0, 0, 0]) / np.sqrt(2),
        np.array([0, 0, 1, 0, 0, 0, 1, 0, 0]) / np.sqrt(2),
        np.array([0, 0, 0, 0, 0, 1, 0, 1, 0]) / np.sqrt(2),
    ]
)


@dataclass(frozen=True)
class Supports:
    """The boundaries held in x, y and z, and one that a rigid grip moves evenly in z."""

    y: str
    z: str
    x: str = ""
    grip: str = ""
    mid_plane: bool = False  # the body is symmetric about y = 0, which is no boundary
    pin: int = 0  # the cell that has the one vertex held in x, if no boundary is


def _supported(body: Body, order: int, held: Supports) -> tuple[Any, Any]:
    """An empty stiffness form, but for the grip, and its free unknowns."""
    # Raising the order on the edges alone completes the cubics at a fraction of the cost.
    inside = max(2, order - 1)
    fixed = {"dirichletx": held.x, "dirichlety": held.y, "dirichletz": held.z}
    space = ng.VectorH1(body.mesh, order=order, orderface=inside, orderinner=inside, **fixed)
    free = ng.BitArray(space.FreeDofs())
    if not held.x:  # the loads balance in x, so one pin carries nothing
        free[body.mesh[ng.ElementId(ng.VOL, held.pin)].vertices[0].nr] = False
    if held.mid_plane:
        for vertex in (v for v in body.mesh.vertices if abs(v.point[1]) < 1e-9):
            free[space.ndof // 3 + vertex.nr] = False
    stiffness = ng.BilinearForm(space, symmetric=True)
    if held.grip:
        trial_tilt, test_tilt = (ng.Grad(u).Trace()[2, 0] for u in space.TnT())
        stiffness += _GRIP_STIFFNESS * trial_tilt * test_tilt * ng.ds(held.grip)
    return stiffness, free


def load_vector(space: Any, tractions: Mapping[str, Any]) -> Any:
    """Nodal forces of tractions on named boundaries."""
    form = ng.LinearForm(space)
    for name, traction in tractions.items():
        form += traction * space.TestFunction() * ng.ds(name, bonus_intorder=4)
    return form.Assemble().vec


def elastic_stress(gradient: Any) -> Any:
    """Hooke's law with E = 1."""
    return 2 * SHEAR * ng.Sym(gradient) + (BULK - 2 * SHEAR / 3) * ng.Trace(gradient) * ng.Id(3)


def _gauss(points_each_way: int) -> Any:
    return ng.dx(intrules={ng.HEX: ng.IntegrationRule(ng.HEX, 2 * points_each_way - 1)})


def solve_elastic(
    body: Body, order: int, held: Supports, loads: Sequence[Mapping[str, Any]]
) -> list[Any]:
    """The displacement under each load, with E = 1, from one factorisation."""
    form, free = _supported(body, order, held)
    space = form.space
    trial, test = space.TnT()
    work = ng.InnerProduct(elastic_stress(ng.Grad(trial)), ng.Grad(test)).Compile()
    form += work * _gauss(order + 1)
    stiffness = form.Assemble().mat
    inverse = factorise(stiffness, free)
    solutions = []
    for tractions in loads:
        forces = load_vector(space, tractions)
        displacement = ng.GridFunction(space)
        displacement.vec.data = inverse * forces
        for _ in range(_REFINEMENTS):  # a very thin wall costs the factorisation digits
            correction = (inverse * (forces - stiffness * displacement.vec)).Evaluate()
            displacement.vec.data += correction
            if abs(forces.InnerProduct(correction)) < 1e-5 * forces.InnerProduct(displacement.vec):
                break
        else:
            raise NoSolutionError("The elastic solve failed: the stiffness matrix is singular.")
        solutions.append(displacement)
    return solutions


def elastic_crack_forces(body: Body, first: Any, grad_2: Any, where: Any = None) -> Array:
    """Eshelby's tensor of a field and a second field's gradient, as forces on the mesh's nodes.

    Their product with a motion of the mesh is the volume part of the domain integral: J for
    one field taken twice, K_1 K_2 / E' for two.
    """
    grad_1 = ng.Grad(first)
    stress_1, stress_2 = elastic_stress(grad_1), elastic_stress(grad_2)
    eshelby = grad_1.trans * stress_2 + grad_2.trans * stress_1
    eshelby = (eshelby - ng.InnerProduct(stress_1, grad_2) * ng.Id(3)) / 2
    rule = _gauss(first.space.globalorder + 1)
    if where is not None:
        rule = rule(definedonelements=ng.BitArray([bool(inside) for inside in where]))
    return nodal_forces(
        ng.InnerProduct(eshelby.Compile(), ng.Grad(body.quadratic.TestFunction())) * rule
    )


def nodal_forces(integral: Any) -> Array:
    """An integral that is linear in a test function, as a vector."""
    form = ng.LinearForm(integral).Assemble()
    return np.array(form.vec.FV().NumPy())


@dataclass(frozen=True)
class Hardening:
    """ε = σ + coefficient σ^n with E = 1; each a number, or one number a cell."""

    coefficient: Values
    n: Values


ELASTIC = Hardening(1e-12, 1)


class PlasticSolid:
    """Newton's method on the stress at the Gauss points, for second-order cells.

    The law is explicit in stress, and the stress field changes little with n or with the load,
    so each solve starts well from the last. The volumetric term has 8 points against the
    deviatoric term's 27, which keeps nearly incompressible flow from locking.

    `by_cell_size` weights the residual by the cube root of each cell's volume, so that a few
    minute cells at the end of a slender crack cannot stall the iteration.
    """

    def __init__(
        self, body: Body, held: Supports, tractions: Mapping[str, Any], by_cell_size: bool = False
    ) -> None:
        self.body = body
        self._weight: Values = 1.0
        if by_cell_size:
            volumes = np.array(ng.Integrate(ng.CF(1), body.mesh, element_wise=True))
            self._weight = np.repeat(np.cbrt(volumes), 27)[:, None]
        self._stiffness, self._free = _supported(body, 2, held)
        space = self._stiffness.space
        self.displacement = ng.GridFunction(space)
        self._forces = load_vector(space, tractions)
        points = IntegrationRuleSpace(body.mesh, order=2)
        self._rule = ng.dx(intrules=points.GetIntegrationRules())
        self._points = body.mesh.MapToAllElements(points.GetIntegrationRules()[ng.HEX], ng.VOL)
        self._modulus, self._energy = ng.GridFunction(points), ng.GridFunction(points)
        self._softening, self._offset = (ng.GridFunction(points**9) for _ in range(2))

        trial, test = space.TnT()
        du, dv = ng.Grad(trial), ng.Grad(test)
        softening = self._softening.Reshape((3, 3))
        tangent = self._modulus * ng.InnerProduct(ng.Deviator(ng.Sym(du)), dv)
        tangent -= ng.InnerProduct(softening, du) * ng.InnerProduct(softening, dv)
        self._stiffness += tangent.Compile() * self._rule
        self._stiffness += BULK * ng.div(trial) * ng.div(test) * _gauss(2)
        self._offset_work = ng.InnerProduct(self._offset.Reshape((3, 3)), dv) * self._rule
        self.system: ChangingSystem | None = None
        self._unit_stress: Array = np.zeros((len(self._points), 5))
        self._load, self.steps = 1.0, 0

    def load_as(self, axial_stress: Any) -> None:
        """In place of the tractions, by the nodal forces of this σ_zz of the uncracked body.

        They are integrated as the stiffness is, so the rule's error cancels far from the crack.
        """
        space = self._stiffness.space
        test = space.TestFunction()
        self._forces = load_vector(space, {"crack": ng.CF((0, 0, axial_stress))})
        self._forces.FV().NumPy()[:] += nodal_forces(
            axial_stress * (ng.Grad(test)[2, 2] - ng.div(test) / 3) * self._rule
            + axial_stress / 3 * ng.div(test) * _gauss(2)
        )

    def _per_point(self, law: Hardening) -> tuple[Array, Array]:
        cells = len(self.body.flat)
        coefficient, n = (
            np.repeat(np.broadcast_to(v, cells), 27) for v in (law.coefficient, law.n)
        )
        return coefficient, n

    @staticmethod
    def _store(field: Any, deviators: Array) -> None:
        field.vec.FV().NumPy()[:] = (deviators @ _DEVIATORS).T.ravel()

    def _linear_step(self, stress: Array, law: Hardening, load: float) -> tuple[Array, Array]:
        """Equilibrium with the law linearised about `stress`: the new stress and strain."""
        coefficient, n = self._per_point(law)
        size = np.linalg.norm(stress, axis=1)
        direction = stress / np.maximum(size, 1e-300)[:, None]
        plastic = 1.5 * coefficient * (np.sqrt(1.5) * size) ** (n - 1)
        secant, tangent = 1 / (0.5 / SHEAR + plastic), 1 / (0.5 / SHEAR + n * plastic)
        softening = np.sqrt(secant - tangent)[:, None] * direction
        offset = (1 - tangent / secant)[:, None] * stress
        self._modulus.vec.FV().NumPy()[:] = secant
        self._store(self._softening, softening)
        self._store(self._offset, offset)
        matrix = self._stiffness.Assemble().mat
        self.system = self.system or ChangingSystem(matrix, self._free)
        forces = (float(load) * self._forces).Evaluate()
        forces.FV().NumPy()[:] -= nodal_forces(self._offset_work)
        self.system.solve(forces, self.displacement.vec)
        strain = ng.Grad(self.displacement)(self._points) @ _DEVIATORS.T
        along = np.sum(softening * strain, axis=1, keepdims=True)
        return offset + secant[:, None] * strain - softening * along, strain

    def solve(self, law: Hardening, load: float, start: float | None = None) -> None:
        """Find equilibrium at `load` times the tractions.

        The last stress is scaled to that load, or to `start` where the solid can take no more.
        """
        coefficient, n = self._per_point(law)
        stress = (load if start is None else start) * self._unit_stress
        for _ in range(_NEWTON_STEPS):
            self.steps += 1
            balanced, strain = self._linear_step(stress, law, load)
            mises = np.sqrt(1.5) * np.linalg.norm(balanced, axis=1) + 1e-300
            # A power law punishes an overshoot in stress; no stress may exceed the one that
            # the present strain would give. The cap is idle at the solution.
            cap = (np.sqrt(2 / 3) * np.linalg.norm(strain, axis=1) / coefficient) ** (1 / n)
            stress = balanced * np.minimum(1, cap / mises)[:, None]
            flow = np.exp(np.minimum((n - 1) * np.log(mises), 200))  # a bounded mises^(n − 1)
            lawful = balanced * (0.5 / SHEAR + 1.5 * coefficient * flow)[:, None]
            residual = np.linalg.norm(self._weight * (lawful - strain))
            if residual < NEWTON_TOLERANCE * np.linalg.norm(self._weight * strain):
                self._unit_stress, self._load = balanced / load, load
                energy = mises**2 / (6 * SHEAR) + n / (n + 1) * coefficient * mises ** (n + 1)
                self._energy.vec.FV().NumPy()[:] = energy
                return
        raise NoSolutionError(f"The plastic solve did not converge in {_NEWTON_STEPS} steps.")

    def upper_bound(self) -> float:
        """The limit load, at σ_y = 1, is at most the last flow's dissipation over its work.

        The work on the change of volume is elastic, and no part of that flow.
        """
        strain = ng.Deviator(ng.Sym(ng.Grad(self.displacement)))
        rate = ng.sqrt(2 / 3 * ng.InnerProduct(strain, strain)).Compile()
        work = self._forces.InnerProduct(self.displacement.vec)
        swelling = BULK * ng.div(self.displacement) ** 2 * _gauss(2)
        work -= ng.Integrate(swelling, self.body.mesh) / self._load
        return float(ng.Integrate(rate * self._rule, self.body.mesh) / work)

    def crack_forces(self, load: float) -> Array:
        """Eshelby's tensor of the last solve, as forces on the nodes of the mesh."""
        self._store(self._offset, load * self._unit_stress)
        gradient = ng.Grad(self.displacement)
        motion = ng.Grad(self.body.quadratic.TestFunction())
        deviatoric = gradient.trans * self._offset.Reshape((3, 3)) - self._energy * ng.Id(3)
        swelling = ng.Trace(gradient)
        volumetric = BULK * swelling * (gradient.trans - swelling / 2 * ng.Id(3))
        return nodal_forces(
            ng.InnerProduct(deviatoric, motion) * self._rule
            + ng.InnerProduct(volumetric, motion) * _gauss(2)
        )
