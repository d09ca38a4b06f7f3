"""The constraint paper's bodies beyond plane strain and power laws: free sides, and limit loads."""

import ngsolve as ng
import numpy as np

from workbench.bodies.papers.pipe_fcc import limit_factor
from workbench.bodies.specimens.edge_cracked import SPECIMENS
from workbench.fe.model import Row
from workbench.fe.pipes import bent_pipe, for_quadratic_cells
from workbench.fe.resolution import Resolution
from workbench.fe.solid import Hardening, PlasticSolid
from workbench.fe.specimens import specimen_body
from workbench.fe.straight_cracks import long_crack_body
from workbench.fe.straight_front import CrackedBody
from workbench.formulas.conventions import epri_length, epri_load

_LAYERS = np.array([-0.5, -0.42, -0.25, 0, 0.25, 0.42, 0.5])
_PIPE_RADIUS = 5  # over t: r_m of the paper's through-wall crack, r_i of the one right round
_COLLAPSED = 30  # J over its elastic value, at which a loading curve ends
_MOST_LOAD = 1.25


def senb_pad(mesh: Resolution, pad_W: float) -> list[Row]:
    """h1 of the SENB at a/W = 0.25 and n = 10, with the load spread over another width."""
    length = float(epri_length("senb", 0.25))
    body = specimen_body("senb", 0.25, mesh, tip=0.05, half_pad=pad_W / 2, full_moment=True)
    return [{"h1": J.mean / length} for J in body.fully_plastic([10], length)]


def specimen_3d(mesh: Resolution, specimen: str, a_W: float, B_W: float) -> list[Row]:
    """J E / (σ_y² W) and T / σ_y in the middle of a specimen with free sides, at its limit load."""
    body = specimen_body(specimen, a_W, mesh, 0.02, W=1 / B_W, layers=_LAYERS)
    J, displacement = body.elastic(3)
    load = float(SPECIMENS[specimen].limit(a_W) / epri_load(specimen, a_W))
    T = body.t_stresses(displacement, _LAYERS[1:-1].tolist())[2]
    return [{"J_mid": J.mid_wall * B_W * load**2, "T_mid": T * load}]


def _at_limit_load(mesh: Resolution, body: str, a_W: float) -> tuple[CrackedBody, float, float]:
    """The body, the factor on its tractions that is the appendix's limit load, and its front."""
    if body in SPECIMENS:
        load = float(SPECIMENS[body].limit(a_W) / epri_load(body, a_W))
        return specimen_body(body, a_W, mesh, tip=0.1), load, 1.0
    if body == "pipe-twc":
        wall, finer = np.linspace(-0.5, 0.5, 5), for_quadratic_cells(mesh, _PIPE_RADIUS)
        return bent_pipe(_PIPE_RADIUS, np.pi * a_W, finer, wall, 0.05), 1.0, 1.0
    meshed, rings, held = long_crack_body(mesh, "circumferential", _PIPE_RADIUS, a_W, 0.05)
    cracked = CrackedBody(meshed, rings, held, {"opposite": ng.CF((0, 0, 1))})
    return cracked, float(limit_factor(a_W, 1 / _PIPE_RADIUS)), np.pi * (_PIPE_RADIUS + a_W)


def loading_curve(mesh: Resolution, body: str, a_W: float, alpha: float, n: float) -> list[Row]:
    """J E / (σ_y² W) against the load over the appendix's limit load, until the body collapses.

    W is a pipe's wall, and a_W the through-wall crack's θ/π. A large n is perfect plasticity.
    """
    cracked, unit, front = _at_limit_load(mesh, body, a_W)
    solid, law = (
        PlasticSolid(cracked.body, cracked.held, cracked.tractions, True),
        Hardening(alpha, n),
    )
    elastic = cracked.elastic(2)[0].mean * unit**2 / front
    rows: list[Row] = []
    share, ratio = 0.0, 1.0
    while ratio < _COLLAPSED and share < _MOST_LOAD:
        last, share = (
            share,
            round(
                share
                + (0.2 if share < 0.55 else 0.1 if share < 0.75 else 0.02 if ratio < 1.7 else 0.01),
                2,
            ),
        )
        solid.solve(law, share * unit, start=last * unit)
        forces = solid.crack_forces(share * unit)
        J = cracked.released_within(forces) / front
        ratio = J / (elastic * share**2)
        rows.append({"Lr": share, "J": J, "J_over_elastic": ratio})
    return rows
