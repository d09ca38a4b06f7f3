"""Laws of crack growth. Each gives mm a cycle from ΔK in MPa√m and R, whatever units it is in.

R is never below 0: a range that reaches into compression counts in full, which is the safe side.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Values

N_PER_MM_ROOT_CUBED = float(np.sqrt(1000))  # in one MPa√m


@dataclass(frozen=True, kw_only=True)
class GrowthLaw(ABC):
    """`factor` multiplies the rate, and below the `threshold` (MPa√m) there is none."""

    factor: Values = 1.0
    threshold: Values = 0.0

    @abstractmethod
    def _rate(self, dK: Values, R: Values) -> Values: ...

    def rate(self, dK: Values, R: Values) -> Values:
        return np.where(dK > self.threshold, self.factor * self._rate(dK, R), 0)


@dataclass(frozen=True, kw_only=True)
class Paris(GrowthLaw):
    """rate = C ΔK^m, in the units `rate_unit` mm and `K_unit` MPa√m; Walker's if γ is below 1.

    Walker's ΔK is ΔK / (1 − R)^(1 − γ).

    >>> float(Paris(C=1e-8, m=3, gamma=0.5).rate(10, 0.5).round(7))
    2.83e-05
    """

    C: Values
    m: Values
    gamma: Values | None = None
    rate_unit: float = 1.0
    K_unit: float = 1.0

    def _rate(self, dK: Values, R: Values) -> Values:
        effective = dK if self.gamma is None else dK / (1 - R) ** (1 - self.gamma)
        return self.rate_unit * self.C * (effective / self.K_unit) ** self.m


@dataclass(frozen=True, kw_only=True)
class Forman(Paris):
    """rate = C ΔK^m / ((1 − R) K_c − ΔK), which has no bound once the greatest K is K_c.

    >>> float(Forman(C=1e-6, m=3, Kc=100).rate(10, 0.5).round(7))
    2.5e-05
    """

    Kc: Values

    def _rate(self, dK: Values, R: Values) -> Values:
        room = np.maximum((1 - R) * self.Kc - dK, 1e-9 * self.Kc)
        return Paris._rate(self, dK, R) / (room / self.K_unit)


# A of the mean curve, A of the mean plus two standard deviations, and m; for R below 0.5 and from
# it. BS 7910, after King's report OTH 511; mm a cycle, with ΔK in N/mm^1.5.
_Stage = tuple[tuple[float, float, float], tuple[float, float, float]]
_NEAR_THRESHOLD: _Stage = ((1.21e-26, 4.37e-26, 8.16), (4.80e-18, 2.10e-17, 5.10))
BS7910_STAGES: dict[str, tuple[_Stage, ...]] = {
    "air": (_NEAR_THRESHOLD, ((3.98e-13, 6.77e-13, 2.88), (5.86e-13, 1.29e-12, 2.88))),
    "marine": (
        ((3.0e-14, 8.55e-14, 3.42), (5.37e-14, 1.72e-13, 3.42)),
        ((1.27e-7, 1.93e-7, 1.30), (5.67e-7, 7.48e-7, 1.11)),
    ),
    "cathodic-850": (_NEAR_THRESHOLD, ((5.16e-12, 1.32e-11, 2.67), (6.0e-12, 2.02e-11, 2.67))),
    "cathodic-1100": (_NEAR_THRESHOLD, ((5.51e-8, 9.24e-8, 1.40), (5.25e-8, 1.02e-7, 1.40))),
    "simplified-air": (((5.21e-13, 5.21e-13, 3.0),) * 2,),
    "simplified-marine": (((2.3e-12, 2.3e-12, 3.0),) * 2,),
}
_BS7910_THRESHOLD = 63.0  # N/mm^1.5: that of welds, and the least of unwelded steel's


@dataclass(frozen=True, kw_only=True)
class BS7910(GrowthLaw):
    """The lower of one or two power laws. A weld takes those for R ≥ 0.5 at any R.

    >>> float(BS7910(environment="air").rate(10, 0.1).round(8))
    2.045e-05
    """

    environment: str
    welded: bool = True
    upper: bool = True

    def _rate(self, dK: Values, R: Values) -> Values:
        span = dK * N_PER_MM_ROOT_CUBED
        rate: Values = np.inf
        for stage in BS7910_STAGES[self.environment]:
            low, high = (line[self.upper] * span ** line[2] for line in stage)
            rate = np.minimum(rate, high if self.welded else np.where(R < 0.5, low, high))
        return rate if self.environment.endswith("marine") else rate * (span > _BS7910_THRESHOLD)


@dataclass(frozen=True, kw_only=True)
class AsmeFerritic(GrowthLaw):
    """rate = 3.88e-9 S ΔK^3.07, S = 25.72 (2.88 − R)^−3.07: ASME XI, Appendix A, in air.

    The coefficient is that of the JSME edition of the curve; no threshold is taken.
    """

    def _rate(self, dK: Values, R: Values) -> Values:
        return 3.88e-9 * 25.72 * (dK / (2.88 - R)) ** 3.07


def fugacity(share: Values, pressure: Values, celsius: Values) -> Values:
    """Of hydrogen at this share of a gas, in MPa, by the Abel-Noble equation."""
    return share * pressure * np.exp(15.84 * pressure / (8.314 * (celsius + 273.15)))


@dataclass(frozen=True, kw_only=True)
class Hydrogen(GrowthLaw):
    """The design curves of ASME Code Case 2938 (San Marchi and others, 2019), not below air's.

    >>> float(Hydrogen(share=1, pressure=10, celsius=19.85).rate(10, 0.5).round(7))
    6.04e-05
    """

    share: Values
    pressure: Values
    celsius: Values

    def _rate(self, dK: Values, R: Values) -> Values:
        severity = np.sqrt(
            fugacity(self.share, self.pressure, self.celsius) / fugacity(1, 106, self.celsius)
        )
        low = 3.5e-14 * (1 + 0.4286 * R) / (1 - R) * dK**6.5 * severity
        high = 1.5e-11 * (1 + 2 * R) / (1 - R) * dK**3.66
        return 1000 * np.maximum(np.minimum(low, high), 6.89e-12 * dK**3)


@dataclass(frozen=True, kw_only=True)
class Fitted(GrowthLaw):
    """A saved fit of measured rates, and the span of ΔK that they covered."""

    curve: Callable[[Values, Values], Values]
    measured: tuple[float, float]
    measured_R: tuple[float, float] | None

    def _rate(self, dK: Values, R: Values) -> Values:
        rate = self.curve(dK, R)
        # A formula fails below its threshold, where nothing grows, or past its pole.
        return np.where(rate >= 0, rate, np.where(dK < self.measured[0], 0, 1e9))


class NamedLaw(NamedTuple):
    """The keys of [growth] that a law needs, the others that it takes, and its equation."""

    needs: tuple[str, ...]
    takes: tuple[str, ...]
    text: str


STEADY = "stress-corrosion"
_UNITS = ("rate_unit", "K_unit")
_LAWS = {
    "paris": (("C", "m"), ("threshold", *_UNITS), "da/dN = C ΔK^m"),
    "walker": (("C", "m", "gamma"), ("threshold", *_UNITS), "da/dN = C (ΔK/(1 − R)^(1 − γ))^m"),
    "forman": (("C", "m", "Kc"), ("threshold", *_UNITS), "da/dN = C ΔK^m/((1 − R) K_c − ΔK)"),
    **{
        f"bs7910-{name}": ((), ("welded", "curve") * (len(stages) > 1), f"BS 7910, {name}")
        for name, stages in BS7910_STAGES.items()
    },
    "asme-xi-air": ((), (), "ASME XI, ferritic steel in air"),
    "hydrogen": (("hydrogen_fraction", "temperature"), ("pressure",), "ASME Code Case 2938"),
    STEADY: (("C", "m", "rate_unit"), ("threshold", "K_unit"), "da/dt = C K^m"),
    "fit": (("fit",), ("curve", *_UNITS), "a saved fit of measured rates"),
}
LAWS = {name: NamedLaw(*parts) for name, parts in _LAWS.items()}
