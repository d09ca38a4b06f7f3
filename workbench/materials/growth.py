"""Laws of crack growth. Each gives mm a cycle from ΔK in MPa√m and R, whatever units it is in.

ΔK is the whole range, with any part in compression. A law that was not made for R below 0 takes
that range at R = 0, which is the safe side.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from workbench.core.arrays import Values, polynomial

N_PER_MM_ROOT_CUBED = float(np.sqrt(1000))  # in one MPa√m
SAME_R = 0.2  # tests whose R differ by less may be fitted as one
_AT_ONCE = 1e9  # mm a cycle


@dataclass(frozen=True, kw_only=True)
class GrowthLaw(ABC):
    """`factor` multiplies the rate, and below the `threshold` (MPa√m) there is none."""

    factor: Values = 1.0
    threshold: Values = 0.0

    TAKES_NEGATIVE_R: ClassVar[bool] = False
    HAS_AN_END: ClassVar[bool] = False

    @abstractmethod
    def _rate(self, dK: Values, R: Values, size: Values) -> Values: ...

    def _ratio(self, R: Values) -> Values:
        return R if self.TAKES_NEGATIVE_R else np.maximum(R, 0)

    def rate(self, dK: Values, R: Values, size: Values = np.inf) -> Values:
        """`size` is the crack's length at that tip, in mm."""
        return np.where(dK > self.threshold, self.factor * self._rate(dK, self._ratio(R), size), 0)

    def ends(self, dK: Values, R: Values) -> tuple[Values, Values]:
        """How near the law's own fracture is, and the end of its data; each comes at 1."""
        return 0.0, 0.0

    @property
    def grows_when_shut(self) -> bool:
        """Whether it presumes a residual stress that holds the crack open."""
        return False

    @property
    def R_range(self) -> tuple[float, float]:
        """Outside it, the law is not known to hold."""
        return -np.inf, np.inf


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

    def _rate(self, dK: Values, R: Values, size: Values) -> Values:
        effective = dK if self.gamma is None else dK / (1 - R) ** (1 - self.gamma)
        return self.rate_unit * self.C * (effective / self.K_unit) ** self.m


@dataclass(frozen=True, kw_only=True)
class Forman(Paris):
    """rate = C ΔK^m / ((1 − R) K_c − ΔK), which has no bound once the greatest K is K_c.

    >>> float(Forman(C=1e-6, m=3, Kc=100).rate(10, 0.5).round(7))
    2.5e-05
    """

    Kc: Values

    HAS_AN_END = True

    def _rate(self, dK: Values, R: Values, size: Values) -> Values:
        room = np.maximum((1 - R) * self.Kc - dK, 1e-9 * self.Kc)
        return Paris._rate(self, dK, R, size) / (room / self.K_unit)

    def ends(self, dK: Values, R: Values) -> tuple[Values, Values]:
        return dK / (1 - self._ratio(R)) / self.Kc, 0.0


INTRINSIC_SIZE = 0.0381  # mm; NASGRO's threshold fades for cracks as small as this


@dataclass(frozen=True, kw_only=True)
class Nasgro(GrowthLaw):
    """rate = C ((1 − f) ΔK/(1 − R))^n (1 − ΔK_th/ΔK)^p / (1 − K_max/K_c)^q, with Newman's f.

    The threshold is that of version 4 from `dK1`, at R → 1, or of version 3 from `dK0`, at R = 0.
    Forman and others, "Fatigue Crack Growth Database for Damage Tolerance Analysis".
    """

    C: Values
    n: Values
    p: Values
    q: Values
    Kc: Values
    alpha: Values
    smax_over_flow: Values
    Cth_plus: Values
    Cth_minus: Values
    dK0: Values | None = None
    dK1: Values | None = None
    rate_unit: float = 1.0
    K_unit: float = 1.0

    TAKES_NEGATIVE_R = HAS_AN_END = True

    @property
    def closure_terms(self) -> list[Values]:
        alpha, stress = self.alpha, self.smax_over_flow
        A0 = (0.825 - 0.34 * alpha + 0.05 * alpha**2) * np.cos(np.pi * stress / 2) ** (1 / alpha)
        A1 = (0.415 - 0.071 * alpha) * stress
        A3 = 2 * A0 + A1 - 1
        return [A0, A1, 1 - A0 - A1 - A3, A3]

    def closure(self, R: Values) -> Values:
        """f, the share of K_max at which the crack opens."""
        terms = self.closure_terms
        pulled = np.maximum(R, polynomial(R, terms))
        return np.where(R >= 0, pulled, polynomial(np.maximum(R, -2), terms[:2]))

    def threshold_at(self, R: Values, size: Values) -> Values:
        """Below R = −2, where f ends too, the threshold's K_max is held."""
        held = np.maximum(R, -2)
        A0, effective = self.closure_terms[0], (1 - self.closure(held)) / (1 - held)
        power = 1 + np.where(R >= 0, self.Cth_plus, self.Cth_minus) * held
        scale = (1 - R) / (1 - held) / np.sqrt(1 + INTRINSIC_SIZE / size)
        if self.dK1 is None:
            assert self.dK0 is not None
            return self.dK0 * scale * ((1 - A0) / effective) ** power
        spread = self.Cth_plus - np.where(R >= 0, self.Cth_plus, self.Cth_minus) * held
        return self.dK1 * scale / effective**power / (1 - A0) ** spread

    def _rate(self, dK: Values, R: Values, size: Values) -> Values:
        K_max = dK / (1 - R)
        steady = self.C * ((1 - self.closure(R)) * K_max / self.K_unit) ** self.n
        above = np.maximum(1 - self.threshold_at(R, size) / np.maximum(dK, 1e-300), 0)
        room = np.maximum(1 - K_max / self.Kc, 1e-9)
        return self.rate_unit * steady * (above > 0) * above**self.p / room**self.q

    def ends(self, dK: Values, R: Values) -> tuple[Values, Values]:
        return dK / (1 - R) / self.Kc, 0.0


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

    @property
    def grows_when_shut(self) -> bool:
        return self.welded

    def _rate(self, dK: Values, R: Values, size: Values) -> Values:
        span = dK * N_PER_MM_ROOT_CUBED
        log_span, log_rate = np.log(np.maximum(span, 1e-30)), np.inf  # quicker than four powers
        for low, high in BS7910_STAGES[self.environment]:
            line = np.log(high[self.upper]) + high[2] * log_span
            if not self.welded:
                line = np.where(R < 0.5, np.log(low[self.upper]) + low[2] * log_span, line)
            log_rate = np.minimum(log_rate, line)
        rate = np.exp(log_rate)
        return rate if self.environment.endswith("marine") else rate * (span > _BS7910_THRESHOLD)


@dataclass(frozen=True, kw_only=True)
class AsmeFerritic(GrowthLaw):
    """rate = 3.88e-9 S ΔK^3.07, S = 25.72 (2.88 − R)^−3.07: ASME XI, Appendix A, in air.

    The coefficient is that of the JSME edition of the curve; no threshold is taken.
    """

    def _rate(self, dK: Values, R: Values, size: Values) -> Values:
        return 3.88e-9 * 25.72 * (dK / (2.88 - R)) ** 3.07


def fugacity(share: Values, pressure: Values, celsius: Values) -> Values:
    """Of hydrogen at this share of a gas, in MPa, by the Abel-Noble equation."""
    return share * pressure * np.exp(15.84 * pressure / (8.314 * (celsius + 273.15)))


@dataclass(frozen=True, kw_only=True)
class Hydrogen(GrowthLaw):
    """The design curves of ASME Code Case 2938 (San Marchi and others, 2019).

    They are never below the air curve of ASME XI at the same R, nor below HELPR's line for air.

    >>> float(Hydrogen(share=1, pressure=10, celsius=19.85).rate(10, 0.5).round(7))
    6.04e-05
    """

    share: Values
    pressure: Values
    celsius: Values

    def _rate(self, dK: Values, R: Values, size: Values) -> Values:
        severity = np.sqrt(
            fugacity(self.share, self.pressure, self.celsius) / fugacity(1, 106, self.celsius)
        )
        low = 3.5e-14 * (1 + 0.4286 * R) / (1 - R) * dK**6.5 * severity
        high = 1.5e-11 * (1 + 2 * R) / (1 - R) * dK**3.66
        in_air = np.maximum(6.89e-9 * dK**3, AsmeFerritic()._rate(dK, R, size))
        return np.maximum(1000 * np.minimum(low, high), in_air)

    @property
    def R_range(self) -> tuple[float, float]:
        return 0.0, np.inf


@dataclass(frozen=True, kw_only=True)
class Fitted(GrowthLaw):
    """A saved fit of measured rates, and the span of ΔK that they covered."""

    curve: Callable[[Values, Values], Values]
    measured: tuple[float, float]
    measured_R: tuple[float, float] | None

    def _rate(self, dK: Values, R: Values, size: Values) -> Values:
        rate = self.curve(dK, R)
        # A formula fails below its threshold, where nothing grows, or past its pole.
        return np.where(rate >= 0, rate, np.where(dK < self.measured[0], 0, _AT_ONCE))


@dataclass(frozen=True, kw_only=True)
class Formula(GrowthLaw):
    """The user's own, of ΔK and R.

    Few are made for R below 0, so there a cycle does no less than its part in tension would.
    """

    curve: Callable[[Values, Values], Values]

    TAKES_NEGATIVE_R = HAS_AN_END = True

    def _rate(self, dK: Values, R: Values, size: Values) -> Values:
        rate = self._as_written(dK, R)
        if np.any(R < 0):
            in_tension = self._as_written(dK / (1 - np.minimum(R, 0)), np.maximum(R, 0))
            rate = np.where(R < 0, np.maximum(in_tension, rate * (rate < _AT_ONCE)), rate)
        return rate

    def ends(self, dK: Values, R: Values) -> tuple[Values, Values]:
        return 2.0 * (self._rate(dK, R, np.inf) >= _AT_ONCE), 0.0

    def _as_written(self, dK: Values, R: Values) -> Values:
        rate = self.curve(dK, R) + 0 * dK
        if np.all(sound := (rate >= 0) & (rate < _AT_ONCE)):
            return rate
        # It fails below its threshold, or past its pole; only then does a smaller range grow.
        lower = np.array([self.curve(dK * x, R) + 0 * dK for x in np.geomspace(0.01, 0.9, 16)])
        return np.where(sound, rate, _AT_ONCE * ((lower > 0).any(axis=0) | (rate > 0)))
