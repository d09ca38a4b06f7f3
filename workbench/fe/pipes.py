"""Through-wall circumferential cracks: at an elbow, in a straight pipe and in a weld."""

from dataclasses import replace

import ngsolve as ng
import numpy as np

from workbench.core.arrays import Array
from workbench.fe import cells
from workbench.fe.body import Body, Selector, at
from workbench.fe.model import Row
from workbench.fe.resolution import Resolution
from workbench.fe.solid import POISSON, Hardening, PlasticSolid, Supports
from workbench.fe.straight_front import CrackedBody
from workbench.formulas.conventions import moment_factor, pressure_factor

EXPONENTS = (1, 3, 5, 7, 10)
LEG_RM = 20  # length of a straight leg over r_m: ovalisation has died out by then


def _section(
    rm: float, theta: float, mesh: Resolution, stops: list[float], first_step: float, rings: Array
) -> Array:
    """The unrolled half pipe on one side of the crack, with a grid line at each of `stops`."""
    box, widest = rings[-1], np.pi * rm / mesh.around
    first = box / mesh.divisions * mesh.growth
    behind = cells.graded(-box, -theta * rm, first, mesh.growth, widest)
    ahead = cells.graded(box, (np.pi - theta) * rm, first, mesh.growth, widest)
    above = [box - first / mesh.growth, box]
    for stop in stops:
        longest = first_step if stop < stops[-1] else np.inf
        above += cells.graded(
            above[-1], stop, (above[-1] - above[-2]) * mesh.growth, mesh.growth, longest
        )
    return cells.half_plane(rings, mesh.divisions, behind, ahead, above[2:])


def _tip_box(rm: float, theta: float, mesh: Resolution) -> float:
    return min(
        0.6 * theta * rm,
        0.6 * (np.pi - theta) * rm,
        1.2 * np.pi * rm / mesh.around * mesh.divisions / 2,
    )


def for_quadratic_cells(mesh: Resolution, rm: float) -> Resolution:
    """They lock where long beside the wall's bending length √(r_m t), so a thin wall needs more."""
    return replace(mesh, around=round(mesh.around * np.sqrt(max(1, rm / 5))))


def _mirror(rm: float, theta: float) -> Selector:
    return lambda x, y, z: at(x, -theta * rm) | at(x, (np.pi - theta) * rm)


def elbow_body(
    rm: float, bend_rm: float, theta: float, mesh: Resolution, leg_rm: float = LEG_RM
) -> CrackedBody:
    """Half of a 90° elbow with two legs, t = σ_y = 1, under the pressure p_L."""
    bend, leg = bend_rm * rm, leg_rm * rm
    arc = bend * np.pi / 2
    mesh = for_quadratic_cells(mesh, rm)
    rings = mesh.rings(_tip_box(rm, theta, mesh), 0.2 / mesh.divisions)
    in_elbow = _section(rm, theta, mesh, [arc, arc + leg], 2 * arc / mesh.around, rings)
    in_pipe = _section(rm, theta, mesh, [leg], np.inf, rings) * [1, -1]

    def place(flat: Array) -> Array:
        x, y, z = np.moveaxis(flat, -1, 0)
        angle, turn = theta + x / rm, np.clip(z, 0, arc) / bend
        outward, straight = bend + (rm + y) * np.cos(angle), z - turn * bend
        return np.stack(
            [
                outward * np.cos(turn) - straight * np.sin(turn),
                (rm + y) * np.sin(angle),
                outward * np.sin(turn) + straight * np.cos(turn),
            ],
            axis=-1,
        )

    body = Body(
        cells.extrude(np.concatenate([in_elbow, in_pipe]), np.linspace(-0.5, 0.5, mesh.layers + 1)),
        place,
        {
            "mirror": _mirror(rm, theta),
            "bore": lambda x, y, z: at(y, -0.5),
            "crack": lambda x, y, z: at(z, 0),
            "anchor": lambda x, y, z: at(z, -leg),
            "cap": lambda x, y, z: at(z, arc + leg),
        },
        slit=lambda x, y, z: at(z, 0) & (x < 0) & ~at(x, 0),
    )
    pressure, normal = float(pressure_factor(theta)) / rm, ng.specialcf.normal(3)
    tractions = {
        "bore": -pressure * normal,
        "crack": -pressure / 2 * normal,
        "cap": pressure * (rm - 0.5) ** 2 / (2 * rm) * normal,
    }
    held = Supports(y="mirror", z="anchor")
    return CrackedBody(body, rings, held, tractions, halved=False, in_domain=("bore", "crack"))


def elbow(mesh: Resolution, rm_t: float, bend_rm: float, theta_pi: float) -> list[Row]:
    """h1 of the elbow paper's Eq. 5 for each n, and F of its Eq. A1 (with E′)."""
    theta = np.pi * theta_pi
    cracked = elbow_body(rm_t, bend_rm, theta, mesh)
    length = theta * rm_t * (1 - theta_pi)
    elastic, _ = cracked.elastic(2)
    nominal = (
        float(pressure_factor(theta)) / rm_t / 2 * (rm_t - 0.5) * np.sqrt(np.pi * theta * rm_t)
    )
    F = np.sqrt(elastic.mean / (1 - POISSON**2)) / nominal
    integrals = [elastic, *cracked.fully_plastic(EXPONENTS[1:], length)]
    return [
        {"n": n, "h1": J.mean / length, "F": F, "domain_spread_pct": 100 * J.domain_spread}
        for n, J in zip(EXPONENTS, integrals, strict=True)
    ]


def elbow_legs(
    mesh: Resolution, rm_t: float, bend_rm: float, theta_pi: float, leg_rm: float
) -> list[Row]:
    """The same h1 with legs of another length, as the mean through the wall and at mid-wall."""
    cracked = elbow_body(rm_t, bend_rm, np.pi * theta_pi, mesh, leg_rm)
    length = np.pi * theta_pi * rm_t * (1 - theta_pi)
    integrals = [cracked.elastic(2)[0], *cracked.fully_plastic(EXPONENTS[1:], length)]
    return [
        {"n": n, "h1": J.mean / length, "h1_mid": J.mid_wall / length}
        for n, J in zip(EXPONENTS, integrals, strict=True)
    ]


def bent_pipe(
    rm: float,
    theta: float,
    mesh: Resolution,
    wall: Array,
    tip: float,
    weld_edge: float | None = None,
) -> CrackedBody:
    """A quarter of a straight pipe, t = σ_y = 1, under the moment M_L."""
    leg, box = LEG_RM * rm, _tip_box(rm, theta, mesh)
    rings = mesh.rings(box if weld_edge is None else min(box, weld_edge), tip)
    stops = [weld_edge, leg] if weld_edge is not None and weld_edge > box else [leg]

    def place(flat: Array) -> Array:
        x, y, z = np.moveaxis(flat, -1, 0)
        angle = theta + x / rm
        return np.stack([(rm + y) * np.cos(angle), (rm + y) * np.sin(angle), z], axis=-1)

    body = Body(
        cells.extrude(_section(rm, theta, mesh, stops, np.inf, rings), wall),
        place,
        {
            "mirror": _mirror(rm, theta),
            "crack": lambda x, y, z: at(z, 0) & ((x < 0) | at(x, 0)),
            "ligament": lambda x, y, z: at(z, 0) & ((x > 0) | at(x, 0)),
            "end": lambda x, y, z: at(z, leg),
        },
    )
    inertia = np.pi * rm * (rm**2 + 0.25)
    bending = ng.CF((0, 0, float(moment_factor(theta, rm)) * rm**2 / inertia * ng.x))
    return CrackedBody(body, rings, Supports(y="mirror", z="ligament"), {"end": bending})


def pipe_twc(mesh: Resolution, rm_t: float, theta_pi: float) -> list[Row]:
    """f (Eq. A.14), β_T (Eq. 1) and h1, at mid-wall and as means through the wall."""
    theta = np.pi * theta_pi
    length = theta * rm_t * (1 - theta_pi)
    # T needs cells much smaller than the wall, which the plastic solves can do without.
    wall = np.array([-0.5, -0.4, -0.2, 0, 0.2, 0.4, 0.5])
    sharp = bent_pipe(rm_t, theta, mesh, wall, tip=0.002)
    elastic, displacement = sharp.elastic(3)
    T = sharp.t_stresses(displacement, wall[1:-1].tolist())
    nominal = (
        float(moment_factor(theta, rm_t)) / np.pi * np.sqrt(np.pi * theta * rm_t * (1 - POISSON**2))
    )
    shared: Row = {
        "f_mid": np.sqrt(elastic.mid_wall) / nominal,
        "f_mean": np.sqrt(elastic.mean) / nominal,
        "beta_T_mid": T[2],
        "beta_T_mean": float(np.mean(T)),
    }
    wall = np.linspace(-0.5, 0.5, 2 * mesh.layers + 1)
    blunt = bent_pipe(rm_t, theta, for_quadratic_cells(mesh, rm_t), wall, 0.1 / mesh.divisions)
    integrals = [elastic, *blunt.fully_plastic(EXPONENTS[1:], length)]
    return [
        {"n": n, "h1_mid": J.mid_wall / length, "h1_mean": J.mean / length}
        | shared
        | {"domain_spread_pct": 100 * J.domain_spread}
        for n, J in zip(EXPONENTS, integrals, strict=True)
    ]


def pipe_weld(
    mesh: Resolution,
    rm: float,
    t: float,
    theta_deg: float,
    weld_length: float,
    E: float,
    sigma_y: float,
    alpha: float,
    n: float,
    weld_sigma_y: float,
    weld_alpha: float,
    weld_n: float,
) -> list[Row]:
    """Mean J (N/mm) against the moment, from 0.1 to 1.2 of the base metal's M_L; one E."""
    theta, weld_edge = np.radians(theta_deg), weld_length / 2 / t
    wall, mesh = np.linspace(-0.5, 0.5, mesh.layers + 1), for_quadratic_cells(mesh, rm / t)
    cracked = bent_pipe(rm / t, theta, mesh, wall, 0.04 / mesh.divisions, weld_edge)
    in_weld = cracked.body.flat[:, 1, 1, 1, 2] < weld_edge
    weld_coefficient = weld_alpha * (sigma_y / weld_sigma_y) ** (weld_n - 1)
    law = Hardening(np.where(in_weld, weld_coefficient, alpha), np.where(in_weld, weld_n, n))
    solid = PlasticSolid(cracked.body, cracked.held, cracked.tractions)
    limit_moment = float(moment_factor(theta, rm / t)) * sigma_y * rm**2 * t
    rows: list[Row] = []
    for load in np.arange(1, 13) / 10:
        solid.solve(law, load)
        J = cracked.integral(solid.crack_forces(load), solid.displacement, load)
        rows.append(
            {
                "Lr": load,
                "moment": load * limit_moment,
                "J": J.mean * sigma_y**2 / E * t,
                "domain_spread_pct": 100 * J.domain_spread,
            }
        )
    return rows
