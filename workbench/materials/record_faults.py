"""Faults of a tensile test's record that would raise its strength."""

from dataclasses import replace

import numpy as np
import pandas as pd

from workbench.core.arrays import Array
from workbench.core.errors import InputError
from workbench.materials.export_file import Record

_LEAST_SPIKE = 0.01  # of the stress before it
_LEAST_SLIP = 2e-4
_SUDDEN = 8  # times the usual step of the ten before


def without_spikes(record: Record) -> Record:
    """A load that leaps, and falls back at once. An upper yield point comes with no leap."""
    stress, steps = record.stress, np.diff(record.stress)
    usual = pd.Series(np.abs(steps)).rolling(10).median().shift().to_numpy()
    kept, longest = np.ones(len(stress), dtype=bool), max(3, len(stress) // 100)  # readings
    leaps = (steps > _SUDDEN * usual) & (steps > _LEAST_SPIKE * stress[:-1])
    for place in np.flatnonzero(leaps & (stress[:-1] > 0.5 * np.maximum.accumulate(stress)[:-1])):
        after = np.append(stress[place + 1 : place + 2 + longest], -np.inf)
        if (length := int(np.argmax(after < stress[place] + steps[place] / 2))) <= longest:
            kept[place + 1 : place + 1 + length] = False
    if kept.all() or stress[~kept].max() < 0.5 * stress[kept].max():
        return record
    said = (
        f"{np.sum(~kept)} reading(s) of up to {stress[~kept].max():.4g} MPa leap from their "
        "neighbours, and were left out as spikes."
    )
    warnings = [*record.warnings, said]
    return replace(record, stress=stress[kept], strain=record.strain[kept], warnings=warnings)


def refuse_a_second_test(record: Record) -> None:
    """After an unloading loop the plastic strain stays; in a new test it does not."""
    stress, reached = record.stress, np.fmax.accumulate(record.strain)
    most = stress.max(initial=0)
    anew = (reached > 0.01) & (record.strain < 0.1 * reached) & (stress < 0.2 * most)
    if anew.any() and stress[anew.argmax() :].max() > 0.5 * most:
        raise InputError(
            f"A second test starts at reading {anew.argmax() + 1:,}, where load and strain are "
            "back near zero. Give one test at a time."
        )


def not_tared(record: Record) -> list[str]:
    """A preload is gone after fracture; what the load cell still reads is its zero."""
    peak, (first, last) = record.stress.max(), (record.stress[:1], record.stress[-3:])
    zero = float(np.median(last))
    if 0.005 * peak < zero < 0.2 * peak and np.ptp([*first, *last]) < 0.5 * zero:
        return [
            f"The stress is {zero:.3g} MPa both before and after the test. If the load cell was "
            "not zeroed, the strengths are as much too high."
        ]
    return []


def slips_back(stress: Array, strain: Array, proof: float, E: float) -> list[str]:
    """An extensometer that slips or sticks before yield moves the proof stress up. Either way the
    plastic strain seems to fall, which it cannot."""
    most = np.maximum.accumulate(stress)
    loading = (most < proof) & (stress > most - 0.1 * proof)
    stress, plastic = stress[loading], (strain - stress / E)[loading]
    if len(steps := np.diff(plastic)) < 10:
        return []
    noise = np.median(np.abs(steps))
    if (slips := np.flatnonzero(steps < -max(_LEAST_SLIP, _SUDDEN * noise))).size:
        return [
            f"The strain steps back by {-100 * steps[slips[0]]:.2g} % at {stress[slips[0]]:.4g} "
            "MPa. If the extensometer slipped, sigma_y is too high."
        ]
    late = stress > 0.4 * proof  # past the seating of the grips
    level = pd.Series(plastic[late]).rolling(5, center=True).median()
    rises = np.diff(strain[loading])
    resolution = np.median(rises[rises > 0]) if (rises > 0).any() else 0
    if (lost := level.cummax() - level).max() > max(_LEAST_SLIP / 2, 4 * noise, 2 * resolution):
        return [
            f"Up to {stress[late][lost.argmax()]:.4g} MPa the strain rises less than even an "
            "elastic one would. If the extensometer stuck, sigma_y is too high."
        ]
    return []
