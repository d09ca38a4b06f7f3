"""Conventions that normalise h1 and G_i, shared by the solutions and the finite-element models."""

import numpy as np

from workbench.arrays import Array, Values

# K has no limit at a free surface, where the singularity is weaker than 1/√r. That boundary layer
# scales with the local width of the crack, so the "surface point" lies this many widths deep.
SURFACE_DEPTH = 0.05


def pressure_factor(theta: Values) -> Array:
    """p_L r_m / (σ_y t) of a pipe with a through-wall crack (elbow paper, Eq. 6); θ in radians."""
    return np.asarray(2 / np.pi * (np.pi - theta - 2 * np.arcsin(np.sin(theta) / 2)))


def bending_factor(theta: Values) -> Array:
    """Net-section moment of a thin cracked pipe over the uncracked one; θ in radians."""
    return np.asarray(np.cos(theta / 2) - np.sin(theta) / 2)


def moment_factor(theta: Values, rm_t: Values) -> Array:
    """M_L / (σ_y R_m² t) (constraint paper, Eq. A.13); θ in radians."""
    return np.asarray(4 * bending_factor(theta) * (1 + 1 / (12 * rm_t**2)))


def epri_load(specimen: str, a_W: Values) -> Array:
    """GE/EPRI's reference load P_0 / (σ_y W B) in plane strain; the SENB span is 4 W."""
    ligament = np.asarray(1 - a_W)
    if specimen == "senb":
        return np.asarray(0.728 * ligament**2 / 2)
    if specimen == "sent-pin":
        return np.asarray(1.455 * (np.hypot(ligament, a_W) - a_W))
    return np.asarray(2 / np.sqrt(3) * ligament)


def epri_length(specimen: str, a_W: Values) -> Array:
    """The length over W that multiplies h1 in J_p: c for SENB, c a/W for the tension specimens."""
    return np.asarray((1 - a_W) * (1 if specimen == "senb" else a_W))


def shape_factor(a_l: Values) -> Array:
    """The deep-crack paper's Q = 1 + 4.593 (a/ℓ)^1.65, continued past a/ℓ = 0.5."""
    return np.asarray(1 + 4.593 * np.power(a_l, 1.65))
