"""Conventions that normalise h1 and G_i, shared by the solutions and the finite-element models."""

import numpy as np

from workbench.core.arrays import Values

# K has no limit at a free surface, where the singularity is weaker than 1/√r. That boundary layer
# scales with the local width of the crack, so the "surface point" lies this many widths deep.
SURFACE_DEPTH = 0.05
# Where the tables hold a semi-elliptical front (φ = 0 is the surface point), and a straight one
# through the wall (x/t from the bore).
STATIONS_DEG = (0, 5, 10, 15, 20, 30, 40, 50, 60, 70, 80, 90)
PLASTIC_STATIONS_DEG = (0, 15, 30, 45, 60, 75, 90)
WALL_STATIONS = (0.05, 0.25, 0.5, 0.75, 0.95)
# A circumferential surface crack is tabulated up to this share of the circumference.
LONGEST_ARC = 0.8


def pressure_factor(theta: Values) -> Values:
    """p_L r_m / (σ_y t) of a pipe with a through-wall crack (elbow paper, Eq. 6); θ in radians."""
    return 2 / np.pi * (np.pi - theta - 2 * np.arcsin(np.sin(theta) / 2))


def bending_factor(theta: Values) -> Values:
    """Net-section moment of a thin cracked pipe over the uncracked one; θ in radians."""
    return np.cos(theta / 2) - np.sin(theta) / 2


def moment_factor(theta: Values, rm_t: Values) -> Values:
    """M_L / (σ_y R_m² t) (constraint paper, Eq. A.13); θ in radians."""
    return 4 * bending_factor(theta) * (1 + 1 / (12 * rm_t**2))


def epri_load(specimen: str, a_W: Values) -> Values:
    """GE/EPRI's reference load P_0 / (σ_y W B) in plane strain; the SENB span is 4 W."""
    ligament = 1 - a_W
    if specimen == "senb":
        return 0.728 * ligament**2 / 2
    if specimen == "sent-pin":
        return 1.455 * (np.hypot(ligament, a_W) - a_W)
    return np.asarray(2 / np.sqrt(3) * ligament)


def epri_length(specimen: str, a_W: Values) -> Values:
    """The length over W that multiplies h1 in J_p: c for SENB, c a/W for the tension specimens."""
    return (1 - a_W) * (1 if specimen == "senb" else a_W)


def shape_factor(a_l: Values) -> Values:
    """The deep-crack paper's Q = 1 + 4.593 (a/ℓ)^1.65, continued past a/ℓ = 0.5."""
    return 1 + 4.593 * np.power(a_l, 1.65)


def flaw_shape(a_c: Values) -> Values:
    """The handbooks' Q = 1 + 1.464 r^1.65, with r the smaller of a/c and c/a."""
    return 1 + 1.464 * np.minimum(a_c, 1 / a_c) ** 1.65


def longest_half_length(face_radius: Values) -> Values:
    """c of the longest circumferential surface crack in the tables."""
    return LONGEST_ARC * np.pi * face_radius
