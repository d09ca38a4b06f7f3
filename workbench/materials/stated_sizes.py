"""A specimen's sizes, which a test machine often writes above its columns."""

import math
import re

from workbench.core.units import conversion, fits
from workbench.reading.table import Table

_BEFORE = r"(?:(?:specimen|initial|original|extensometer|gau?ge|cross.?sec\w*) )*"
_AFTERWARDS = r"(?i)after|final|fracture|break|reduction|nach"


def _stated(table: Table, words: str, unit: str) -> float | None:
    form = (
        rf"(?i)^\W*{_BEFORE}(?:{words})\b[^\d(\[]*(?:[(\[](.*?)[)\]])?\W*?(\d+(?:[.,]\d+)?)\W*(.*)"
    )
    for _, text in table.skipped:
        if (found := re.match(form, text[:200])) and not re.search(_AFTERWARDS, text):
            own = (found[1] or found[3]).strip(" \"'|,;()[]")
            if fits(own, unit):
                return float(found[2].replace(",", ".")) * conversion(own, unit, text)
    return None


def _against(stated: float | None, used: float, name: str, unit: str) -> list[str]:
    if stated is None or abs(stated - used) <= 0.01 * used:
        return []
    return [
        f"The file gives the {name} as {stated:.4g} {unit}, but {used:.4g} {unit} was given, and "
        "used."
    ]


def against_area(table: Table, used: float) -> list[str]:
    area = _stated(table, r"area|cross.?sec\w*|querschnitt|[SA]0", "mm^2")
    width, thickness, diameter = (
        _stated(table, words, "mm") for words in ("width|b0", "thickness|a0", "diameter|d0")
    )
    if area is None and width and thickness:
        area = width * thickness
    elif area is None and diameter and not thickness:
        area = math.pi / 4 * diameter**2
    return _against(area, used, "area", "mm^2")


def against_gauge_length(table: Table, used: float) -> list[str]:
    stated = _stated(table, r"gau?ge length|messl[aä]e?nge|L[0e]", "mm")
    return _against(stated, used, "gauge length", "mm")
