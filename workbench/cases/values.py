"""The numbers of a case file, gathered in standard units with a record of how each was typed."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from workbench.cases.distributions import Distribution, distribution
from workbench.core.units import is_per_cent, is_us_customary, quantity, unit_of
from workbench.model.glossary import INPUTS
from workbench.model.naming import Inputs


def typed_unit(value: Any) -> str:
    """The unit of a value, or the first one within a distribution."""
    parts = value.values() if isinstance(value, Mapping) else [value]
    return next(filter(None, map(unit_of, parts)), "")


@dataclass
class CaseValues:
    """An uncertain input stands in `values` at its median."""

    values: Inputs = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    as_given: dict[str, str] = field(default_factory=dict)
    uncertain: dict[str, Distribution] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def add(self, name: str, value: Any) -> None:
        """A number, text with a unit, or a distribution."""
        unit = typed_unit(value)
        name = "a_t" if name == "a" and is_per_cent(unit) else name
        self.units[name] = unit
        if isinstance(value, Mapping):
            sizes = {
                k: v
                for k, v in value.items()
                if k not in ("distribution", "cov", "shape") and v != 0
            }
            if unit not in ("", INPUTS[name].unit) and (
                bare := [k for k in sizes if not unit_of(sizes[k])]
            ):
                self.notes.append(
                    f"{name}.{bare[0]} has no unit, so it is in {INPUTS[name].unit} and not in "
                    f"{unit}."
                )
            self.uncertain[name] = spread = distribution(name, INPUTS[name].unit, value)
            self.values[name], self.as_given[name] = spread.median, spread.text
        else:
            self.values[name], self.as_given[name] = (
                quantity(value, INPUTS[name].unit, name),
                str(value),
            )

    @property
    def in_us_units(self) -> bool:
        return any(map(is_us_customary, self.units.values()))

    def bare_among_us_units(self) -> list[str]:
        """The values without a unit, where another of their kind has a US one."""
        kinds = {INPUTS[name].unit for name, unit in self.units.items() if is_us_customary(unit)}
        kinds |= {"MPa√m", "N/mm", "N", "N*mm"} if {"mm", "MPa"} <= kinds else set()
        bare = [name for name, unit in self.units.items() if not unit and self.values.get(name)]
        return [name for name in bare if INPUTS[name].unit in kinds]
