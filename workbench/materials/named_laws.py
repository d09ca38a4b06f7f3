"""The growth laws by name: the keys of each, and the metals and conditions that it is for."""

from math import inf
from typing import NamedTuple

from workbench.materials.growth import BS7910_STAGES

STEADY = "stress-corrosion"
UNIT_KEYS = ("rate_unit", "K_unit")
STEEL_MODULI = (160e3, 235e3)  # MPa, from a hot steel to a cold one


class Scope(NamedTuple):
    """Of a law for steel: the greatest strengths and pressure in MPa, and temperature in °C."""

    steel: str
    temperature: float
    sigma_y: float = inf
    sigma_u: float = inf
    pressure: float = inf


class NamedLaw(NamedTuple):
    """The keys of [growth] that a law needs, the others that it takes, and its equation."""

    needs: tuple[str, ...]
    takes: tuple[str, ...]
    text: str
    scope: Scope | None = None


def _bs7910(name: str) -> NamedLaw:
    scope = Scope("ferritic steel in the sea", 20, sigma_y=600)
    if name.endswith("air"):
        scope = Scope("steel in air", 100, sigma_y=700 if name == "air" else 600)
    choices = ("welded", "curve") * (len(BS7910_STAGES[name]) > 1)
    return NamedLaw((), (*choices, "temperature"), f"BS 7910, {name}", scope)


_OWN = ("threshold", *UNIT_KEYS)
_NASGRO = ("C", "n", "p", "q", "Kc", "alpha", "smax_over_flow", "Cth_plus", "Cth_minus")
LAWS = {
    "paris": NamedLaw(("C", "m"), _OWN, "da/dN = C ΔK^m"),
    "walker": NamedLaw(("C", "m", "gamma"), _OWN, "da/dN = C (ΔK/(1 − R)^(1 − γ))^m"),
    "forman": NamedLaw(("C", "m", "Kc"), _OWN, "da/dN = C ΔK^m/((1 − R) K_c − ΔK)"),
    "nasgro": NamedLaw(_NASGRO, ("dK1", "dK0", *UNIT_KEYS), "the NASGRO equation"),
    "table": NamedLaw(("file",), _OWN, "a table of rates"),
    "formula": NamedLaw(("rate",), _OWN, "da/dN ="),
    **{f"bs7910-{name}": _bs7910(name) for name in BS7910_STAGES},
    # The sources at hand give no temperature for these two. 370 °C is where ASME XI's rules for
    # ferritic steel end, and from 200 °C hydrogen attacks the steel itself.
    "asme-xi-air": NamedLaw(
        (), ("temperature",), "ASME XI, ferritic steel in air", Scope("ferritic steel in air", 370)
    ),
    "hydrogen": NamedLaw(
        ("hydrogen_fraction", "temperature"),
        ("pressure",),
        "ASME Code Case 2938",
        Scope("ferritic steel in hydrogen", 200, sigma_u=915, pressure=103),
    ),
    STEADY: NamedLaw(("C", "m", "rate_unit"), ("threshold", "K_unit"), "da/dt = C K^m"),
    "fit": NamedLaw(("fit",), ("curve", *UNIT_KEYS), "a saved fit of measured rates"),
}
