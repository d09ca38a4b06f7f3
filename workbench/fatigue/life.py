"""How long a flaw lasts: one, each of a list, or a population."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from workbench.assessment.assess import CaseResult, first_case, listed_flaws, posed_once
from workbench.assessment.diagram import Flaws
from workbench.assessment.margins import Margins, critical_scale, leak_or_break, scale_limits
from workbench.assessment.posing import Posing
from workbench.assessment.sampling import Tally, sample_blocks
from workbench.assessment.verdict import case_notes, material_notes
from workbench.cases.batch import Batch
from workbench.cases.case import Case, CaseSource, load_case
from workbench.cases.columns import ColumnChoices
from workbench.cases.cycling import ENDS
from workbench.cases.growth import Growth, check_rate, read_growth
from workbench.core.arrays import Array, Index, Values, some_of
from workbench.core.errors import InputError
from workbench.core.findings import Finding, that_apply
from workbench.fatigue.integration import (
    COLLAPSE,
    ENDINGS,
    FRACTURE,
    RANGE,
    STEP,
    DrivingForce,
    Lives,
    grow,
    stated_ends,
)
from workbench.materials.growth import Fitted, Hydrogen
from workbench.model.body import (
    Body,
)
from workbench.model.naming import Inputs
from workbench.model.solution import loading_of
from workbench.reading.table import Table

HOURS_A_YEAR = 8766
QUANTILES = (0.001, 0.01, 0.05, 0.5, 0.95, 0.99)
MAX_LIVES = 10_000_000
_BAND_LIVES = 400
_LARGEST_ARRAY = 400_000  # kinds of cycle times cases, in one go
Progress = Callable[[int, int], None]


@dataclass(frozen=True, repr=False, eq=False)
class Life(CaseResult):
    """The results by name. `cycles` is infinite for a crack that does not grow."""

    _band: Sequence[tuple[Array, Array]] = field(kw_only=True, default=())  # lives and depths


def _check_case(case: Case, growth: Growth) -> None:
    cycling, sizes = case.cycling, case.solution.sizes
    if growth.steady and (cycling.loads or cycling.per_year or cycling.service_cycles):
        raise InputError(
            "This law is for a steady load: [cycling] takes only shape, a size and service_years."
        )
    if not (growth.steady or cycling.loads):
        name = case.solution.loads[0]
        raise InputError(
            f"A life needs [cycling]: {name} = [least, greatest], blocks, or a history."
        )
    if cycling.service_years and (
        cycling.service_cycles or not (growth.steady or cycling.per_year)
    ):
        raise InputError("service_years needs per_year, and stands in place of service_cycles.")
    lengths = {"a" if name == "a" else "c" for name in sizes}
    if strange := {key[0] for key in cycling.until} - lengths:
        raise InputError(
            f"{case.solution.name} has no size {min(strange)}; use until_{min(lengths)}."
        )


def _a_year(case: Case, growth: Growth) -> float | None:
    """Cycles, or hours. `per_year` counts whole repeats of blocks or of a history."""
    per_year = case.cycling.per_year
    return HOURS_A_YEAR if growth.steady else per_year and per_year * case.cycling.counts.sum()


def _service(case: Case, growth: Growth) -> float | None:
    years = case.cycling.service_years
    return years * (_a_year(case, growth) or 0) if years else case.cycling.service_cycles


def driving_force(case: Case, growth: Growth, posing: Posing, inputs: Inputs) -> DrivingForce:
    """`inputs` are those of the cases in `posing.flaws`. Partial factors on load apply here too."""
    cycling, anchor, flaws = case.cycling, posing.stress_written_for, posing.flaws
    factor, nothing = inputs.get("load_factor", 1.0), dict.fromkeys(case.solution.loads, 0.0)
    steady = loading_of(anchor, inputs | dict.fromkeys(cycling.loads, 0.0)).scaled(factor)
    alone = {"ends": inputs.get("ends")} | nothing
    return DrivingForce(
        law=growth.law(inputs),
        steady=replace(steady, secondary=flaws.loading.secondary),
        cycled=[loading_of(anchor, alone | {load: 1.0}) for load in cycling.loads],
        ends=[
            factor
            * (
                cycling.sequence[load][..., None]
                if cycling.sequence
                else np.array(np.broadcast_arrays(*(inputs[f"{load}_{end}"] for end in ENDS)))[
                    :, None
                ]
            )
            for load in cycling.loads
        ],
        shares=tuple(cycling.counts / cycling.counts.sum()),
        constant_shape=cycling.constant_shape,
        until=stated_ends(flaws.body, cycling.until),
    )


def _in_sequence(case: Case, drive: DrivingForce, body: Body, cycles: Array) -> Array:
    """Lives at the mean rate, corrected for the order of the cycles within the last repeat.

    A history's order is lost in counting, so its most harmful cycles are taken to come first.
    """
    counts = case.cycling.counts
    if len(counts) == 1:
        return cycles
    harm = np.broadcast_to(drive.rates(body)[:, 0], (len(counts), len(cycles)))
    counted = np.broadcast_to(counts[:, None], harm.shape)
    if not case.cycling.in_order:
        order = np.argsort(-harm / counted, axis=0, kind="stable")
        harm, counted = (np.take_along_axis(values, order, axis=0) for values in (harm, counted))
    harm = harm / harm.sum(axis=0)
    repeats, rest = np.divmod(cycles / counts.sum(), 1)
    done = np.clip(np.nan_to_num((rest - (np.cumsum(harm, axis=0) - harm)) / harm), 0, 1)
    corrected = repeats * counts.sum() + (done * counted).sum(axis=0)
    return np.where(np.isfinite(corrected) & (cycles > 0), corrected, cycles)


def lives_of(
    case: Case, flaws: Flaws, drive: DrivingForce, *, step: float = STEP, keep_path: bool = False
) -> Lives:
    flaws = flaws.with_body(flaws.body.for_growth())
    width, parts = max(1, _LARGEST_ARRAY // len(drive.shares)), []
    for first in range(0, flaws.count, width):
        cases = np.arange(first, min(first + width, flaws.count))
        some, driving = replace(some_of(flaws, cases), count=len(cases)), some_of(drive, cases)
        parts.append(grow(some, driving, step, keep_path))
        parts[-1].cycles = _in_sequence(case, driving, some.body, parts[-1].cycles)
    cycles, sizes, ending = (
        np.concatenate([getattr(part, name) for part in parts], axis=-1)
        for name in ("cycles", "sizes", "ending")
    )
    return Lives(cycles, sizes, ending, path=parts[0].path)


def _law_cautions(drive: DrivingForce, first: Body, last: Body, flaws: Flaws) -> list[Finding]:
    law, found = drive.law, []
    if isinstance(law, Fitted):
        (spans, ratios), (later, _) = drive.ranges(first), drive.ranges(last)
        least, most = spans.max(axis=0).min(axis=0), np.maximum(spans, later).max(axis=(0, 1))
        text = (
            "ΔK runs from {:.3g} to {:.3g} MPa√m, past the {:.3g} to {:.3g} that were measured; "
            "the fitted law is extrapolated there."
        )
        found.append(
            Finding(
                (least < law.measured[0]) | (most > law.measured[1]),
                text,
                [least, most, *law.measured],
            )
        )
        if law.measured_R is not None:
            R = ratios.max(axis=(0, 1))
            text = "R reaches {:.2f}, above the {:.2f} that was measured."
            found.append(Finding(law.measured_R[1] + 0.01 < R, text, [R, law.measured_R[1]]))
    if isinstance(law, Hydrogen):
        found.append(
            Finding(
                True,
                "The hydrogen law is for ferritic steel; the toughness must be that in hydrogen "
                "too.",
            )
        )
    for stress in flaws.loading.stresses:
        text = (
            "The stress was given to a depth of {:.4g} mm; the crack carries it on to {:.4g} mm, "
            "where it may not hold."
        )
        found.append(
            Finding(last.depth > stress.known_to * (1 + 1e-5), text, [stress.known_to, last.depth])
        )
    return found


def outcomes(
    case: Case, growth: Growth, flaws: Flaws, drive: DrivingForce, lives: Lives
) -> Margins:
    """The named results of some lives, and what must be said with them."""
    ending, first = np.array(ENDINGS)[lives.ending], flaws.body.for_growth()
    last, nothing = first.grown_to(*lives.sizes), np.full(flaws.count, np.nan)
    sizes = dict(
        zip(["a" if name == "a" else "c" for name in last.SIZES], lives.sizes, strict=True)
    )
    results = {"cycles": nothing} | {"hours" if growth.steady else "cycles": lives.cycles}
    if a_year := _a_year(case, growth):
        results["years"] = lives.cycles / a_year
    if case.cycling.sequence:
        results["repeats"] = lives.cycles / case.cycling.counts.sum()
    results |= {"ended_by": ending, "lower_bound": ending == RANGE}
    results |= {f"final_{name}": sizes.get(name, nothing) for name in "ac"}
    fails = np.isin(ending, [FRACTURE, COLLAPSE])
    unjudged = np.where(fails, "break", "leak") if last.TEARS else flaws.each("unknown")
    results["leak_or_break"] = leak_or_break(flaws.with_body(last), with_reserve=False).results.get(
        "leak_or_break", unjudged
    )
    if service := _service(case, growth):
        results["lasts_service"] = lives.cycles >= service
    findings = [
        Finding(
            fails & (lives.cycles == 0), "The flaw is not acceptable as it is, so it has no life."
        ),
        Finding(
            ending == RANGE,
            "The crack reaches the edge of the solution's range while still acceptable, so this "
            "life is a lower bound.",
        ),
        Finding(
            np.isinf(lives.cycles),
            "The crack does not grow, or stops. A slightly larger crack or load may grow: check "
            "the margin to the threshold.",
        ),
        *_law_cautions(drive, first, last, flaws),
        *flaws.body.cautions(flaws.loading),
        *(caution for stress in flaws.loading.stresses for caution in stress.cautions(last.depth)),
        *material_notes(flaws),
    ]
    return Margins(results, that_apply(findings))


def _history(flaws: Flaws, drive: DrivingForce, lives: Lives, clock: str) -> list[dict[str, float]]:
    """The crack after each step, with its worst point on the diagram."""
    steps = [*lives.path, (lives.cycles, lives.sizes)]
    cycles, sizes = (np.concatenate(part, axis=-1) for part in zip(*steps, strict=True))
    kept = np.append(True, np.diff(sizes, axis=1).any(axis=0)) & np.isfinite(cycles)
    cycles, sizes = np.minimum(cycles[kept], lives.cycles), sizes[:, kept]
    along = replace(flaws, body=flaws.body.for_growth().grown_to(*sizes), count=len(cycles))
    worst = along.fracture(along.acting).argmax(axis=0), np.arange(len(cycles))
    shape = (len(along.K), len(cycles))
    spans, ratios = np.broadcast_arrays(*drive.ranges(along.body))
    largest = spans[:, 0].argmax(axis=0), 0, worst[1]
    columns = {clock: cycles} | dict(
        zip(["a" if n == "a" else "c" for n in along.body.SIZES], sizes, strict=True)
    )
    columns |= {"K": along.acting * along.K.max(axis=0), "dK": spans[largest], "R": ratios[largest]}
    columns |= {
        k: np.broadcast_to(v, shape)[worst]
        for k, v in (("Lr", along.acting * along.Lr), ("Kr", along.Kr(along.acting)))
    }
    return [
        dict(zip(columns, map(float, row), strict=True))
        for row in zip(*columns.values(), strict=True)
    ]


def _largest_that_lasts(
    case: Case, flaws: Flaws, drive: DrivingForce, service: float
) -> float | None:
    """The factor on this flaw's size, at its shape, below which every flaw lasts the service."""
    low, high = (float(limit[0]) for limit in scale_limits(flaws))
    critical, found = critical_scale(flaws)
    high = float(critical[0]) if found[0] else high
    for _ in range(3):
        scales = np.geomspace(low, high, 16)
        trials = replace(flaws, body=flaws.body.scaled(scales), count=len(scales))
        lasts = lives_of(case, trials, drive).cycles >= service
        if not lasts[0] or lasts.all():
            return high if lasts[0] else None
        low, high = scales[lasts.argmin() - 1], scales[lasts.argmin()]
    return float(low)


def _population(
    case: Case, growth: Growth, median: Posing, extrapolate: bool, progress: Progress | None
) -> tuple[dict[str, Any], Sequence[str], Sequence[tuple[Array, Array]]]:
    """A sample that cannot be judged has no life, and one that leaves the range ends there."""
    if case.samples > MAX_LIVES:
        raise InputError(f"A life takes at most {MAX_LIVES:,} samples, not {case.samples:,}.")
    tally, lives, bounded, band = Tally(case), [], [], list[tuple[Array, Array]]()
    for block in sample_blocks(case, median, extrapolate):
        cycles, lower_bound = np.zeros(len(block.judged)), ~block.judged
        if block.judged.any():
            inputs = {k: some_of(v, block.judged) for k, v in block.posing.inputs.items()}
            anchor = some_of(block.posing.stress_written_for, block.judged)
            drive = driving_force(
                case, growth, replace(block.posing, stress_written_for=anchor), inputs
            )
            found = lives_of(case, block.flaws, drive, keep_path=not band)
            cycles[block.judged], lower_bound[block.judged] = (
                found.cycles,
                found.ending == ENDINGS.index(RANGE),
            )
            tally.add(
                block, np.ones(len(found.cycles), bool), -np.log(np.clip(found.cycles, 1, 1e15))
            )
            band = band or [(n[:_BAND_LIVES], sizes[0, :_BAND_LIVES]) for n, sizes in found.path]
        lives.append(cycles)
        bounded.append(lower_bound)
        if progress:
            progress(sum(map(len, lives)), case.samples)
    cycles, lower_bound = np.concatenate(lives), np.concatenate(bounded)
    clock, ordered = "hours" if growth.steady else "cycles", np.sort(cycles)
    results: dict[str, Any] = {
        f"{clock}_quantiles": {
            f"{q:g}": float(np.quantile(ordered, q, method="lower")) for q in QUANTILES
        }
    }
    finite = ordered[np.isfinite(ordered) & (ordered > 0)]
    marks = np.unique(np.geomspace(finite[0], finite[-1], 40)) if finite.size else np.zeros(1)
    failed = np.searchsorted(ordered, marks, side="right") / len(ordered)
    results["failure_curve"] = [
        {clock: n, "probability": p} for n, p in zip(marks.tolist(), failed.tolist(), strict=True)
    ]
    failures, unjudged = None, case.samples - tally.assessed
    if service := _service(case, growth):
        failures = int(((cycles < service) & ~lower_bound).sum())
        results |= tally.probability(
            failures, int(((cycles < service) & lower_bound).sum()) - unjudged
        )
    results |= tally.results() | {"samples_lower_bound": int(lower_bound.sum()) - unjudged}
    notes = [*tally.notes(failures)]
    if count := results["samples_lower_bound"]:
        notes.append(
            f"{count} of {case.samples} lives end at the edge of the range, and count as ending "
            "there."
        )
    return results, notes, band


@np.errstate(all="ignore")
def life_of(
    case: Case, extrapolate: bool = False, progress: Progress | None = None, step: float = STEP
) -> Life:
    growth = read_growth(case)
    _check_case(case, growth)
    posing, notes = posed_once(case, extrapolate)
    check_rate(growth, posing.inputs)
    flaws, drive = posing.flaws, driving_force(case, growth, posing, posing.inputs)
    lives = lives_of(case, flaws, drive, step=step, keep_path=True)
    found, clock = (
        outcomes(case, growth, flaws, drive, lives),
        "hours" if growth.steady else "cycles",
    )
    results: dict[str, Any] = {
        "solution": case.solution.name,
        "law": growth.text,
        "curve": flaws.curve,
    }
    results |= {"extrapolated": bool(notes)} | first_case(
        found.results, ["cycles", "final_a", "final_c"]
    )
    if service := _service(case, growth):
        scale: Values | None = _largest_that_lasts(case, flaws, drive, service)
        unfactored = case.solution.pose(posing.inputs).body
        for name, length in zip(unfactored.SIZES, unfactored.extent, strict=True):
            results[f"largest_{'a' if name == 'a' else 'c'}"] = scale and float(
                scale * np.ravel(length)[0]
            )
        notes += ["No flaw of this shape within the solution's range lasts the service."] * (
            scale is None
        )
    results["history"] = _history(flaws, drive, lives, clock)
    band: Sequence[tuple[Array, Array]] = ()
    if case.given.uncertain:
        sampled, sampling_notes, band = _population(case, growth, posing, extrapolate, progress)
        results, notes = results | sampled, [*notes, *sampling_notes]
    notes += (
        [finding.about(0, (1,)) for finding in found.findings] + growth.notes + case_notes(case)
    )
    return Life(results, list(dict.fromkeys(notes)), _case=case, _posing=posing, _band=band)


def life(case: CaseSource, *, extrapolate: bool = False) -> Life:
    """The remaining life of the flaw of a case file, or of a mapping with the same content.

    >>> result = life({
    ...     "solution": "plate-through",
    ...     "component": {"t": 10, "c": 1},
    ...     "material": {"E": "200 GPa", "sigma_y": 400, "sigma_u": 600, "K_mat": 100},
    ...     "cycling": {"membrane": [0, 100], "until_c": 4},
    ...     "growth": {"law": "paris", "C": 1e-8, "m": 3},
    ... })
    >>> round(result.cycles, -2), result.ended_by
    (567900.0, 'size')
    """
    return life_of(load_case(case), extrapolate)


@np.errstate(all="ignore")
def life_table(
    case: Case, table: Table, extrapolate: bool = False, choices: ColumnChoices | None = None
) -> pd.DataFrame:
    """The refused rows, then the shortest life first. The index is a row's place in the list."""
    growth, given = read_growth(case), case.given
    _check_case(case, growth)
    cycled = [
        f"{load}_{end}" for load in case.cycling.loads for end in ENDS if not case.cycling.sequence
    ]
    names = [
        *case.input_names,
        *cycled,
        *(name for name in given.values if name.startswith("growth_")),
    ]
    batch = Batch(
        table, case.solution, names, given.values, given.units, choices or ColumnChoices()
    )
    if twice := [load for load in case.cycling.loads if load in batch.columns]:
        raise InputError(
            f"{twice[0]} cycles, so one column of it cannot say how; name the columns "
            f"{twice[0]}_least and {twice[0]}_greatest."
        )

    def judge(rows: Index, posing: Posing) -> None:
        check_rate(growth, posing.inputs)
        drive = driving_force(case, growth, posing, posing.inputs)
        found = outcomes(case, growth, posing.flaws, drive, lives_of(case, posing.flaws, drive))
        batch.store(rows, found.results)
        batch.warn(rows, found.findings)
        batch.notes += [note for note in growth.notes if note not in batch.notes]

    flaws, clock = (
        listed_flaws(case, batch, extrapolate, judge),
        "hours" if growth.steady else "cycles",
    )
    return flaws.sort_values(clock, na_position="first", kind="stable") if clock in flaws else flaws


def life_cases(
    case: CaseSource,
    flaws: pd.DataFrame,
    *,
    extrapolate: bool = False,
    columns: Mapping[str, str] | None = None,
    labels: Sequence[str] = (),
) -> pd.DataFrame:
    """The life of each row of `flaws`, shortest first; as for `assess_cases`."""
    return life_table(
        load_case(case), Table.of(flaws), extrapolate, ColumnChoices(columns or {}, labels)
    )
