"""One fit for each group of rows."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from workbench.fitting import export
from workbench.fitting.measures import error_range
from workbench.fitting.result import Fit, Shown


@dataclass(frozen=True)
class GroupedFit(Shown):
    """One fit for each group of rows, by the values of the grouping columns."""

    by: Sequence[str]
    groups: dict[tuple[Any, ...], Fit]
    notes: Sequence[str] = ()

    def label(self, key: tuple[Any, ...]) -> str:
        shown = (f"{value:.10g}" if isinstance(value, float) else value for value in key)
        return ", ".join(f"{name}={value}" for name, value in zip(self.by, shown, strict=True))

    @property
    def lmfit(self) -> dict[tuple[Any, ...], Any]:
        """lmfit's `ModelResult` for each group."""
        return {key: fit.lmfit for key, fit in self.groups.items()}

    @property
    def solver(self) -> str:
        return next(iter(self.groups.values())).solver

    @property
    def reduced_chi_square(self) -> float:
        """Pooled over the groups."""
        spreads = [f._spread for f in self.groups.values() if f._spread.degrees_of_freedom]
        total = sum(s.degrees_of_freedom for s in spreads)
        return sum(s.reduced_chi_square * s.degrees_of_freedom for s in spreads) / (
            total or math.nan
        )

    @property
    def absolute_error(self) -> tuple[float, float]:
        return error_range(np.array([fit.absolute_error for fit in self.groups.values()]))

    @cached_property
    def exports(self) -> dict[tuple[Any, ...], dict[str, Any]]:
        """Each group's export, with Python functions whose names differ."""
        names = export.identifiers(
            [f"_ {self.label(key)}".replace("-", " minus ") for key in self.groups]
        )
        pairs = zip(self.groups.items(), names, strict=True)
        return {key: fit.exported(f"_{name}") for (key, fit), name in pairs}

    @property
    def converged(self) -> bool:
        return all(fit.converged for fit in self.groups.values())

    @property
    def error_min_pct(self) -> float:
        return min(fit.error_min_pct for fit in self.groups.values())

    @property
    def error_max_pct(self) -> float:
        return max(fit.error_max_pct for fit in self.groups.values())

    @property
    def peak_error_pct(self) -> float:
        return max(fit.peak_error_pct for fit in self.groups.values())

    @property
    def cross_validated_error_pct(self) -> float:
        return float(np.max([fit.cross_validated_error_pct for fit in self.groups.values()]))

    @property
    def outliers(self) -> list[dict[str, Any]]:
        return [row for fit in self.groups.values() for row in fit.outliers]

    @property
    def warnings(self) -> list[str]:
        each = [
            f"{self.label(key)}: {text}"
            for key, fit in self.groups.items()
            for text in fit.warnings
        ]
        return [*self.notes, *each]

    def as_dict(self) -> dict[str, Any]:
        """As for one fit, with parameters named like "a[n=3]", and each fit under `groups`."""
        first = next(iter(self.groups.values()))
        shared = "error_min_pct error_max_pct cross_validated_error_pct converged warnings"
        shared += " solver reduced_chi_square absolute_error outliers"
        result: dict[str, Any] = {"model": first.model, "objective": first.objective}
        result |= {name: getattr(self, name) for name in shared.split()}
        flat = {
            part: {
                f"{name}[{self.label(key)}]": value
                for key, fit in self.groups.items()
                for name, value in getattr(fit, part).items()
            }
            for part in ("parameters", "stderr")
        }
        result["correlations"] = {
            f"{name}[{label}]": {f"{other}[{label}]": r for other, r in row.items()}
            for key, fit in self.groups.items()
            for label in [self.label(key)]
            for name, row in fit.correlations.items()
        }
        groups = [
            {"group": dict(zip(self.by, k, strict=True))} | f.as_dict()
            for k, f in self.groups.items()
        ]
        return (
            result
            | flat
            | {"digits": max(f.digits for f in self.groups.values()), "groups": groups}
        )
