"""Flaws on the failure assessment diagram. Arrays run over cases, then over points of the front."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from workbench.arrays import Array, Mask
from workbench.assessment.case import Case
from workbench.assessment.curves import cut_off, general_curve
from workbench.errors import InputError, RangeError
from workbench.materials.laws import Law, MeasuredCurve, RambergOsgood
from workbench.solutions.base import Finding, Inputs, Results, check_numbers, select, to_numbers
from workbench.solutions.estimation import elastic_J, reference_stress_curve
from workbench.solutions.glossary import INPUTS

_HARDENING = ("alpha", "n")


def bisect(
    is_inside: Callable[[Array], Mask], inside: Array, outside: Array, steps: int = 36
) -> Array:
    """The last point found inside, on the way from `inside` to `outside`."""
    for _ in range(steps):
        middle = (inside + outside) / 2
        good = is_inside(middle)
        inside, outside = np.where(good, middle, inside), np.where(good, outside, middle)
    return inside


def _choose_curve(case: Case, given: Mapping[str, Any]) -> str:
    hardening = [name for name in _HARDENING if name in given]
    if len(hardening) == 1:
        raise InputError("Ramberg-Osgood needs both alpha and n; only one was given.")
    curve = case.curve or ("stress-strain" if hardening or case.tensile else "general")
    if curve == "stress-strain" and not (hardening or case.tensile):
        raise InputError("The stress-strain curve needs alpha and n, or a measured curve.")
    if curve == "J" and not hardening:
        raise InputError("The curve from J needs alpha and n, as h1 holds for Ramberg-Osgood only.")
    return curve


@dataclass(frozen=True)
class Flaws:
    """Cases that share a solution and a kind of curve. Each value is a scalar or one per case."""

    case: Case
    values: Inputs
    curve: str
    count: int

    @classmethod
    def of(cls, case: Case, given: Mapping[str, Any], count: int = 1) -> "Flaws":
        solution = case.solution
        values = solution.prepare({k: v for k, v in given.items() if k in solution.inputs})
        values |= {k: to_numbers(k, v) for k, v in given.items() if k not in solution.inputs}
        for name in ("E", "sigma_y", "sigma_u", *solution.loads[:1]):
            if values.get(name) is None:
                raise InputError(f"An assessment needs {name} ({INPUTS[name].meaning}).")
        toughness = [name for name in ("K_mat", "J_mat") if name in given]
        if len(toughness) + (case.tearing is not None) != 1:
            raise InputError("An assessment needs one toughness: K_mat, J_mat or J_R.")
        if case.tearing is not None:
            values["J_mat"] = np.asarray(case.tearing.C * case.tearing.initiation**case.tearing.m)
        stated = [name for name in ("Lr", "reference_stress") if name in given]
        if len(stated) != (0 if solution.has_limit_load else 1):
            raise InputError(
                f"{solution.name} has its own limit load, so takes no {stated[0]}."
                if solution.has_limit_load
                else f"No paper gives a limit load for {solution.name}: "
                "give either Lr or reference_stress."
            )
        return cls(case, values, _choose_curve(case, given), count)

    def part(self, cases: Mask) -> "Flaws":
        return replace(self, values=select(self.values, cases), count=int(cases.sum()))

    def changed(self, **values: Array) -> "Flaws":
        return replace(self, values=self.values | values)

    def _for_solution(self, *, hardening: bool) -> Inputs:
        inputs = {name: self.values[name] for name in self.case.solution.inputs}
        return inputs if hardening else inputs | dict.fromkeys(_HARDENING)

    def screen(self) -> list[Finding]:
        """What is impossible or out of range. The range of n binds only the curve from J."""
        yielding, ultimate = self.values["sigma_y"], self.values["sigma_u"]
        weak = Finding(
            ultimate < yielding, "sigma_u = {:g} is below sigma_y = {:g}.", [ultimate, yielding]
        )
        found = check_numbers(self.values) + [weak] * bool(np.any(weak.where))
        return found + self.case.solution.screen(self._for_solution(hardening=self.curve == "J"))

    def _column(self, name: str) -> Array:
        return np.asarray(self.values[name])[..., None]

    @cached_property
    def response(self) -> Results:
        """K, and where they exist the limit and reference loads and the angles, along the front."""
        solution, inputs = self.case.solution, self._for_solution(hardening=False)
        with np.errstate(all="ignore"):
            if solution.front is not None:
                return solution.front(**inputs)
            found = solution.formula(**inputs)
        wanted = ("K", "limit_load", "reference_load")
        return {name: np.asarray(found[name])[..., None] for name in wanted if name in found}

    def _each(self, values: Array) -> Array:
        return np.broadcast_to(values, (self.count, self.response["K"].shape[-1]))

    @cached_property
    def K_mat(self) -> Array:
        if "K_mat" in self.values:
            return self._column("K_mat")
        modulus = np.asarray(self.case.solution.modulus(self.values))[..., None]
        return np.sqrt(self._column("J_mat") / elastic_J(1, modulus, 0))

    @cached_property
    def Kr(self) -> Array:
        return self._each(np.maximum(self.response["K"], 0) / self.K_mat)

    @cached_property
    def Lr(self) -> Array:
        """On the optimised reference load where there is one, else on the limit load."""
        if "Lr" in self.values:
            return self._each(self._column("Lr"))
        if "reference_stress" in self.values:
            return self._each(self._column("reference_stress") / self._column("sigma_y"))
        reference: Any = self.response.get("reference_load", self.response["limit_load"])
        return self._each(self._column(self.case.solution.loads[0]) / reference)

    @cached_property
    def collapse_Lr(self) -> Array:
        """On the lower of the reference load and the limit load."""
        if "limit_load" not in self.response:
            return self.Lr
        on_limit = self._column(self.case.solution.loads[0]) / self.response["limit_load"]
        return np.asarray(np.maximum(self.Lr, on_limit))

    @cached_property
    def Lr_max(self) -> Array:
        return self._each(np.asarray(cut_off(self._column("sigma_y"), self._column("sigma_u"))))

    @property
    def usable(self) -> Mask:
        """Where the solution gave physical numbers, as it may not when extrapolated."""
        sound = np.isfinite(self.response["K"] + self.Kr + self.collapse_Lr) & (self.Lr >= 0)
        return np.asarray(
            (sound & ((self.response["K"] >= 0) | (not self.case.solution.has_limit_load))).all(
                axis=1
            )
        )

    @cached_property
    def _law(self) -> Law:
        test = self.case.tensile
        if test is None or self.values["n"] is not None:
            return RambergOsgood(self._column("alpha"), self._column("n"))
        yield_strain = self._column("sigma_y") / self._column("E")
        return MeasuredCurve(
            test.true_stress / test.sigma_y, test.true_plastic_strain, yield_strain
        )

    def J_results(self, factor: Array | float) -> Results:
        """The solution's own J along the front, under `factor` times the load."""
        solution = self.case.solution
        inputs = {
            k: v[..., None] if isinstance(v, np.ndarray) else v
            for k, v in self._for_solution(hardening=True).items()
        }
        inputs[solution.loads[0]] = inputs[solution.loads[0]] * factor
        if "phi_deg" in inputs:
            inputs["phi_deg"] = self.response["phi_deg"]
        found = solution.formula(**inputs)
        if "J" not in found:
            raise InputError(
                f"{solution.name} has no h1, or lacks an input for J; choose another curve."
            )
        return found | {"J": found.get("J_epri", found["J"])}

    def untabulated(self) -> list[Finding]:
        """The cases for which the curve from J has no h1."""
        if self.curve != "J":
            return []
        with np.errstate(all="ignore"):
            missing = np.isnan(self._each(self.J_results(1.0)["J"])).any(axis=1)
        text = (
            f"{self.case.solution.name} has no h1 for this n and crack size; choose another curve."
        )
        return [Finding(missing, text)] if missing.any() else []

    def height(self, factor: Array | float) -> Array:
        """The curve, before its cut-off, at `factor` times each point's L_r."""
        with np.errstate(all="ignore"):
            if self.curve == "general":
                return general_curve(
                    factor * self.Lr, *map(self._column, ("E", "sigma_y", "sigma_u"))
                )
            if self.curve == "stress-strain":
                return reference_stress_curve(factor * self.Lr, self._law)
            found = self.J_results(factor)
            return self._each(
                np.where(found["J_elastic"] == 0, 1, np.sqrt(found["J_elastic"] / found["J"]))
            )

    def utilisation(self, factor: Array | float = 1.0) -> Array:
        """Below 1 inside the curve and its cut-off, under `factor` times the load."""
        with np.errstate(all="ignore"):
            fracture = np.where(self.Kr > 0, factor * self.Kr / self.height(factor), 0)
        return np.asarray(np.maximum(fracture, factor * self.collapse_Lr / self.Lr_max))

    def acceptable(self) -> Mask:
        return np.asarray(self.utilisation().max(axis=1) < 1)

    def reserve_factors(self) -> Array:
        """At each point, the factor on the load that brings it to the curve or the cut-off."""
        with np.errstate(divide="ignore"):
            beyond = np.minimum(1 / self.Kr, self.Lr_max / self.collapse_Lr)
        loaded = np.isfinite(beyond)
        outside = np.log(np.where(loaded, beyond, 1))
        found = bisect(lambda x: self.utilisation(np.exp(x)) < 1, outside - 12, outside, steps=44)
        return np.where(loaded, np.exp(found), np.inf)


def refuse(findings: list[Finding], extrapolate: bool) -> list[str]:
    """For one case: raise at its first fault, or return the warnings of an extrapolation."""
    for finding in findings:
        if not (finding.out_of_range and extrapolate):
            raise (RangeError if finding.out_of_range else InputError)(finding.about(0, (1,)))
    return [f"Extrapolated: {finding.about(0, (1,))}" for finding in findings]
