"""Each input and result, defined once: its unit, its meaning and the values it can take."""

from dataclasses import dataclass
from functools import cached_property
from math import inf, nextafter


@dataclass(frozen=True)
class Term:
    """A named quantity. Values at or past `above` and `below` are impossible, not just untested."""

    unit: str
    meaning: str
    above: float = -inf
    below: float = inf
    at_least: float = -inf
    at_most: float = inf
    advice: str = ""

    @cached_property
    def least(self) -> float:
        return max(self.at_least, nextafter(self.above, inf))

    @cached_property
    def most(self) -> float:
        return min(self.at_most, nextafter(self.below, -inf))

    @property
    def rule(self) -> str:
        limits = {"above": self.above, "at least": self.at_least}
        limits |= {"below": self.below, "at most": self.at_most}
        return " and ".join(f"{word} {x:g}" for word, x in limits.items() if abs(x) < inf)


def _size(meaning: str) -> Term:
    return Term("mm", meaning, above=0)


def _temperature(meaning: str) -> Term:
    return Term("°C", meaning, above=-273.15)


def _factor(meaning: str) -> Term:
    return Term("1", f"partial factor that {meaning}", at_least=1)


_INVERSE = " If that is the exponent of σ = K ε^m, give its inverse."
_WALL_STRESSES = {
    "membrane": Term("MPa", "uniform stress across the crack's plane in the uncracked wall"),
    "bending": Term("MPa", "bending stress through the wall, positive on the cracked face"),
    **{f"S{i}": Term("MPa", f"coefficient of (x/t)^{i} in that stress") for i in range(5)},
}
NAMED_INPUTS = {
    "rm": _size("mean radius of the pipe"),
    "ri": _size("inside radius of the pipe"),
    "od": _size("outside diameter of the pipe"),
    "bore": _size("inside diameter of the pipe"),
    "t": _size("wall thickness"),
    "bend_radius": _size("radius of the elbow's centre line"),
    "theta_deg": Term("deg", "half the angle of a through-wall crack", above=0, below=180),
    "a": _size("crack depth"),
    "a_t": Term("1", "crack depth over the wall; also a in per cent", above=0, below=1),
    "c": _size("half the surface length of the crack"),
    "length": _size("full length of the crack; round a pipe, at its mean radius if through it"),
    "2c": _size("the same as length"),
    "phi_deg": Term("deg", "angle along the front: 0 surface, 90 deepest", at_least=0, at_most=90),
    "W": _size("width of the specimen, or full width of the plate"),
    "B": _size("thickness of the specimen"),
    "weld_length": _size("length of the weld along the pipe, L_w"),
    "reduced_length": _size(
        "length â of the thinned section that stands for the crack; 4 L_w if left out"
    ),
    "pressure": Term("MPa", "internal gauge pressure"),
    "moment": Term("N*mm", "bending moment, positive where it opens the crack"),
    "load": Term("N", "force on the specimen, or axial force on the pipe"),
    "force": Term("N", "axial force besides that of the end caps, positive in tension"),
    **_WALL_STRESSES,
    **{f"A{i}": Term("MPa", f"coefficient of (x/a)^{i} in the opening stress") for i in range(5)},
    "Ap": Term("MPa", "pressure on the crack faces"),
    "E": Term("MPa", "Young's modulus", above=0),
    "nu": Term("1", "Poisson's ratio", at_least=0, at_most=0.5),
    "sigma_y": Term(
        "MPa", "yield or 0.2 % proof stress; the Ramberg-Osgood reference stress", above=0
    ),
    "alpha": Term("1", "Ramberg-Osgood coefficient in ε/ε_y = σ/σ_y + α (σ/σ_y)^n", at_least=0),
    "n": Term("1", "Ramberg-Osgood exponent", at_least=1, advice=_INVERSE),
    "weld_E": Term("MPa", "E of the weld metal; that of the base metal if left out", above=0),
    "weld_sigma_y": Term("MPa", "sigma_y of the weld metal", above=0),
    "weld_sigma_u": Term("MPa", "sigma_u of the weld metal", above=0),
    "weld_alpha": Term("1", "alpha of the weld metal", at_least=0),
    "weld_n": Term("1", "n of the weld metal", at_least=1, advice=_INVERSE),
    "h1": Term("1", "fully plastic influence function; given, it replaces the table's", above=0),
    "sigma_u": Term("MPa", "tensile strength", above=0),
    "K_mat": Term("MPa√m", "fracture toughness", above=0),
    "J_mat": Term("N/mm", "fracture toughness as J; K_mat = √(E′ J_mat)", above=0),
    "CTOD": Term("mm", "fracture toughness as a crack-tip opening displacement", above=0),
    "charpy": Term("J", "Charpy V-notch energy at the service temperature", above=0),
    "T0": _temperature("reference temperature of the master curve"),
    "T27J": _temperature("temperature at which the Charpy energy is 27 J"),
    "temperature": _temperature("service temperature"),
    "fractile": Term("1", "fractile of the master curve; 0.05 if left out", above=0, below=1),
    "load_factor": _factor("multiplies the primary loads"),
    "size_factor": _factor("multiplies the crack's sizes"),
    "toughness_factor": _factor("divides K_mat"),
    **{
        f"secondary_{name}": Term("MPa", f"{name} of the secondary stress")
        for name in _WALL_STRESSES
    },
    "secondary_K": Term("MPa√m", "K of the secondary stress, whatever the crack's size"),
    "Lr": Term("1", "load over the reference load; reference stress over sigma_y", at_least=0),
    "reference_stress": Term("MPa", "Lr times sigma_y", at_least=0),
}
_LOADS = [
    "pressure",
    "force",
    "load",
    "moment",
    *_WALL_STRESSES,
    "Ap",
    *(f"A{i}" for i in range(5)),
]
LOAD_ROLES = {
    "steady": "that is added to both ends of each cycle",
    "peak": "that must be borne at every size",
    "then": "that is borne once, at the end of the service",
}
# With the ends of each load's cycle, and the constants of a growth law in that law's own units.
INPUTS = NAMED_INPUTS | {
    **{
        f"{name}_{end}": Term(NAMED_INPUTS[name].unit, f"{name} at {which} end of a cycle")
        for name in _LOADS
        for end, which in (("least", "one"), ("greatest", "the other"))
    },
    **{
        f"{role}_{name}": Term(NAMED_INPUTS[name].unit, f"{name} {meaning}")
        for name in _LOADS
        for role, meaning in LOAD_ROLES.items()
    },
    **{
        f"growth_{name}": Term("1", f"{name} of the growth law", above=0)
        for name in ("C", "n", "factor")
    },
    **{
        f"growth_{name}": Term("1", f"{name} of the growth law", at_least=0)
        for name in ("m", "p", "q")
    },
    **{
        f"growth_Cth_{side}": Term("1", f"NASGRO's C_th for R {where} 0")
        for side, where in (("plus", "from"), ("minus", "below"))
    },
    "growth_alpha": Term("1", "NASGRO's constraint factor", at_least=1, at_most=3),
    "growth_smax_over_flow": Term("1", "NASGRO's S_max over the flow stress", at_least=0, below=1),
    "growth_dK0": Term("MPa√m", "NASGRO's threshold at R = 0", at_least=0),
    "growth_dK1": Term("MPa√m", "NASGRO's threshold as R nears 1", at_least=0),
    "growth_scatter": Term("1", "scatter of a fitted law's rate", above=0),
    **{f"{part}profile_depth": Term("mm", "depth in a profile") for part in ("", "secondary_")},
    **{f"{part}profile_stress": Term("MPa", "stress in a profile") for part in ("", "secondary_")},
    "until_a": _size("depth at which a life ends"),
    "until_a_t": NAMED_INPUTS["a_t"],
    "until_c": _size("half length at which a life ends"),
    "growth_gamma": Term("1", "Walker's exponent", at_least=0, at_most=1),
    "growth_threshold": Term("MPa√m", "threshold of the growth law", at_least=0),
    "growth_Kc": Term("MPa√m", "K_c of the growth law", above=0),
    "growth_hydrogen_fraction": Term("1", "share of hydrogen in the gas", above=0, at_most=1),
    "growth_temperature": _temperature("temperature at which the crack grows"),
    "growth_pressure": Term("MPa", "pressure of the gas", above=0),
}

LOAD_UNIT = "as the load"
RESULTS = {
    "K": Term(
        "MPa√m",
        "stress intensity factor: at phi_deg, point or wall where those are inputs, else the "
        "greatest along the front",
    ),
    "K_deepest": Term("MPa√m", "K at the deepest point"),
    "K_surface": Term("MPa√m", "K at the surface point"),
    "K_inside": Term("MPa√m", "K of a through-wall crack near the bore"),
    "K_outside": Term("MPa√m", "K of a through-wall crack near the outside"),
    "K_mean": Term("MPa√m", "K from the mean of J through the wall"),
    "reference_stress": INPUTS["reference_stress"],
    "limit_load": Term(LOAD_UNIT, "plastic limit pressure, moment or force at sigma_y"),
    "reference_load": Term(LOAD_UNIT, "optimised reference load, k times the limit load"),
    "k": Term(
        "1",
        "reference load over limit load; in a pipe or plate, over the uncracked one",
    ),
    "Lr": INPUTS["Lr"],
    "Kr_curve": Term("1", "height of the failure assessment curve at Lr"),
    "J": Term("N/mm", "J-integral, J_elastic + J_plastic"),
    "J_elastic": Term("N/mm", "K²/E′ at the real crack size (the weld paper uses E)"),
    "J_plastic": Term("N/mm", "the rest of J, with any plastic-zone correction"),
    "J_fully_plastic": Term("N/mm", "the h1 term of a GE/EPRI J"),
    "J_epri": Term("N/mm", "GE/EPRI J of the elbow, whose J is by reference stress"),
    "J_all_base": Term("N/mm", "J of a weld if all were base metal"),
    "J_all_weld": Term("N/mm", "J of a weld if all were weld metal"),
    "a_effective": Term("mm", "crack depth or half length with the plastic-zone correction"),
    "h1": INPUTS["h1"],
    "F": Term("1", "shape factor of K, in its paper's normalisation (F, F_B or f)"),
    "T": Term("MPa", "T-stress, parallel to the crack"),
    "beta_T": Term("1", "T / (sigma_y × load / limit_load)"),
    "I_B": Term("1", "compliance function of the cracked pipe"),
    "t_e": Term("mm", "thickness of the thinned section that stands for the crack"),
    "L_B": Term("1", "factor of the plastic rotation (weld paper, Eq. 18)"),
    "H_B": Term("1", "rate of ln(I_B L_B) with θ in radians"),
    "rotation_elastic": Term("rad", "elastic rotation due to the crack"),
    "rotation_plastic": Term("rad", "plastic rotation due to the crack"),
    **{f"G{i}": Term("1", f"influence coefficient of A{i}") for i in range(5)},
    "Q": Term(
        "1",
        "flaw shape parameter, 1 + 1.464 (a/c)^1.65; past a/c = 1 with c/a, except in deep-surface",
    ),
    "phi_deg": INPUTS["phi_deg"],
    "enlargement_ratio": Term("1", "K of the semicircle of the same depth over K"),
}
