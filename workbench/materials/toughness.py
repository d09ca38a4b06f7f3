"""Toughness as people have it, turned into K_mat, with what each conversion assumes."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Values
from workbench.core.findings import Finding
from workbench.core.working import SILENT, Note

KINDS = ("K_mat", "J_mat", "CTOD", "charpy", "T0", "T27J")
CHARPY_HOLDS_TO = 480  # MPa of σ_y, for the cap on the transition relation
_MASTER_FRONT = 25  # mm: the length of front that T0 is for
_MASTER_SPAN = 50  # °C either side of T0, over which the master curve is calibrated


@dataclass(frozen=True)
class Tearing:
    """J = C Δa^m in N/mm and mm: tearing starts at `initiation` and is known up to `limit`."""

    C: float
    m: float
    initiation: float
    limit: float | None

    def J(self, growth: Values) -> Values:
        return self.C * growth**self.m


class Setting(NamedTuple):
    """What a conversion needs to know of the metal and the flaw."""

    sigma_y: Values
    sigma_u: Values
    modulus: Values  # the E′ of J = K²/E′
    wall: Values
    front: Values  # the length of front that samples the metal


def master_curve(above_T0: Values, front: Values, probability: Values) -> Values:
    """Wallin's cleavage toughness in MPa√m (ASTM E1921), for a front this many mm long.

    >>> [round(float(master_curve(20, 25, p)), 1) for p in (0.05, 0.5, 0.95)]
    [78.8, 132.8, 182.6]
    """
    scale = (11 + 77 * np.exp(0.019 * above_T0)) * (_MASTER_FRONT / front) ** 0.25
    return 20 + scale * (-np.log1p(-probability)) ** 0.25


@dataclass(frozen=True)
class Toughness:
    """One of KINDS with its value, over the partial `factor`."""

    kind: str
    value: Values
    temperature: Values = 0.0
    fractile: Values = 0.05  # of the master curve
    upper_shelf: bool = False
    factor: Values = 1.0

    @property
    def _above_T0(self) -> Values:
        # T0 = T27J − 18 °C (Wallin), and BS 7910's margin of 25 °C for that relation's scatter.
        return self.temperature - (self.value if self.kind == "T0" else self.value - 18 + 25)

    def _from_J(self, J: Values, at: Setting, note: Note) -> Values:
        return note.step("K_c", "sqrt(E_J*J_mat/1000)", np.sqrt(at.modulus * J / 1000), "MPa√m")

    def _from_CTOD(self, at: Setting, note: Note) -> Values:
        ratio = at.sigma_y / at.sigma_u
        m = np.where((ratio > 0.3) & (ratio < 0.98), 1.517 * ratio**-0.3188, 1.5)
        note.look_up("m", "1.517 (σ_y/σ_u)^−0.3188, or 1.5 outside 0.3 to 0.98", m)
        return self._from_J(
            note.step("J_mat", "m*sigma_y*CTOD", m * at.sigma_y * self.value, "N/mm"), at, note
        )

    def _from_charpy(self, at: Setting, note: Note) -> Values:
        energy = self.value
        if self.upper_shelf:
            J = 0.53 * energy**1.28 * 0.2 ** (0.133 * energy**0.256)
            note.step("J_mat", "0.53*charpy^1.28*0.2^(0.133*charpy^0.256)", J, "N/mm")
            return self._from_J(J, at, note)
        transition = 20 + np.maximum(12 * np.sqrt(energy) - 20, 0) * (25 / at.wall) ** 0.25
        K = np.minimum(transition, 0.54 * energy + 55)
        note.look_up("B_w", "the wall's thickness", at.wall, "mm")
        formula = "min(20 + max(12*sqrt(charpy) - 20, 0)*(25/B_w)^0.25, 0.54*charpy + 55)"
        return note.step("K_c", formula, K, "MPa√m")

    def _from_master_curve(self, at: Setting, note: Note) -> Values:
        above = np.minimum(self._above_T0, _MASTER_SPAN)
        T0 = "T0" if self.kind == "T0" else "(T27J - 18 + 25)"
        note.step("ΔT", f"min(temperature - {T0}, {_MASTER_SPAN})", above, "°C")
        # Its size effect has no bound as the front shrinks, so a short front gets no credit.
        front = np.maximum(at.front, _MASTER_FRONT)
        note.look_up("B_f", f"the length of the front, at least {_MASTER_FRONT}", front, "mm")
        note.look_up("P_f", "the fractile", self.fractile)
        formula = "20 + (11 + 77*exp(0.019*ΔT))*(25/B_f)^0.25*(-ln(1 - P_f))^0.25"
        return note.step("K_c", formula, master_curve(above, front, self.fractile), "MPa√m")

    def K(self, at: Setting, note: Note = SILENT) -> Values:
        if self.kind in ("J_mat", "CTOD") or self.upper_shelf:
            note.look_up("E_J", "the modulus of this solution's J = K²/E′", at.modulus, "MPa")
        if self.kind == "K_mat":
            K = note.look_up("K_c", "K_mat as given", self.value, "MPa√m")
        elif self.kind == "J_mat":
            K = self._from_J(note.look_up("J_mat", "at initiation", self.value, "N/mm"), at, note)
        elif self.kind == "CTOD":
            K = self._from_CTOD(at, note)
        else:
            K = (self._from_charpy if self.kind == "charpy" else self._from_master_curve)(at, note)
        return note.step("K_mat", "K_c/toughness_factor", K / self.factor, "MPa√m")

    def faults(self) -> Iterator[Finding]:
        if self.kind == "CTOD":
            text = "CTOD = {:g} mm is beyond any test; give it with its unit."
            yield Finding(self.value > 10, text, [self.value])
        if self.kind == "charpy":
            text = "charpy = {:g} J is beyond any test; give it with its unit."
            yield Finding(self.value > 750, text, [self.value])

    def assumptions(self) -> Iterator[Finding]:
        if self.kind == "CTOD":
            yield Finding(
                True,
                "CTOD was taken as from deeply notched specimens at the service temperature: J = "
                "m σ_y δ (BS 7910).",
            )
        elif self.kind == "charpy" and self.upper_shelf:
            yield Finding(
                True,
                "The Charpy energy was taken as on the upper shelf of a ferritic steel, with no "
                "cleavage: J at 0.2 mm of tearing (Lucon and others, 2005).",
            )
        elif self.kind == "charpy":
            yield Finding(
                True,
                "The Charpy energy was taken as from full-size specimens of a ferritic steel at "
                "the service temperature, where cleavage is possible (INSTA, 1991). "
                'shelf = "upper" is for a fully ductile test.',
            )
        elif self.kind in ("T0", "T27J"):
            estimated = " T0 was taken as T27J − 18 °C, plus BS 7910's margin of 25 °C." * (
                self.kind == "T27J"
            )
            text = (
                "K_mat is the {:g} % fractile of the master curve (Wallin; ASTM E1921): cleavage "
                "of "
                f"a ferritic steel, with no check of tearing.{estimated}"
            )
            yield Finding(True, text, [100 * self.fractile])

    def notes(self) -> Iterator[Finding]:
        if self.kind in ("T0", "T27J"):
            held = "The temperature is {:.0f} °C above T0; K_mat was held at its value 50 °C above."
            yield Finding(self._above_T0 > _MASTER_SPAN, held, [self._above_T0])
            cold = (
                "The temperature is {:.0f} °C below T0, where the master curve is less well tested."
            )
            yield Finding(self._above_T0 < -_MASTER_SPAN, cold, [-self._above_T0])
