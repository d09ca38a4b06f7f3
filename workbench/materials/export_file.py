"""Finding engineering stress (MPa) and strain among the columns of a test machine's export."""

import re
from dataclasses import dataclass, field

import numpy as np

from workbench.core.arrays import Array
from workbench.core.errors import InputError
from workbench.core.units import conversion, fits, is_us_customary, quantity, unit_of
from workbench.materials.stated_sizes import against_area, against_gauge_length
from workbench.reading.table import Table, split_unit

_TRUE_CURVE = (
    r"(?i)\b(true|wahre?|flow)\W*(stress|strain|curve|spannung|dehnung|true|wahr)|^\W*true\W*$"
)
_NO_TITLE = (  # but a setting, or a result
    r"(?i)(true|wahre?) \w+ (control|rate|(at|bei) (break|fracture|rupture|yield|max|peak|bruch))"
)
_PLAINLY_TRUE = r"true|wahr|vrai|verdader|cauchy"
_TRUE = (
    rf"{_PLAINLY_TRUE}|hencky|logarithm|^t\. ?s|(sigma|σ|stress)_?t(?![a-z])"
    r"|(?<![a-z])(real|r[ée]elle|flow|log|natural)(?![a-z])"
)
_STRESS = r"stress|spannung|contrainte|sigma|σ|^s$"
_FORCE = r"load|force|kraft|^[fp]$"
_STRAIN = r"strain|dehnung|d[ée]formation|^eps|ε|^e$|elongation|extensometer"
# Instron's "Strain 1", Zwick's "Standard travel" and MTS's "Extensometer"; then their names for the
# machine's own movement, and for a strain worked out from it.
_EXTENSOMETER = r"extensomet|strain ?\d|standard ?(travel|weg)|feindehn|clip|\bave\b|video|ga[u]?ge"
_CROSSHEAD = (
    r"crosshead|traverse|stroke|position|actuator|nomin(al|elle) |grip|\((extension|displacement)\)"
)
_TRAVEL = r"displacement|extension|travel|weg|crosshead|traverse|stroke|position|actuator"
_PLASTIC_SYMBOL = r"^(e|eps|ε)_?pl?\b|peeq"
_ASIDE = rf"plastic|{_PLASTIC_SYMBOL}|lateral|transverse|rate|time|width|diameter"
_PLASTIC = rf"^(?!.*(total|elast)).*plast|{_PLASTIC_SYMBOL}"
_TOTAL_STRAIN = (
    "A tensile test needs the total strain: add stress/E to a plastic strain, or fit a flow curve "
    "with `fit --model voce`."
)
_STIFFEST = 450e3  # MPa: tungsten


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
    stress_column: str
    strain_column: str
    from_travel: bool
    warnings: list[str] = field(default_factory=list)


def positive(value: float | str, unit: str, name: str) -> float:
    number = quantity(value, unit, name)
    if number <= 0:
        raise InputError(f"{name} must be above 0, not {number:g}.")
    return number


def _has_unit(table: Table, column: str, target: str) -> bool:
    return fits(table.units.get(column, ""), target)


def _numeric(table: Table) -> list[str]:
    return [c for c in table.frame if table.is_numeric(c) and not re.search(_ASIDE, c, re.I)]


def _find(table: Table, words: str, unit: str = "") -> str | None:
    """The first column so named, engineering values before true ones; else the one in that unit."""
    numeric = _numeric(table)
    named = [c for c in numeric if re.search(words, split_unit(c)[0], re.I)]
    found = named or [c for c in numeric if unit and _has_unit(table, c, unit)]
    unnumbered = [re.sub(r"[\W\d_]+|\b[A-Z]\b", "", split_unit(c)[0]) for c in found]
    alike = [c for c, name in zip(found, unnumbered, strict=True) if unnumbered.count(name) > 1]
    if len({table.units.get(c) for c in alike}) < len(alike):  # and not one test in two units
        raise InputError(
            f"{table.name} seems to hold several tests: {' and '.join(alike[:2])}. Name one with "
            "--stress-column or --force-column, and its --strain-column."
        )
    return min(
        found, key=lambda c: (_is_true(c), not (unit and _has_unit(table, c, unit))), default=None
    )


def _is_true(column: str) -> bool:
    return bool(re.search(_TRUE, column, re.I))


def _against_rivals(table: Table, column: str, words: str, unit: str) -> list[str]:
    """Of a raw and a corrected load, say. The first stands only if it is the lowest."""

    def peak(name: str) -> float:
        own = table.units[name] if _has_unit(table, name, unit) else ""
        own = own or (table.units[column] if _has_unit(table, column, unit) else unit)
        return float(np.fmax.reduce(table.numbers(name), initial=0)) * conversion(own, unit, name)

    is_named = re.search(words, split_unit(column)[0], re.I)
    rivals = {
        name: peak(name) / (peak(column) or 1)
        for name in _numeric(table)
        if _has_unit(table, name, unit)
        or (not table.units.get(name) and re.search(words, name, re.I))
        if re.search(words, split_unit(name)[0], re.I) or not is_named
        if not re.search(r"(?i)shear|fit|model|\bline\b", name)
        if _is_true(name) == _is_true(column) and table.frame[name].nunique() > 2
    }
    option = f"--{'stress' if unit == 'MPa' else 'force'}-column"
    if lower := [name for name, share in rivals.items() if 0.4 < share < 0.995]:
        raise InputError(f"{column} and {lower[0]} differ. Name the right one with {option}.")
    higher = [name for name, share in rivals.items() if 1.005 < share < 2.5]
    return [f"{column} was taken, and not the higher {c}; {option} picks that." for c in higher[:1]]


def _stress(table: Table, options: TensileOptions, notes: list[str]) -> tuple[str, Array]:
    named = options.stress_column, options.force_column
    column, force = (name and table.column(name) for name in named)
    if not any(named):
        column = _find(table, _STRESS, "MPa")
        force = None if column else _find(table, _FORCE, "N")
        if chosen := column or force:
            notes += _against_rivals(
                table, chosen, *((_STRESS, "MPa") if column else (_FORCE, "N"))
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
    if is_us_customary(unit) and not unit_of(options.area):
        notes.append(f"{force} is in {unit}, but the area has no unit, so is in mm².")
    area = positive(options.area, "mm^2", "area")
    notes += against_area(table, area)
    return force, table.numbers(force) * conversion(unit, "N", force) / area


def _strain_in(table: Table, column: str, options: TensileOptions, notes: list[str]) -> Array:
    values, unit = table.numbers(column), options.strain_unit or table.units.get(column, "")
    unit = {
        "fraction": "1",
        "-": "1",
        "percent": "%",
        "µε": "ppm",
        "με": "ppm",
        "microstrain": "ppm",
    }.get(unit, unit)
    unit = (
        "" if re.fullmatch(r"(?i)strain ?\d|extension|displacement|true|eng\w*\.?", unit) else unit
    )
    is_travel = (
        not unit and re.search(_TRAVEL, column, re.I) and not re.search(_STRAIN, column, re.I)
    )
    if is_travel or unit in ("mm", "in", "inch", "m", "cm", "um", "µm", "μm"):
        if options.gauge_length is None:
            raise InputError(f"{column} is a length, so strain needs --gauge-length in mm.")
        if is_us_customary(unit) and not unit_of(options.gauge_length):
            notes.append(f"{column} is in {unit}, but the gauge length has no unit, so is in mm.")
        if not unit:
            notes.append(f"{column} has no unit and was read as mm; --strain-unit overrides that.")
        length = positive(options.gauge_length, "mm", "gauge length")
        notes += against_gauge_length(table, length)
        return values * conversion(unit or "mm", "mm", column) / length
    if not unit and (np.nanmax(values) > 1.5 or re.search(r"%|percent|pct", column, re.I)):
        notes.append(f"{column} was read as per cent; --strain-unit fraction overrides that.")
        unit = "%"
    return values * conversion(unit, "1", column)


def _stiffness(stress: Array, strain: Array) -> float:
    """A rough E, to tell an extensometer from the crosshead; 0 where none can be right."""
    early = (np.fmax.accumulate(stress) < 0.4 * np.nanmax(stress)) & np.isfinite(strain + stress)
    if early.sum() < 2 or not np.ptp(stress[early]):
        return 0.0
    compliance = np.polyfit(stress[early], strain[early], 1)[0]
    return float(1 / compliance) if compliance > 1 / _STIFFEST else 0.0


def _strain(
    table: Table, options: TensileOptions, beside: str, stress: Array, notes: list[str]
) -> tuple[str, Array]:
    """The named column; else the extensometer, by its name or by giving the higher modulus."""
    if options.strain_column:
        column = table.column(options.strain_column)
        if re.search(_PLASTIC, column, re.I):
            raise InputError(f"{column} lacks the elastic part. {_TOTAL_STRAIN}")
        return column, _strain_in(table, column, options, notes)
    numeric = _numeric(table)
    found = [c for c in numeric if re.search(f"{_STRAIN}|{_TRAVEL}|{_EXTENSOMETER}", c, re.I)]
    found += [c for c in numeric if c not in found and re.search(_STRAIN, split_unit(c)[0], re.I)]
    found += [
        c for c in numeric if c not in found and any(_has_unit(table, c, u) for u in ("1", "mm"))
    ]
    found = [c for c in found if table.frame[c].nunique() > 2]
    if not found:
        raise InputError(
            f"{table.name} has no column of plain numbers for strain among "
            f"{', '.join(table.frame.columns)}; name it with --strain-column."
            + f" {_TOTAL_STRAIN}"
            * any(re.search(_PLASTIC, c, re.I) for c in table.frame)
        )
    others = [c for c in found if not re.search(_CROSSHEAD, c, re.I)]
    best = [c for c in others if re.search(_EXTENSOMETER, c, re.I)] or others or found
    best = [c for c in best if not _is_true(c)] or best
    if (mine := re.findall(r"\d+", split_unit(beside)[0])) and len(best) > 1:  # of one test
        best = [c for c in best if re.findall(r"\d+", split_unit(c)[0]) == mine] or best
    readings: dict[str, tuple[Array, list[str]]] = {}
    for column in best:
        try:
            remarks: list[str] = []
            readings[column] = _strain_in(table, column, options, remarks), remarks
        except InputError:  # such as a length with no gauge length, beside a ready strain
            if column == best[-1] and not readings:
                raise
    stiffness = {column: _stiffness(stress, strain) for column, (strain, _) in readings.items()}
    column = next(c for c in readings if stiffness[c] >= 0.98 * max(stiffness.values()))
    notes += readings[column][1]
    if len(found) > 1:
        why = "it gives the highest modulus" if len(readings) > 1 else "by its name"
        notes.append(f"The strain is from {column} ({why}); --strain-column picks another.")
    return column, readings[column][0]


def read_record(table: Table, options: TensileOptions) -> Record:
    notes = list(table.notes)
    stress_column, stress = _stress(table, options, notes)
    strain_column, strain = _strain(table, options, stress_column, stress, notes)
    true_strain, true_stress = (_is_true(column) for column in (strain_column, stress_column))
    titles = [re.sub(_NO_TITLE, "", text) for _, text in table.skipped]
    around = [text.replace("_", " ") for text in (*titles, *table.groups.values())]
    is_force = not (
        re.search(_STRESS, stress_column, re.I) or _has_unit(table, stress_column, "MPa")
    )
    beside_true = any(_is_true(c) and re.search(_STRESS, c, re.I) for c in table.frame)
    is_plain = (
        true_stress or is_force or beside_true or re.search(r"(?i)eng|nominal|tech", stress_column)
    )
    if not is_plain and (true_strain or any(re.search(_TRUE_CURVE, text) for text in around)):
        notes.append(
            f"The file speaks of true values, so {stress_column} was taken as a true stress, which "
            "is the safe side. If it is not, head it engineering stress."
        )
        true_stress = True
        true_strain = not re.search(r"(?i)eng|nominal|tech", strain_column)
    elif true_stress and not re.search(_PLAINLY_TRUE, stress_column, re.I):
        notes.append(
            f"{stress_column} was taken as a true stress, which is the safe side. If it is not, "
            "head it engineering stress."
        )
    if true_strain:
        strain = np.expm1(strain)
    if true_stress:
        stress = stress / (1 + strain)
    rows, dropped = table.complete_rows([stress_column, *[strain_column] * true_stress])
    from_travel = bool(re.search(_CROSSHEAD, strain_column, re.I))
    columns = stress_column, strain_column
    return Record(stress[rows], strain[rows], *columns, from_travel, notes + dropped)
