"""J and T of a crack whose front runs straight through a wall or a slab.

Flat coordinates: x from the tip along the ligament, y through the wall from -1/2 to 1/2
(the thickness is the unit of length), z normal to the crack plane.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import ngsolve as ng
import numpy as np

from workbench.arrays import Array
from workbench.errors import NoSolutionError
from workbench.fe.body import Body, at
from workbench.fe.solid import (
    Hardening,
    PlasticSolid,
    Supports,
    elastic_crack_forces,
    elastic_stress,
    nodal_forces,
    solve_elastic,
)

# Plastic strain over elastic strain at the reference stress. Elasticity then only regularises
# the pure power law and serves as its bulk penalty; it adds about 1 part in 10,000 to J.
PLASTIC_DOMINANCE = 1e4
_LARGEST_DOMAIN_SPREAD = 0.05


@dataclass(frozen=True)
class Integral:
    """J through the wall, and how far a second, smaller domain differs from the first."""

    mean: float
    mid_wall: float
    domain_spread: float


@dataclass(frozen=True)
class CrackedBody:
    """A meshed body under its reference load."""

    body: Body
    rings: Array
    held: Supports
    tractions: Mapping[str, Any]
    halved: bool = True  # only the side z > 0 is modelled
    in_domain: Sequence[str] = ()  # loaded boundaries that reach the tip

    def _surface_forces(self, displacement: Any) -> Array | float:
        motion = self.body.quadratic.TestFunction()
        total: Array | float = 0.0
        for name in self.in_domain:
            traction = self.tractions[name]
            if name == "crack":  # integrated by parts: the gradient of u is too singular here
                term = traction * displacement * ng.Trace(ng.Grad(motion).Trace())
            else:
                term = -traction * (ng.Grad(displacement).Trace() * motion)
            total = total + nodal_forces(term * ng.ds(name, bonus_intorder=4))
        return total

    def integral(self, volume_forces: Array, displacement: Any, load: float) -> Integral:
        """J from the forces on the nodes, by advancing the tip within two nested domains."""
        forces = volume_forces + load * self._surface_forces(displacement)
        x, y, z = np.moveaxis(self.body.flat, -1, 0)
        distance = np.maximum(np.abs(x), np.abs(z))

        def released(outer: float, inner: float, weight: Array | float) -> float:
            advance = np.zeros_like(self.body.flat)
            advance[..., 0] = np.clip((outer - distance) / (outer - inner), 0, 1) * weight
            return float(forces @ self.body.motion(advance)) * (2 if self.halved else 1)

        mean = released(self.rings[-1], self.rings[-3], 1.0)
        spread = abs(released(self.rings[-2], self.rings[-4], 1.0) / mean - 1)
        if not (mean > 0 and spread < _LARGEST_DOMAIN_SPREAD):
            raise NoSolutionError(f"J depends on its domain (by {100 * spread:.1f} %).")
        # A hat over the two middle layers, and no wider in the plane than the wall is thick.
        layer = np.abs(y[:, 1, 1, 1])[np.abs(y[:, 1, 1, 1]) > 1e-9].min(initial=0.25) * 2
        ring = max(2, int(np.searchsorted(self.rings, 0.5, side="right")) - 1)
        hat = np.clip(1 - np.abs(y) / layer, 0, 1) / layer
        return Integral(mean, released(self.rings[ring], self.rings[ring - 2], hat), spread)

    def elastic(self, order: int) -> tuple[Integral, Any]:
        """J with E = 1 under the reference load, and the displacement."""
        (displacement,) = solve_elastic(self.body, order, self.held, [self.tractions])
        forces = elastic_crack_forces(self.body, displacement, displacement)
        return self.integral(forces, displacement, 1.0), displacement

    def t_stress(self, displacement: Any, y_position: float, reach: float) -> float:
        """T, as the stress along the crack flank extrapolated to the tip from within `reach`.

        In mode I the singular term and the next odd one vanish on the flank.
        """
        x, y, z = np.moveaxis(self.body.flat, -1, 0)
        flank = at(z, 0) & at(y, y_position) & (x <= -reach / 10) & (x >= -reach)
        nodes, step = self.body.flat[flank], np.array([1e-6, 0, 0])
        along = self.body.place(nodes + step) - self.body.place(nodes - step)
        along /= np.linalg.norm(along, axis=1, keepdims=True)
        stress = self.body.at_nodes(elastic_stress(ng.Grad(displacement)))[flank].reshape(-1, 3, 3)
        parallel = np.einsum("pi,pij,pj->p", along, stress, along)
        return float(np.polyfit(x[flank], parallel, 1)[1])

    def fully_plastic(self, exponents: Sequence[float], length: float) -> Iterator[Integral]:
        """J of the law ε = σ^n under the reference load, for each n > 1 in rising order.

        The true solve runs at whatever load makes J about `length`, so that the elastic part
        stays negligible, and is scaled back: J is homogeneous of degree n + 1 in the load.
        """
        solid = PlasticSolid(self.body, self.held, self.tractions)
        load, reached = 1.0, 1.0
        for target in exponents:
            while reached < target:
                reached = min(target, max(3.0, 1.7 * reached))
                solid.solve(Hardening(PLASTIC_DOMINANCE, reached), load)
                found = self.integral(solid.crack_forces(load), solid.displacement, load)
                scale = PLASTIC_DOMINANCE * load ** (reached + 1)
                load = (length * scale / found.mean) ** (1 / (reached + 1))
            yield Integral(found.mean / scale, found.mid_wall / scale, found.domain_spread)
