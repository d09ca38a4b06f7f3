"""Bare numbers that are absurd as they were read, or that may be in another unit."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from workbench.cases.case import Assumption, Reading
from workbench.cases.given import CASE, LIST
from workbench.cases.unit_rule import WAY_OUT, Bare, UnitRule, kind_of, spoken, us_unit
from workbench.core.arrays import Values, absolute, anywhere
from workbench.core.findings import Finding, literal
from workbench.core.units import conversion, fits, is_us_customary, same_unit
from workbench.model.body import Body
from workbench.model.glossary import INPUTS

# A load that gives less stress than this, in MPa, is doubted; and refused.
_SLIGHT, _ABSURD = 1.0, 1e-3
_A_SHARE = 2.0  # a profile that never passes this was more likely divided by a stress
# MPa; no other reading of a load goes past it. A force or a moment may well be far too great.
_MOST_STRESS = {"pressure": 1e3, "force": 1e4, "moment": 1e4}
# The units that a load may have been meant in, smallest first: metric, and US.
_LOAD_UNITS = {
    "force": (["kN"], ["lbf", "kip"]),
    "moment": (["N*m", "kN*m"], ["lbf*in", "lbf*ft", "kip*in", "kip*ft"]),
    "pressure": ([], ["psi", "ksi"]),
}
# Above this, in its standard unit, a toughness is more likely in another: metric, and US.
_TOO_TOUGH = {
    "K_mat": (600, ("N/mm^1.5", "psi√in")),
    "J_mat": (5000, ("J/m^2", "J/m^2")),
    "CTOD": (3, ("mils", "mils")),
}
_LARGE_CTOD = 0.25  # mm; laboratories that work in inches still report it in mm
_MOST_KSI = {"strength": 350, "modulus": 60_000}  # no metal has more
_MODULI_IN_KSI = (9_000, 33_000)  # from aluminium to steel
_THIN, _THIN_IN_METRES = 1.0, 0.05  # mm; a wall below these is more likely in inches, or in metres
_HUGE_PIPE = (4, 300)  # inches of wall and of diameter, which no pipe or vessel has together
_SLENDER, _FOIL = 45, 0.5  # diameter over wall, and mm of wall: together a line pipe, and no tube


def _reaches(values: Any, most: float) -> bool:
    return anywhere(values >= most)


@dataclass
class _Judge:
    """Gathers the refusals, and the other unit of each input that is only in doubt."""

    rule: UnitRule
    body: Body
    strict: bool  # the release that brought this body refused doubtful numbers too
    for_verdict: bool

    def __post_init__(self) -> None:
        self.faults: list[Finding] = []
        self.others: dict[str, str] = {}
        self.declared, self.in_us = self.rule.system == "us", self.rule.in_us_units
        low, high = _MODULI_IN_KSI
        moduli = (each.typed for each in self.rule.bare if each.name == "E")
        in_ksi = any(anywhere((low < E) & (high > E)) for E in moduli)
        self.looks_us = self.in_us or (in_ksi and self.rule.system is None)

    def refuse(self, bare: Bare, where: Any, why: str) -> None:
        if anywhere(where):
            place, unit = literal(bare.entry.place), spoken(bare.unit)
            text = f"{place} has no unit, and {{:g}} {unit} is {why}. "
            no_system_helps = self.declared or bare.entry.origin != CASE
            way_out = "Give it with its unit." if no_system_helps else WAY_OUT
            self.faults.append(Finding(where, text + way_out, [bare.typed]))

    def by_its_file(self, bare: Bare) -> None:
        """A title or another column may speak against even the units that the case declares."""
        target, kind = INPUTS[bare.name].unit, kind_of(bare.name)
        listed = [each for each in self.rule.stated if each.origin == LIST == bare.entry.origin]
        units = [*bare.entry.hints]
        if self.rule.system is not None and listed:
            units += [each.unit for each in listed if kind_of(each.name) == kind]
            in_us = {is_us_customary(each.unit) for each in listed if kind_of(each.name)}
            if in_us == {not self.declared}:
                metric = "bar" if kind == "pressure" else target
                units.append(metric if self.declared else us_unit(bare.name))
        if others := [u for u in units if fits(u, target) and not same_unit(u, bare.unit)]:
            self.others[bare.name] = others[0]

    def by_its_neighbours(self, bare: Bare) -> None:
        if self.declared or not (self.rule.stated or self.looks_us):
            return
        if beside := self.rule.in_other_units(bare):
            self.others[bare.name] = beside[0].unit
        elif self.looks_us:
            self.others[bare.name] = us_unit(bare.name)

    @property
    def _diameter(self) -> Values:
        """Of a pipe, whatever its body calls its radius."""
        return 4 * self.body.section.modulus / self.body.section.area

    def _stress(self, bare: Bare) -> Values:
        load, (area, modulus) = absolute(bare.standard), self.body.section
        if kind_of(bare.name) == "pressure":
            return load * self._diameter / 2 / self.body.thickness
        return load / (area if kind_of(bare.name) == "force" else modulus)

    def load(self, bare: Bare) -> None:
        kind, target = kind_of(bare.name), INPUTS[bare.name].unit
        units = _LOAD_UNITS[kind][self.looks_us]
        if not units or bare.name.startswith("growth_"):
            return
        stress = self._stress(bare)
        slight = (stress < _SLIGHT) & (stress > 0)
        beside = kind != "pressure" and self.rule.in_other_units(bare)
        if (anywhere(slight) or (self.looks_us and not self.declared)) and not beside:
            least = np.min(stress, where=stress > 0, initial=np.inf)
            per_unit, most = least / conversion(bare.unit, target, ""), _MOST_STRESS[kind]
            borne = [u for u in units if per_unit * conversion(u, target, "") < most]
            self.others[bare.name] = (borne or units[:1])[-1]
        elif beside and anywhere(slight):
            self.others[bare.name] = beside[0].unit
        # The first of a sweep may be as small as it likes, and a unit load is no slip.
        digits = np.log10(absolute(bare.typed))
        is_unit_load = digits == 0 if self.for_verdict else digits % 1 == 0
        checked = kind != "pressure" and (self.for_verdict or self.strict or self.in_us)
        if checked and self.rule.system != "metric" and not _reaches(stress, _SLIGHT):
            self.refuse(
                bare, slight & (stress < _ABSURD) & ~is_unit_load, "all but no load on this body"
            )

    def wall(self, bare: Bare) -> None:
        if not anywhere(thin := (bare.typed < _THIN) & (bare.typed > 0)):
            return
        for size in (each for each in self.rule.bare if kind_of(each.name) == "size"):
            self.others.setdefault(
                size.name, "in" if _reaches(bare.typed, _THIN_IN_METRES) else "m"
            )
        is_pipe = self.strict and self.body.cracked_face is not None
        slender = is_pipe and (self._diameter > _SLENDER * bare.typed) & (bare.typed <= _FOIL)
        self.refuse(bare, thin & (self.in_us | slender), "too thin for this wall")

    def listed_depth(self, bare: Bare) -> None:
        """Inspection hardly finds, let alone lists, nothing but flaws under a millimetre."""
        listed = [k for k in self.rule.bare if k.entry.origin == LIST or np.ndim(k.typed)]
        if any(each is bare for each in listed) and not _reaches(bare.typed, 1):
            for size in listed:
                if kind_of(size.name) == "size":
                    self.others.setdefault(size.name, "in")

    def judge(self, bare: Bare, loaded: bool) -> None:
        name, kind = bare.name, kind_of(bare.name)
        if kind in _LOAD_UNITS:
            self.load(bare)
        elif name.endswith("profile_stress") and self.for_verdict:
            slight = absolute(bare.standard) <= _A_SHARE
            self.refuse(bare, slight, "all but no stress, and may be a share of the yield stress")
        elif name.endswith("profile_depth"):
            in_per_cent = (bare.typed == 100) & (bare.standard > 1.1 * self.body.thickness)
            self.refuse(bare, in_per_cent, "past the wall, and may be per cent of it")
        elif name in _TOO_TOUGH and _reaches(bare.typed, _TOO_TOUGH[name][0]):
            self.others[name] = _TOO_TOUGH[name][1][self.declared]
        elif name == "CTOD" and self.declared and _reaches(bare.standard, _LARGE_CTOD):
            self.others[name] = "mm"
        elif kind in _MOST_KSI and same_unit(bare.unit, "ksi"):
            self.refuse(bare, bare.typed > _MOST_KSI[kind], "more than any metal has")
        elif name == "t" and same_unit(bare.unit, "in") and self.body.cracked_face is not None:
            huge = (bare.typed > _HUGE_PIPE[0]) & (self._diameter > 25.4 * _HUGE_PIPE[1])
            self.refuse(bare, huge, "too thick for a pipe so large")
        elif loaded and not self.declared and name in ("t", "a"):  # else only ratios count
            (self.wall if name == "t" else self.listed_depth)(bare)


def _assumptions(rule: UnitRule, others: Mapping[str, str]) -> Iterator[Assumption]:
    """One for each kind and origin, since values that stand together share their units."""
    together: dict[tuple[str, str], dict[str, Bare]] = defaultdict(dict)
    for bare in (each for each in rule.bare if others.get(each.name, each.unit) != each.unit):
        kind = kind_of(bare.name).replace("modulus", "strength")
        together[kind, bare.entry.origin][bare.name] = bare
    for group in together.values():
        listed = dict.fromkeys(each.label for each in group.values())
        names, (has, was, be) = ", ".join(listed), ("has", "was", "is")
        has, was, be = ("have", "were", "are") if len(listed) > 1 else (has, was, be)
        read_in = spoken(*(each.unit for each in group.values()))
        yield Assumption(
            f"{names} {has} no unit, so {was} read in {read_in}.",
            f"{names} {be} in {read_in}",
            f"in {spoken(*(others[name] for name in group))}",
            Reading(bare_as={name: others[name] for name in group}),
            warned=rule.system is None and rule.in_us_units,
        )


def judge_bare_numbers(
    rule: UnitRule, body: Body, *, loaded: bool, strict: bool, for_verdict: bool
) -> tuple[list[Finding], list[Assumption]]:
    if not rule.bare:
        return [], []
    judge = _Judge(rule, body, strict, for_verdict)
    doubted = rule.bare if rule.system != "metric" else ()
    for bare in doubted:
        judge.by_its_neighbours(bare)
    for bare in doubted:
        judge.judge(bare, loaded)
    for bare in rule.bare if rule.system == "metric" else ():
        if kind_of(bare.name) in ("force", "moment"):  # kN and kN·m are metric too
            judge.load(bare)
    for bare in (each for each in rule.bare if each.entry.origin != CASE or each.entry.hints):
        judge.by_its_file(bare)
    return judge.faults, [*_assumptions(rule, judge.others)] if judge.others else []
