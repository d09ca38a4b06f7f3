"""Results in the units that the user typed."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from workbench.core.blocks import shown
from workbench.core.units import CELSIUS, fits, is_us_customary, scale
from workbench.model.glossary import INPUTS

_US = {"mm": "in", "MPa": "ksi", "MPa√m": "ksi√in", "N": "kip", "N*mm": "kip*ft", "N/mm": "lbf/in"}
# Stresses, moduli and pressures share a dimension, but nobody quotes one in another's unit.
_NOT_STRESSES = ("E", "weld_E", "Ap", "CTOD")


@dataclass(frozen=True)
class OwnUnits:
    """`typed` gives the unit of each input as the user wrote it, or "" for none."""

    typed: Mapping[str, str]

    def unit(self, standard: str, *like: str) -> str:
        """That of the first input in `like` that was given, else of another of the same kind."""
        if standard in ("1", CELSIUS, "deg"):
            return standard * (standard != "1")
        same_kind = [
            name
            for name, unit in self.typed.items()
            if unit and name in INPUTS and INPUTS[name].unit == standard
            if not (name.startswith(_NOT_STRESSES) or "pressure" in name)
        ]
        for name in (*like, *(f"{name}_greatest" for name in like), *same_kind):
            if name in self.typed and fits(self.typed[name] or standard, standard):
                return self.typed[name] or standard
        lengths = [
            self.typed[name] for name in self.typed if name in INPUTS and INPUTS[name].unit == "mm"
        ]
        return _US.get(standard, standard) if any(map(is_us_customary, lengths)) else standard

    def number(self, value: Any, standard: str, *like: str) -> Any:
        unit = self.unit(standard, *like)
        if value is None or unit in ("", standard):
            return value
        factor, shift = scale(unit, standard, "a result")
        return (value - shift) / factor

    def text(self, value: Any, standard: str, *like: str, digits: int = 4) -> str:
        """
        >>> OwnUnits({"moment": "kN*m"}).text(276743533, "N*mm", "moment")
        '276.7 kN·m'
        """
        unit = self.unit(standard, *like).replace("**", "^").replace("*", "·")
        return f"{shown(self.number(value, standard, *like), digits)} {unit}".strip()
