"""J and T of a crack whose front runs straight through a wall or a slab.

Flat coordinates: x from the tip along the ligament, y through the wall from -1/2 to 1/2
(the thickness is the unit of length), z normal to the crack plane.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import ngsolve as ng
import numpy as np

from workbench.core.arrays import Array
from workbench.core.errors import NoSolutionError
from workbench.fe.body import Body, at
from workbench.fe.solid import (
    PLASTIC_DOMINANCE,
    POISSON,
    SHEAR,
    Hardening,
    PlasticSolid,
    Supports,
    elastic_crack_forces,
    nodal_forces,
    solve_elastic,
)

_LARGEST_DOMAIN_SPREAD = 0.05
_STEP = np.array([1e-7, 0, 0])


def _line_force_gradient(tip: Array, ahead: Array) -> Any:
    """The displacement gradient of a unit force along the ligament, in plane strain (Michell)."""
    along, normal = ng.CF(tuple(ahead)), ng.CF((0, 0, 1))
    x, z = (ng.CF((ng.x, ng.y, ng.z)) - ng.CF(tuple(tip))) * along, ng.z
    kappa, squared = 3 - 4 * POISSON, x * x + z * z
    u = (kappa + 1) / 2 * ng.log(squared) + 2 * z * z / squared
    w = (kappa - 1) * ng.atan2(z, x) - 2 * x * z / squared
    gradients = (ng.CF(tuple(part.Diff(axis) for axis in (ng.x, ng.y, ng.z))) for part in (u, w))
    outer = (ng.OuterProduct(*pair) for pair in zip((along, normal), gradients, strict=True))
    return (next(outer) + next(outer)) * (-1 / (8 * np.pi * SHEAR))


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

    def _domain(self, ring: int) -> Array:
        """At each node: 0 outside this ring, rising to 1 two rings further in."""
        distance = np.abs(self.body.flat[..., ::2]).max(axis=-1)
        outer, inner = self.rings[ring], self.rings[ring - 2]
        return np.asarray(np.clip((outer - distance) / (outer - inner), 0, 1))

    @property
    def _local_ring(self) -> int:
        """For a value at one depth, the domain is no wider than the wall is thick."""
        return max(2, int(np.searchsorted(self.rings, 0.5, side="right")) - 1)

    def _released(self, forces: Array, advance: Array) -> float:
        motion = self.body.motion(advance[..., None] * [1, 0, 0])
        return float(forces @ motion) * (2 if self.halved else 1)

    def released_within(self, forces: Array) -> float:
        """J times the length of the front, from the outer domain alone."""
        return self._released(forces, self._domain(-1))

    def integral(self, volume_forces: Array, displacement: Any, load: float) -> Integral:
        """J from the forces on the nodes, by advancing the tip within two nested domains."""
        forces = volume_forces + load * self._surface_forces(displacement)
        y = self.body.flat[..., 1]

        def released(outer: int, weight: Array | float = 1.0) -> float:
            return self._released(forces, self._domain(outer) * weight)

        mean = released(-1)
        spread = abs(released(-2) / mean - 1)
        if not (mean > 0 and spread < _LARGEST_DOMAIN_SPREAD):
            raise NoSolutionError(f"J depends on its domain (by {100 * spread:.1f} %).")
        # A hat over the two middle layers.
        layer = np.abs(y[:, 1, 1, 1])[np.abs(y[:, 1, 1, 1]) > 1e-9].min(initial=0.25) * 2
        hat = np.clip(1 - np.abs(y) / layer, 0, 1) / layer
        return Integral(mean, released(self._local_ring, hat), spread)

    def elastic(self, order: int) -> tuple[Integral, Any]:
        """J with E = 1 under the reference load, and the displacement."""
        (displacement,) = solve_elastic(self.body, order, self.held, [self.tractions])
        forces = elastic_crack_forces(self.body, displacement, ng.Grad(displacement))
        return self.integral(forces, displacement, 1.0), displacement

    def t_stresses(self, displacement: Any, stations: Sequence[float]) -> list[float]:
        """T near each station of y, by the interaction with a unit line force on the front.

        The interaction gives the strain along the flank; with the strain along the front that is
        T (Nakamura and Parks). A station needs a neighbour on each side, unless it is the only
        one, when the body must be in plane strain.
        """
        x, y, z = np.moveaxis(self.body.flat, -1, 0)
        tip, ahead, outward = self.body.place(np.array([[0, 0, 0], _STEP, [0, 1, 0]]))
        axes = [(point - tip) / np.linalg.norm(point - tip) for point in (ahead, outward)]
        line_force = _line_force_gradient(tip, axes[0])
        forces = elastic_crack_forces(self.body, displacement, line_force)
        ramp = self._domain(self._local_ring)

        front = at(x, 0) & at(z, 0)
        levels, first = np.unique(y[front].round(9), return_index=True)
        moved = self.body.at_nodes(displacement)[front].reshape(-1, 3)[first] @ axes[1]
        middles, found = (levels[1:] + levels[:-1]) / 2, []
        points = np.outer(middles, [0, 1, 0])
        steps = self.body.place(points + _STEP) - self.body.place(points)
        stretch = np.linalg.norm(steps, axis=1) / _STEP[0]  # true advance over flat advance
        for station in stations:
            ends, peak = [-0.5, *stations, 0.5], [0, *np.equal(stations, station), 0]
            peak = peak if len(stations) > 1 else [1, 1, 1]
            weights = np.interp(middles, ends, peak) * np.diff(levels)
            area = weights @ stretch
            flank_strain = 2 * self._released(forces, ramp * np.interp(y, ends, peak)) / area
            front_strain = np.average(np.diff(moved) / np.diff(levels), weights=weights)
            found.append(float(flank_strain + POISSON * front_strain) / (1 - POISSON**2))
        return found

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
