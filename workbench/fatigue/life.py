"""How long a flaw lasts."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from workbench.assessment.assess import admitted
from workbench.assessment.diagram import Flaws
from workbench.assessment.margins import Margins, critical_scale, leak_or_break, scale_limits
from workbench.assessment.other_readings import Measure, Outcome, weighed
from workbench.assessment.results import Result, shaped
from workbench.assessment.verdict import material_notes, of_method
from workbench.cases.case import CheckedCase, Setup
from workbench.cases.case_file import CaseSource, from_case
from workbench.cases.door import make_case
from workbench.core.arrays import Array, Mask
from workbench.core.findings import Finding, Remarks, texts, that_apply
from workbench.fatigue.integration import (
    COLLAPSE,
    ENDINGS,
    FRACTURE,
    RANGE,
    STEP,
    DrivingForce,
    K_ranges,
    Lives,
    lives_of,
)
from workbench.fatigue.population import Progress, population
from workbench.materials.growth import Fitted, Hydrogen
from workbench.model.body import Body

_MUCH_SHORTER = 0.9
_ALWAYS_LISTED = ("cycles", "final_a", "final_c")


@dataclass(frozen=True, repr=False, eq=False)
class Life(Result):
    """The results by name. `cycles` is infinite for a crack that does not grow."""

    _band: Sequence[tuple[Array, Array]] = field(kw_only=True, default=())  # lives and depths


def _law_cautions(drive: DrivingForce, first: Body, last: Body, flaws: Flaws) -> list[Finding]:
    law, found = drive.law, []
    if isinstance(law, Fitted):
        (spans, ratios), (later, _) = K_ranges(drive.cycling, first), K_ranges(drive.cycling, last)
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


def outcomes(flaws: Flaws, drive: DrivingForce, lives: Lives) -> Margins:
    """The named results of some lives, and what must be said with them."""
    ending, first = np.array(ENDINGS)[lives.ending], flaws.body.for_growth()
    last, nothing = first.grown_to(*lives.sizes), np.full(flaws.count, np.nan)
    sizes = {tip.length: size for tip, size in zip(last.TIPS, lives.sizes, strict=True)}
    cycling = drive.cycling
    results = dict.fromkeys(_ALWAYS_LISTED, nothing) | {cycling.clock: lives.cycles}
    if a_year := cycling.a_year:
        results["years"] = lives.cycles / a_year
    if cycling.is_sequence:
        results["repeats"] = lives.cycles / sum(cycling.counts)
    results |= {"ended_by": ending, "lower_bound": ending == RANGE}
    results |= {f"final_{name}": size for name, size in sizes.items()}
    fails = np.isin(ending, [FRACTURE, COLLAPSE])
    unjudged = np.where(fails, "break", "leak") if last.TEARS else flaws.each("unknown")
    results["leak_or_break"] = leak_or_break(flaws.with_body(last), with_reserve=False).results.get(
        "leak_or_break", unjudged
    )
    if service := cycling.service:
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


def _history(flaws: Flaws, drive: DrivingForce, lives: Lives) -> list[dict[str, float]]:
    """The crack after each step, with its worst point on the diagram."""
    steps = [*lives.path, (lives.cycles, lives.sizes)]
    cycles, sizes = (np.concatenate(part, axis=-1) for part in zip(*steps, strict=True))
    kept = np.append(True, np.diff(sizes, axis=1).any(axis=0)) & np.isfinite(cycles)
    cycles, sizes = np.minimum(cycles[kept], lives.cycles), sizes[:, kept]
    along = replace(flaws, body=flaws.body.for_growth().grown_to(*sizes), count=len(cycles))
    worst = along.fracture(along.acting).argmax(axis=0), np.arange(len(cycles))
    shape = (len(along.K), len(cycles))
    spans, ratios = np.broadcast_arrays(*K_ranges(drive.cycling, along.body))
    largest = spans[:, 0].argmax(axis=0), 0, worst[1]
    columns = {drive.cycling.clock: cycles}
    columns |= {tip.length: size for tip, size in zip(along.body.TIPS, sizes, strict=True)}
    columns |= {"K": along.acting * along.K.max(axis=0), "dK": spans[largest], "R": ratios[largest]}
    columns |= {
        k: np.broadcast_to(v, shape)[worst]
        for k, v in (("Lr", along.acting * along.Lr), ("Kr", along.Kr(along.acting)))
    }
    return [
        dict(zip(columns, map(float, row), strict=True))
        for row in zip(*columns.values(), strict=True)
    ]


def _largest_that_lasts(flaws: Flaws, drive: DrivingForce, service: float) -> float | None:
    """The factor on this flaw's size, at its shape, below which every flaw lasts the service."""
    low, high = (float(limit[0]) for limit in scale_limits(flaws))
    critical, found = critical_scale(flaws)
    high = float(critical[0]) if found[0] else high
    for _ in range(3):
        scales = np.geomspace(low, high, 16)
        trials = replace(flaws, body=flaws.body.scaled(scales), count=len(scales))
        lasts = lives_of(trials, drive).cycles >= service
        if not lasts[0] or lasts.all():
            return high if lasts[0] else None
        low, high = scales[lasts.argmin() - 1], scales[lasts.argmin()]
    return float(low)


def _passes(drive: DrivingForce, cycles: Array) -> Mask:
    return cycles >= service if (service := drive.cycling.service) else cycles > 0


def _life_of(setup: Setup, count: int) -> Outcome:
    flaws, drive = Flaws.of(setup, count), DrivingForce.of(setup)
    cycles = lives_of(flaws, drive).cycles
    return Outcome(np.where(flaws.usable, cycles, np.nan), _passes(drive, cycles))


def _turns(phrase: str, own: Outcome, other: Outcome) -> Iterator[tuple[Any, str]]:
    """A life is its own verdict, so a much shorter one counts as much as a missed service."""
    yield (own.passes != other.passes) | (other.figure < _MUCH_SHORTER * own.figure), phrase


def grown(
    case: CheckedCase, step: float = STEP, keep_path: bool = False
) -> tuple[dict[str, Any], Remarks, Lives]:
    """One entry for each flaw under each name."""
    flaws, drive = Flaws.of(case, case.count), DrivingForce.of(case)
    lives = lives_of(flaws, drive, step=step, keep_path=keep_path)
    found, last = (
        outcomes(flaws, drive, lives),
        flaws.with_body(flaws.body.for_growth().grown_to(*lives.sizes)),
    )
    phrase = f"the life is {{:,.0f}} {drive.cycling.clock}"
    own = Outcome(
        lives.cycles, _passes(drive, lives.cycles), np.atleast_2d(last.acting * last.Lr).max(axis=0)
    )
    said = weighed(case, own, Measure(_life_of, phrase, partial(_turns, phrase)))
    remarks = Remarks(
        [*found.findings, *said.warnings], [*said.assumed, *of_method(flaws)], said.conditions
    )
    return found.results, remarks, lives


@np.errstate(all="ignore")
def life_of(
    case: CheckedCase,
    extrapolate: bool = False,
    progress: Progress | None = None,
    step: float = STEP,
) -> Life:
    notes, shape = admitted(case, extrapolate), case.shape
    found, said, lives = grown(case, step, keep_path=not shape)
    flaws, drive = Flaws.of(case, case.count), DrivingForce.of(case)
    results: dict[str, Any] = {
        "solution": case.solution.name,
        "law": case.law_text,
        "curve": case.curve,
    }
    results |= {"extrapolated": bool(notes)} | shaped(found, shape, _ALWAYS_LISTED)
    if (service := drive.cycling.service) and not shape:
        scale = _largest_that_lasts(flaws, drive, service)
        for tip, length in zip(case.body.TIPS, case.unfactored.extent, strict=True):
            results[f"largest_{tip.length}"] = scale and float(scale * np.ravel(length)[0])
        if scale is None:
            notes.append("No flaw of this shape within the solution's range lasts the service.")
    if not shape:
        results["history"] = _history(flaws, drive, lives)
    band: Sequence[tuple[Array, Array]] = ()
    if case.uncertain:
        sampled, sampling_notes, band = population(case, extrapolate, progress)
        results, notes = results | sampled, [*notes, *sampling_notes]
    assumed = texts(said.assumed, shape)
    results |= {"conditions": texts(said.conditions, shape), "assumed": assumed}
    notes += [*texts(said.warnings, shape), *case.notes]
    return Life(results, list(dict.fromkeys(notes)), assumed, _case=case, _band=band)


def life(case: CaseSource, *, extrapolate: bool = False) -> Life:
    """The life of the flaw of a case file, of a mapping with the same content, or of a `Case`.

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
    return life_of(make_case(from_case(case), "life"), extrapolate)
