"""Finding engineering stress (MPa) and strain among the columns of a test machine's export."""

import re
from dataclasses import dataclass, field

import numpy as np

from workbench.arrays import Array
from workbench.errors import InputError
from workbench.tables.table import Table, split_unit
from workbench.units import conversion, quantity

_STRESS = r"stress|spannung|contrainte|sigma|σ|^s$"
_FORCE = r"load|force|kraft|^[fp]$"
_STRAIN = r"strain|dehnung|d[ée]formation|^eps|ε|^e$|elongation|extensometer"
_TRAVEL = r"crosshead|traverse|displacement|extension|stroke|position|weg"
_ASIDE = r"plastic|lateral|transverse|rate|time"


@dataclass(frozen=True)
class TensileOptions:
    """What the file does not say. Sizes may carry units."""

    area: float | str | None = None
    gauge_length: float | str | None = None
    stress_unit: str | None = None
    force_unit: str | None = None
    strain_unit: str | None = None
    stress_column: str | None = None
    force_column: str | None = None
    strain_column: str | None = None
    modulus: float | str | None = None
    fit_range: tuple[float, float] | None = None  # of true plastic strain, in per cent


@dataclass
class Record:
    """The test in the order it was run. Strain is NaN where it was not measured."""

    stress: Array
    strain: Array
    from_travel: bool
    warnings: list[str] = field(default_factory=list)


def positive(value: float | str, unit: str, name: str) -> float:
    number = quantity(value, unit, name)
    if number <= 0:
        raise InputError(f"{name} must be above 0, not {number:g}.")
    return number


def _has_unit(table: Table, column: str, target: str) -> bool:
    try:
        return bool(table.units.get(column)) and conversion(table.units[column], target, column) > 0
    except InputError:
        return False


def _find(table: Table, words: str, unit: str = "") -> str | None:
    """The first column so named, engineering values before true ones; else the one in that unit."""
    numeric = [
        c for c in table.frame.columns if table.is_numeric(c) and not re.search(_ASIDE, c, re.I)
    ]
    named = [c for c in numeric if re.search(words, split_unit(c)[0], re.I)]
    found = named or [c for c in numeric if unit and _has_unit(table, c, unit)]
    return min(
        found, key=lambda c: (_is_true(c), not (unit and _has_unit(table, c, unit))), default=None
    )


def _is_true(column: str) -> bool:
    return bool(re.search(r"true|wahr", column, re.I))


def _stress(table: Table, options: TensileOptions, notes: list[str]) -> tuple[str, Array]:
    column = (
        table.column(options.stress_column)
        if options.stress_column
        else _find(table, _STRESS, "MPa")
    )
    force = (
        table.column(options.force_column) if options.force_column else _find(table, _FORCE, "N")
    )
    if force and _has_unit(table, force, "MPa"):
        column, force = column or force, None
    if column and not options.force_column:
        unit = options.stress_unit or table.units.get(column)
        if not unit:
            notes.append(f"{column} has no unit and was read as MPa; --stress-unit overrides that.")
        if options.area is not None:
            notes.append(
                f"The area was not used, as {column} is a stress; --force-column overrides that."
            )
        return column, table.numbers(column) * conversion(unit or "MPa", "MPa", column)
    if force is None:
        raise InputError(
            f"{table.name} has no column of plain numbers for stress or force among "
            f"{', '.join(table.frame.columns)}; "
            "name it with --stress-column or --force-column."
        )
    if options.area is None:
        raise InputError(
            f"{force} is a force, so the specimen's area is needed: give --area in mm²."
        )
    unit = options.force_unit or table.units.get(force)
    if not unit:
        raise InputError(f"The force {force} has no unit; give it with --force-unit, such as kN.")
    return force, table.numbers(force) * conversion(unit, "N", force) / positive(
        options.area, "mm^2", "area"
    )


def _strain(table: Table, options: TensileOptions, notes: list[str]) -> tuple[str, Array]:
    column = options.strain_column and table.column(options.strain_column)
    column = column or _find(table, _STRAIN, "1") or _find(table, _TRAVEL)
    if not column:
        raise InputError(
            f"{table.name} has no column of plain numbers for strain among "
            f"{', '.join(table.frame.columns)}; "
            "name it with --strain-column."
        )
    values, unit = table.numbers(column), options.strain_unit or table.units.get(column, "")
    unit = {
        "fraction": "1",
        "-": "1",
        "percent": "%",
        "µε": "ppm",
        "με": "ppm",
        "microstrain": "ppm",
    }.get(unit, unit)
    is_travel = (
        not unit and re.search(_TRAVEL, column, re.I) and not re.search(_STRAIN, column, re.I)
    )
    if is_travel or unit in ("mm", "in", "inch", "m", "cm", "um", "µm", "μm"):
        if options.gauge_length is None:
            raise InputError(f"{column} is a length, so strain needs --gauge-length in mm.")
        if not unit:
            notes.append(f"{column} has no unit and was read as mm; --strain-unit overrides that.")
        return column, values * conversion(unit or "mm", "mm", column) / positive(
            options.gauge_length, "mm", "gauge length"
        )
    if not unit and (np.nanmax(values) > 1.5 or re.search(r"%|percent|pct", column, re.I)):
        notes.append(f"{column} was read as per cent; --strain-unit fraction overrides that.")
        unit = "%"
    return column, values * conversion(unit, "1", column)


def read_record(table: Table, options: TensileOptions) -> Record:
    notes = list(table.notes)
    stress_column, stress = _stress(table, options, notes)
    strain_column, strain = _strain(table, options, notes)
    if _is_true(strain_column):
        strain = np.expm1(strain)
    if _is_true(stress_column):
        stress = stress / (1 + strain)
    rows, dropped = table.complete_rows([stress_column, *[strain_column] * _is_true(stress_column)])
    from_travel = bool(re.search(r"crosshead|traverse|stroke|position", strain_column, re.I))
    return Record(stress[rows], strain[rows], from_travel, notes + dropped)
