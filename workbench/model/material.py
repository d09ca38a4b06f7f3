"""A material: strength, hardening and toughness, and the checks that it makes sense as a whole."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Array, Values
from workbench.core.errors import InputError
from workbench.core.findings import Finding
from workbench.materials.laws import PROOF_STRAIN, Law, MeasuredCurve, RambergOsgood
from workbench.materials.toughness import Toughness

# σ_y / E runs from 1/10,000 for annealed metals to 1/20 for polymers; diamond has E = 1.2e6 MPa.
_YIELD_STRAINS, _STIFFEST = (1e-4, 0.05), 1.3e6


class Hardening(NamedTuple):
    """All that a Ramberg-Osgood J needs."""

    E: Values
    nu: Values
    sigma_y: Values
    alpha: Values
    n: Values


@dataclass(frozen=True)
class Metal:
    """One metal of an assessment. `prefix` is what the names of its inputs start with."""

    E: Values
    sigma_y: Values
    sigma_u: Values
    law: Law | None
    plateau: Values | None = None  # the Lüders strain, where yielding is not continuous
    prefix: str = ""

    @property
    def flow_stress(self) -> Values:
        return (self.sigma_y + self.sigma_u) / 2

    def faults(self) -> Iterator[Finding]:
        """Values that cannot belong to one material."""
        p, strain = self.prefix, self.sigma_y / self.E
        yield Finding(
            (strain < _YIELD_STRAINS[0]) | (strain > _YIELD_STRAINS[1]) | (self.E > _STIFFEST),
            f"{p}sigma_y = {{:g}} MPa and E = {{:g}} MPa cannot belong to one material; give each "
            'with its unit, as in E = "200 GPa" or "29000 ksi".',
            [self.sigma_y, self.E],
        )
        if isinstance(self.law, RambergOsgood):
            alpha, n = self.law.alpha, self.law.n
            proof = self.sigma_y * (PROOF_STRAIN / (alpha * strain)) ** (1 / n)
            offset_as_alpha = (alpha < 10 * PROOF_STRAIN) & (proof > 1.1 * self.sigma_y)
            yield Finding(
                ((proof > self.sigma_u) & (proof > 1.1 * self.sigma_y)) | offset_as_alpha,
                f"{p}alpha = {{:g}} and {p}n = {{:g}} put the 0.2 % proof stress at {{:.4g}} MPa, "
                f"against {p}sigma_y = {{:g}} and {p}sigma_u = {{:.4g}}. alpha multiplies the "
                "yield "
                "strain; it is {:.4g} if sigma_y is the proof stress.",
                [alpha, n, proof, self.sigma_y, self.sigma_u, PROOF_STRAIN / strain],
            )


class TrueCurve(NamedTuple):
    """From a tensile test: true stress over its σ_y, and true plastic strain."""

    stress_ratio: Array
    plastic_strain: Array


@dataclass(frozen=True)
class Material:
    """`eval` gives what it can with whatever is known; an assessment needs `metals`."""

    E: Values | None = None
    nu: Values = 0.3
    sigma_y: Values | None = None
    sigma_u: Values | None = None
    alpha: Values | None = None
    n: Values | None = None
    weld_E: Values | None = None
    weld_sigma_y: Values | None = None
    weld_sigma_u: Values | None = None
    weld_alpha: Values | None = None
    weld_n: Values | None = None
    measured: TrueCurve | None = None
    plateau: Values | bool | None = None  # True for the usual Lüders strain; None if not known
    toughness: Toughness | None = None

    @property
    def hardening(self) -> Hardening | None:
        if self.E is None or self.sigma_y is None or self.alpha is None or self.n is None:
            return None
        return Hardening(self.E, self.nu, self.sigma_y, self.alpha, self.n)

    @property
    def weld_hardening(self) -> Hardening | None:
        E = self.E if self.weld_E is None else self.weld_E
        if E is None or self.weld_sigma_y is None or self.weld_alpha is None or self.weld_n is None:
            return None
        return Hardening(E, self.nu, self.weld_sigma_y, self.weld_alpha, self.weld_n)

    def _lueders_strain(self, sigma_y: Values) -> Values | None:
        if self.plateau is True:  # SINTAP's estimate, which ends at σ_y = 946 MPa
            return 0.0375 * (1 - np.minimum(sigma_y, 946) / 1000)
        return None if self.plateau is False else self.plateau

    def metals(self) -> list[Metal]:
        """The parent metal, then the weld's if it has properties of its own."""
        if self.E is None or self.sigma_y is None or self.sigma_u is None:
            missing = next(n for n in ("E", "sigma_y", "sigma_u") if getattr(self, n) is None)
            raise InputError(f"An assessment needs {missing}.")
        if (self.alpha is None) != (self.n is None):
            raise InputError("Ramberg-Osgood needs both alpha and n; only one was given.")
        law: Law | None = None
        if self.alpha is not None and self.n is not None:
            law = RambergOsgood(self.alpha, self.n)
        elif self.measured is not None:
            law = MeasuredCurve(*self.measured, self.sigma_y / self.E)
        parent = Metal(self.E, self.sigma_y, self.sigma_u, law, self._lueders_strain(self.sigma_y))
        weld, others = self.weld_hardening, (self.weld_alpha, self.weld_n)
        if weld is None and any(value is not None for value in others):
            raise InputError("The weld's hardening needs weld_sigma_y, weld_alpha and weld_n.")
        if self.weld_sigma_y is None:
            if self.weld_sigma_u is not None:
                raise InputError("weld_sigma_u goes with weld_sigma_y.")
            return [parent]
        tensile = self.weld_sigma_u
        if tensile is None:  # the parent's ratio, but a stronger weld gets no credit for it
            in_ratio = np.minimum(self.weld_sigma_y * self.sigma_u / self.sigma_y, self.sigma_u)
            tensile = np.maximum(
                in_ratio, self.weld_sigma_y * np.minimum(1.1, self.sigma_u / self.sigma_y)
            )
        weld_metal = Metal(
            self.E if self.weld_E is None else self.weld_E,
            self.weld_sigma_y,
            tensile,
            None if weld is None else RambergOsgood(weld.alpha, weld.n),
            self._lueders_strain(self.weld_sigma_y),
            "weld_",
        )
        return [parent, weld_metal]

    def impossible(self) -> Iterator[Finding]:
        for metal in self.metals():
            text = f"{metal.prefix}sigma_u = {{:g}} is below {metal.prefix}sigma_y = {{:g}}."
            yield Finding(metal.sigma_u < metal.sigma_y, text, [metal.sigma_u, metal.sigma_y])

    def faults(self) -> Iterator[Finding]:
        """What points to a wrong unit or a mixed-up convention."""
        for metal in self.metals():
            yield from metal.faults()
        if self.toughness is not None:
            yield from self.toughness.faults()
