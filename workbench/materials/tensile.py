"""From a raw tensile test to E, the proof stress, the true curve and a Ramberg-Osgood fit."""

from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

import lmfit
import numpy as np
import pandas as pd
from scipy.optimize import brentq

from workbench.core.arrays import Array
from workbench.core.errors import InputError
from workbench.materials.export_file import Record, TensileOptions, positive, read_record
from workbench.materials.laws import PROOF_STRAIN
from workbench.materials.record_faults import (
    not_tared,
    refuse_a_second_test,
    slips_back,
    without_spikes,
)
from workbench.reading.reader import read
from workbench.reading.table import Table

_POOR_FIT_PCT = 5.0
_METALS_GPA = (40, 250)  # from magnesium to nickel alloys
_SHORTEST_PLATEAU = 0.005
_DOUBTFUL_SLOPE = 0.05
_LEAST_DROP = 0.03


@dataclass(frozen=True)
class TensileProperties:
    """MPa, and strains as fractions. `sigma_y` and `sigma_u` are engineering stresses."""

    E: float
    sigma_y: float
    sigma_u: float
    alpha: float
    n: float
    zero_offset: float
    plateau_end: float | None  # plastic strain at which hardening starts
    measured_to: float  # true plastic strain; the curve beyond it is an estimate
    fit_range: tuple[float, float]  # of true plastic strain
    fit_error_pct: float  # largest error in stress over that range
    warnings: list[str]
    true_stress: Array = field(repr=False)
    true_plastic_strain: Array = field(repr=False)
    _engineering: tuple[Array, Array] = field(repr=False)
    strain_column: str = ""
    _curve_warnings: list[str] = field(repr=False, default_factory=list)  # all but those of the fit
    stress_column: str = ""  # or of the force

    def as_dict(self) -> dict[str, Any]:
        return {f.name: getattr(self, f.name) for f in fields(self) if not f.name.startswith("_")}


def _proof_stress(stress: Array, strain: Array, E: float) -> float:
    """Where the curve, with its offset removed, crosses the 0.2 % line for good."""
    plastic = strain - stress / E
    elastic = np.flatnonzero(plastic < PROOF_STRAIN)
    if not elastic.size or elastic[-1] == len(stress) - 1:
        raise InputError(
            "The strain does not cover 0.2 % plastic strain, so there is no proof stress; check "
            "--strain-unit and --strain-column."
        )
    pair = slice(elastic[-1], elastic[-1] + 2)
    return float(np.interp(PROOF_STRAIN, plastic[pair], stress[pair]))


def _loading_only(stress: Array, strain: Array) -> tuple[Array, Array]:
    """Without the unloading loops."""
    onward = (strain >= np.maximum.accumulate(strain)) & (
        stress >= 0.8 * np.maximum.accumulate(stress)
    )
    # A reload passes the old strain a little before it regains the old stress.
    unloaded = np.maximum.accumulate(
        np.where(stress < 0.8 * np.maximum.accumulate(stress), strain, -np.inf)
    )
    recovering = (stress < 0.98 * np.maximum.accumulate(stress)) & (strain < unloaded + 0.002)
    return stress[onward & ~recovering], strain[onward & ~recovering]


def _elastic_line(
    stress: Array, strain: Array, given: float | None, notes: list[str]
) -> tuple[Array, float, float, float]:
    """The specimen's own strain, E, the zero offset and the proof stress.

    The line runs through the data between 10 and 40 % of the last. Where E is given, what the
    line has beyond it is the machine's stretch, and is taken out of the strain.
    """
    proof = 0.6 * stress.max()
    for _ in range(5):
        for low, high in ((0.1, 0.4), (0, 0.6), (-0.05, 0.9)):
            before = np.maximum.accumulate(stress) <= high * proof
            window = before & (stress >= low * proof)
            if window.sum() >= 3 and np.ptp(stress[window]) > 0.05 * proof:
                break
        measurable = window.sum() >= 2 and np.ptp(stress[window]) > 0
        if not (measurable or (given and window.any())):
            raise InputError(
                "The test has too few points in its elastic part; give E with --modulus."
            )
        compliance = np.polyfit(stress[window], strain[window], 1)[0] if measurable else 0.0
        stiffer = given and compliance > 0 and 1 / (compliance * given)
        if given:  # no machine makes a specimen look stiffer than it is
            compliance = max(compliance, 1 / given)
        if not compliance > 0:
            raise InputError(
                "Strain does not rise with stress in the elastic part; check --strain-column."
            )
        offset = float(np.mean(strain[window] - compliance * stress[window]))
        E = given or float(1 / compliance)
        own = strain - offset - (compliance - 1 / E) * stress
        proof = _proof_stress(*_loading_only(stress, own), E)
    if stiffer and stiffer > 1.1:
        notes.append(
            f"The record's slope is {100 * (stiffer - 1):.0f} % above the given modulus. If the "
            "area is too small, the strengths are as much too high; check the gauge length and the "
            "units too."
        )
    if compliance * E > 1.1:
        notes.append(
            f"The record's slope is {1e-3 / compliance:.3g} GPa; the difference from the given "
            "modulus was taken out of the strain as the machine's stretch."
            + " So much may also come from a wrong gauge length or unit."
            * bool(compliance * E > 5)
        )
    if not given and window.sum() < 10:
        notes.append(
            f"E rests on only {window.sum()} points; if it is known, give it with --modulus."
        )
    elif measurable and (doubt := _slope_doubt(stress[window], strain[window])) > _DOUBTFUL_SLOPE:
        notes.append(
            f"The elastic line is badly determined: its slope is uncertain by {100 * doubt:.0f} %, "
            "and with it sigma_y" + "; if E is known, give it with --modulus" * (not given) + "."
        )
    return own, E, offset, proof


def _slope_doubt(stress: Array, strain: Array) -> float:
    """Twice the slope's standard error, or its change from a bend, over the slope."""
    if len(np.unique(stress)) < 5:
        return 0.0
    x = (stress - stress.mean()) / np.ptp(stress)
    (slope, _), covariance = np.polyfit(x, strain, 1, cov=True)
    bend = np.polyfit(x, strain, 2)[0]
    return float(max(2 * np.sqrt(covariance[0, 0]), abs(bend) / 2) / max(abs(slope), 1e-300))


def _modulus_warning(E: float, proof: float, from_travel: bool) -> list[str]:
    low, high = _METALS_GPA
    GPa = E / 1000
    if from_travel:
        return [
            f"E = {GPa:.3g} GPa may be too low: crosshead travel includes the machine's own "
            "stretch, unless that was taken out."
        ]
    if low <= GPa <= high:
        return []
    if GPa < low and proof < 130 and low <= GPa * 6.895 <= high:
        cause = (
            f"the stress may be in ksi, which would give {GPa * 6.895:.0f} GPa (--stress-unit ksi)"
        )
    elif GPa < low and low <= GPa * 100 <= high:
        cause = "the strain may be in per cent (--strain-unit %), or be crosshead travel"
    elif GPa < low and proof > 50:
        cause = "the strain may be crosshead travel, which includes the machine's own stretch"
    else:
        cause = "the unit of stress, force or strain, or the area, may be wrong"
    return [f"E = {GPa:.3g} GPa cannot be right for a pipe metal ({low} to {high} GPa): {cause}."]


def _lower_yield(stress: Array, plastic: Array) -> float:
    """The least stress from 0.2 to 3 % plastic strain, without its noise."""
    for_good = np.minimum.accumulate(plastic[::-1])[::-1] > PROOF_STRAIN
    if for_good.sum() < 2:
        return np.inf
    # Evenly in strain, so that the many readings of a pause count for nothing.
    reached = np.maximum.accumulate(plastic[for_good])
    level = np.interp(
        np.linspace(reached[0], min(reached[-1], 0.03), 300), reached, stress[for_good]
    )
    return float(pd.Series(level).rolling(30).median().min())


def _plateau_end(stress: Array, plastic: Array, proof: float) -> float | None:
    """The end of a long stretch after yield over which the stress does not rise."""
    grid = np.arange(PROOF_STRAIN, min(plastic.max(), 0.06), 0.0005)
    level = np.interp(grid, np.maximum.accumulate(plastic), stress)
    steps = round(_SHORTEST_PLATEAU / 0.0005)
    flat = np.flatnonzero(
        (level[steps:] - level[:-steps] < 0.002 * proof) & (level[steps:] < 1.05 * proof)
    )
    if not flat.size:
        return None
    on_it = level[: flat[-1] + steps + 1]
    # A curve that hardens ever more slowly also grows flat in the end. A plateau is level from the
    # start, or is followed by steeper hardening.
    slope, beyond = np.polyfit(np.arange(len(on_it)), on_it, 1)[0], level[len(on_it) :]
    resumes = len(beyond) > steps and np.polyfit(np.arange(len(beyond)), beyond, 1)[0] > 2 * slope
    if slope * len(on_it) > 0.001 * proof * len(on_it) / steps and not resumes:
        return None
    return float(grid[np.flatnonzero(level <= 1.01 * np.median(on_it))[-1]])


def _to_necking(stress: float, plastic: float, sigma_u: float) -> tuple[Array, Array]:
    """A power law from the last measured point that necks at σ_u (Considère's condition)."""

    def mismatch(m: float) -> float:
        return float(np.log(sigma_u / stress) + m * (1 + np.log(plastic / m)))

    if not plastic < 1 or mismatch(plastic) <= 0 or mismatch(1) >= 0:
        return np.empty(0), np.empty(0)
    exponent = brentq(mismatch, plastic, 1)
    strain = np.geomspace(plastic, exponent, 30)[1:]
    return stress * (strain / plastic) ** exponent, strain


def _ramberg_osgood(
    stress: Array, plastic: Array, sigma_y: float, E: float, span: tuple[float, float]
) -> tuple[float, float, float]:
    """α, n and the largest error in stress, with the points spread evenly in log strain."""
    strain = np.geomspace(*span, 60)
    measured = np.interp(strain, plastic, stress)

    def errors(trial: lmfit.Parameters) -> Array:
        log_ratio = np.log(strain * E / sigma_y) - trial["log_alpha"].value
        return np.asarray(sigma_y * np.exp(log_ratio / trial["n"].value) / measured - 1)

    start = lmfit.create_params(
        log_alpha=np.log(PROOF_STRAIN * E / sigma_y), n={"value": 8, "min": 1, "max": 100}
    )
    best = lmfit.minimize(errors, start, method="least_squares").params
    return (
        float(np.exp(best["log_alpha"].value)),
        float(best["n"].value),
        float(100 * abs(errors(best)).max()),
    )


def _measured_part(record: Record) -> tuple[Array, Array]:
    """Up to the peak load, or to where the extensometer was removed, froze or was reset."""
    peak = int(record.stress.argmax()) if len(record.stress) else 0
    known = np.flatnonzero(np.isfinite(record.strain[: peak + 1]))
    if len(known) < 5 or record.stress[peak] <= 0:
        raise InputError(
            "A tensile test needs at least 5 points of rising, positive load with their strain."
            + " This load is negative, as in compression." * bool(record.stress.sum() < 0)
        )
    strain = record.strain[known]
    last = int(np.argmax(strain >= strain.max() - 2e-5))
    return record.stress[known[: last + 1]], strain[: last + 1]


def analyse(table: Table, options: TensileOptions) -> TensileProperties:
    record = without_spikes(read_record(table, options))
    refuse_a_second_test(record)
    notes, (stress, strain) = record.warnings, _measured_part(record)
    sigma_u = float(record.stress.max())
    given = None if options.modulus is None else positive(options.modulus, "MPa", "modulus")
    strain, E, offset, sigma_y = _elastic_line(stress, strain, given, notes)
    if given and not _METALS_GPA[0] <= given / 1000 <= _METALS_GPA[1]:
        notes.append(
            f"The given modulus, {given / 1000:.3g} GPa, cannot be right for a pipe metal; without "
            "a unit it is in MPa."
        )
    else:
        notes += _modulus_warning(E, sigma_y, record.from_travel and not given)
    if record.stress[-1] > 0.999 * sigma_u:
        notes.append(
            "The test ends before the load falls, so sigma_u is only a lower bound; but a true "
            "stress that is not headed so makes it too high."
        )
    notes += slips_back(stress, strain, sigma_y, E) + not_tared(record)
    stress, strain = _loading_only(stress, strain)
    if (lower := _lower_yield(stress, strain - stress / E)) < (1 - _LEAST_DROP) * sigma_y:
        notes.append(
            f"The stress is {sigma_y:.4g} MPa at 0.2 % plastic strain, but that is an upper yield "
            "point. sigma_y is the lower one that follows, which is the safe side."
        )
        sigma_y = lower
    plateau_end = _plateau_end(stress, strain - stress / E, sigma_y)

    true_stress = stress * (1 + strain)
    plastic = np.maximum.accumulate(np.maximum(0, np.log1p(strain) - true_stress / E))
    # Below 40 % of the proof stress, plastic strain is noise. No credit for an upper yield point.
    plastic[np.maximum.accumulate(stress) <= 0.4 * sigma_y] = 0
    rising = np.minimum.accumulate(true_stress[::-1])[::-1]
    end = float(plastic[-1])
    span = (
        (PROOF_STRAIN, end)
        if options.fit_range is None
        else (options.fit_range[0] / 100, min(end, options.fit_range[1] / 100))
    )
    if not 0 < span[0] < span[1]:
        raise InputError(f"The fit range must be two rising strains within 0 to {100 * end:.3g} %.")
    alpha, n, fit_error = _ramberg_osgood(true_stress, plastic, sigma_y, E, span)
    of_the_test = list(notes)
    if fit_error > _POOR_FIT_PCT or plateau_end:
        reason = "it cannot follow a yield plateau, and " * bool(plateau_end)
        notes.append(
            f"Ramberg-Osgood describes this curve badly: {reason}its stress is up to "
            f"{fit_error:.1f} % off. Assess with the curve itself, not with alpha and n."
        )

    kept = np.unique(
        np.searchsorted(plastic, np.geomspace(1e-6, end, 300)).clip(max=len(plastic) - 1)
    )
    kept = np.union1d(kept, [max(0, kept[0] - 1)])
    curve = [rising[kept], plastic[kept]]
    if stress.max() < 0.99 * sigma_u:
        for remarks in (notes, of_the_test):
            remarks.append(
                f"The extensometer stops at {100 * strain[-1]:.2g} % strain, before the peak load. "
                "Beyond it the curve is an estimate: a power law that necks at sigma_u."
            )
        curve = [
            np.append(*parts)
            for parts in zip(curve, _to_necking(rising[-1], end, sigma_u), strict=True)
        ]
    return TensileProperties(
        E, sigma_y, sigma_u, alpha, n, offset, plateau_end, end, span, fit_error, notes,
        curve[0], curve[1], (strain, stress), record.strain_column, of_the_test,
        record.stress_column,
    )  # fmt: skip


def material(curve: str | Path | pd.DataFrame, **options: Any) -> TensileProperties:
    """The properties of a tensile test, from its file or its table.

    The options are area, gauge_length, stress_unit, force_unit, strain_unit, stress_column,
    force_column, strain_column, modulus, and fit_range (true plastic strain in per cent).
    """
    table = read(curve) if isinstance(curve, str | Path) else Table.of(curve)
    return analyse(table, TensileOptions(**options))
