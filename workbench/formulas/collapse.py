"""The handbooks' reference stresses: the yield stress at which a loading would cause collapse.

Each notes its steps under the symbols Pm and Pb, for the primary membrane and bending stress.
The sign of neither counts, which is the safe side.
"""

import numpy as np

from workbench.core.arrays import Values, absolute, anywhere
from workbench.core.working import SILENT, Note
from workbench.model.loading import Loading

# The central shares of a semi-ellipse's length over which its ligament is tried.
_SHARES = (1.0, 0.85, 0.7, 0.55, 0.4, 0.25, 0.1)
AS_WEAK_AS_A_RING = 1.24609838656  # rad: the root of h + 2 sin h = π
_MEAN_DEPTHS = [(np.sqrt(1 - share**2) + np.arcsin(share) / share) / 2 for share in _SHARES]


def with_bending(membrane: Values, bending: Values) -> Values:
    """An uncracked wall under tension and bending: (Pb + √(Pb² + 9 Pm²)) / 3."""
    return (absolute(bending) + np.sqrt(bending**2 + 9 * membrane**2)) / 3


def uncracked_pipe(
    ri: Values,
    t: Values,
    loading: Loading,
    hoop: Values = 0.0,
    axial: Values = 0.0,
    bending: Values = 0.0,
    note: Note = SILENT,
) -> Values:
    """Mises collapse of a whole pipe, with further `hoop` and `axial` membrane stresses.

    Under pressure alone, with closed ends, this is the exact p = (2/√3) σ_y ln(r_o/r_i). Force
    and moment are added in proportion, which is on the safe side of their true interaction.
    """
    area = np.pi * t * (2 * ri + t)
    circumferential = loading.pressure / np.log1p(t / ri) + hoop
    # Closed ends bring just the axial stress that does no plastic work.
    beyond_caps = (
        loading.force - (not loading.closed_ends) * loading.pressure * np.pi * ri**2
    ) / area
    lengthwise = np.abs(beyond_caps + axial - hoop / 2) + np.abs(loading.moment) / (
        4 / 3 * ((ri + t) ** 3 - ri**3)
    )
    note.look_up("σ_θ", "p / ln(r_o/r_i), with any hoop membrane stress", circumferential, "MPa")
    note.look_up(
        "σ_z",
        "axial stress besides the end caps', plus M over the plastic modulus",
        lengthwise,
        "MPa",
    )
    mises = note.step(
        "σ_e", "sqrt(0.75*σ_θ^2 + σ_z^2)", np.sqrt(0.75 * circumferential**2 + lengthwise**2), "MPa"
    )
    note.look_up("σ_w", "bending stress through the wall", np.abs(bending), "MPa")
    return note.step(
        "σ_uncracked", "(σ_w + sqrt(σ_w^2 + 9*σ_e^2))/3", with_bending(mises, bending), "MPa"
    )


def bulging_factor(shell: Values) -> Values:
    """M_t of an axial slit (API 579, Annex 9C), at the shell parameter λ = 1.818 c / √(r_i t).

    >>> round(float(bulging_factor(1.818 * 25 / (300 * 5) ** 0.5)), 3)
    1.258
    """
    square = shell * shell
    above = 1.02 + square * (0.4411 + 0.006124 * square)
    return np.sqrt(above / (1 + square * (0.02642 + 1.533e-6 * square)))


def lost_share(a: Values, c: Values, t: Values) -> Values:
    """α: the share of the wall that a surface crack takes, over a width of 2 (c + t)."""
    return a / t / (1 + t / c)


def axial_net_section(
    ri: Values,
    t: Values,
    a: Values,
    c: Values,
    Pm: Values,
    Pb: Values,
    note: Note = SILENT,
    applied: Values = 0.0,
) -> Values:
    """An axial surface crack, by API 579, Annex 9C.

    Its g falls so fast that under bending a deeper crack would be the stronger. So the part of Pb
    that is `applied`, and not the pressure's own, counts in full.

    >>> round(float(axial_net_section(300, 20, 5, 25, 150, 0)), 1)
    156.3
    """
    alpha = note.step("α", "(a/t)/(1 + t/c)", lost_share(a, c, t))
    M_t = note.look_up(
        "M_t",
        "API 579's bulging factor at 1.818 c/√(r_i a)",
        bulging_factor(1.818 * c / np.sqrt(ri * a)),
    )
    area = np.pi / 4 * a / t
    M_s = note.step("M_s", "1/(1 - π/4*a/t*(1 - 1/M_t))", 1 / (1 - area + area / M_t))
    g = note.step(
        "g",
        "max(0, 1 - 20*(a/(2*c))^0.75*α^3)",
        np.maximum(0, 1 - 20 * (a / (2 * c)) ** 0.75 * alpha**3),
    )
    bent = note.look_up("Pb_g", "g p/2, with any bending stress", g * Pb + (1 - g) * applied, "MPa")
    stress = with_bending(M_s * Pm, bent / (1 - alpha) ** 2)
    formula = "(Pb_g + sqrt(Pb_g^2 + 9*(M_s*Pm*(1 - α)^2)^2))/(3*(1 - α)^2)"
    return note.step("σ_section", formula, stress, "MPa")


def axial_ligament(
    ri: Values,
    t: Values,
    a: Values,
    c: Values,
    pressure: Values,
    membrane: Values,
    note: Note = SILENT,
) -> Values:
    """The ligament under an axial semi-ellipse, by NG-18 (Kiefner and others, 1973).

    As in the effective-area method, the worst central part of the crack counts, at its mean depth.
    """
    shell, factor = 1.818 * c / np.sqrt(ri * t), 1.0
    for share, mean_depth in zip(_SHARES, _MEAN_DEPTHS, strict=True):
        lost = mean_depth * a / t
        factor = np.maximum(factor, (1 - lost / bulging_factor(share * shell)) / (1 - lost))
    note.look_up("M_p", "the largest (1 − x/M_t)/(1 − x) over parts of mean depth x t", factor)
    hoop = note.look_up(
        "σ_h",
        "p r_o/t, with any membrane stress",
        np.abs(pressure * (ri + t) / t + membrane),
        "MPa",
    )
    return note.step("σ_ligament", "M_p*σ_h", factor * hoop, "MPa")


def circumferential_ligament(
    radius: Values, t: Values, a: Values, c: Values, Pm: Values, Pb: Values, note: Note = SILENT
) -> Values:
    """A circumferential surface crack, by Kastner and others (1981), as in BS 7910.

    Past 40 % of the circumference the formula exceeds that of the crack right round, and then
    falls back to it. It is held there instead: taking metal away cannot raise a limit load.

    >>> round(float(circumferential_ligament(300, 20, 5, 25, 150, 0)), 1)
    153.7
    """
    x = note.step("x", "a/t", a / t)
    angle = np.minimum(c / radius, AS_WEAK_AS_A_RING)
    note.look_up(
        "h", "the half angle c/R, up to where the crack is as weak as a ring", angle, "rad"
    )
    alpha = note.step("α", "x/(1 + t/c)", lost_share(a, c, t))
    tension = (np.pi * (1 - x) + 2 * x * np.sin(angle)) / ((1 - x) * (np.pi - x * angle))
    formula = "Pm*(π*(1 - x) + 2*x*sin(h))/((1 - x)*(π - x*h)) + 2*Pb/(3*(1 - α)^2)"
    return note.step("σ_ligament", formula, Pm * tension + 2 * Pb / (3 * (1 - alpha) ** 2), "MPa")


def plate_ligament(
    t: Values, a: Values, c: Values, W: Values, Pm: Values, Pb: Values, note: Note = SILENT
) -> Values:
    """A surface crack in a plate, by Willoughby and Davey (1989).

    A wide plate restrains the cracked part from bending. That restraint is taken away in
    proportion as the plate narrows to 2 (c + t), where their pin-ended form holds.

    >>> [round(float(plate_ligament(20, 5, 25, W, 150, 50)), 1) for W in (np.inf, 90)]
    [198.1, 232.0]
    """
    alpha = np.maximum(lost_share(a, c, t), 2 * a / t * c / W)
    note.look_up("α", "(a/t)/(1 + t/c), or 2 a c/(t W) if that is larger", alpha)
    free = note.look_up("ψ", "2 (c + t)/W, up to 1", np.minimum(1, 2 * (c + t) / W))
    B = note.step("B", "Pb + 3*α*Pm*ψ", Pb + 3 * alpha * Pm * free, "MPa")
    stress = with_bending(Pm / (1 - alpha), B / (1 - alpha) ** 2)
    return note.step(
        "σ_ligament", "(B + sqrt(B^2 + 9*Pm^2*(1 - α)^2))/(3*(1 - α)^2)", stress, "MPa"
    )


def through_wall_section(theta: Values, tension: Values, bending: Values) -> Values:
    """Net-section collapse of a thin pipe with a through-wall crack (Kanninen and others, 1976).

    Solves bending/σ = cos(θ/2 + π tension/2σ) − sin(θ)/2 for σ; `tension` is P/(2π r t), and
    `bending` M/(4 r² t).
    """
    in_bending = np.cos(theta / 2) - np.sin(theta) / 2
    if not anywhere(tension):
        return bending / in_bending + 0 * tension
    in_tension = 2 / np.pi * (np.arccos(np.sin(theta) / 2) - theta / 2)
    # Newton's method on 1/σ, from the load at which either part alone would do it.
    inverse = 1 / np.maximum(np.maximum(bending / in_bending, tension / in_tension), 1e-300)
    for _ in range(6):
        angle = theta / 2 + np.pi / 2 * tension * inverse
        excess = bending * inverse - np.cos(angle) + np.sin(theta) / 2
        inverse = inverse - excess / np.maximum(
            bending + np.pi / 2 * tension * np.sin(angle), 1e-300
        )
    return np.where(tension + bending > 0, 1 / inverse, 0.0)
