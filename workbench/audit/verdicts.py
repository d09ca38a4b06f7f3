"""The suspects of one block: by its own trend, and by that of the sisters that bend as it does."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from workbench.audit.outliers import Examination, Opinion
from workbench.audit.slips import COPIED, likely_slip
from workbench.core.arrays import Array, Mask

_MOST_SISTERS = 4
_ROWS_A_SISTER = 6
_LEAST_FILLED = 0.75
_KINSHIP = 2.0  # standard errors of a correlation that is due to chance
_SUPPORT = 3.0**2  # in squared spreads
_DISSENT = 2.0**2
# Sisters excuse no greater urgency than these, for the whole row may be wrong.
_EXCUSABLE, _EXCUSABLE_IN_CORNER = 1.5, 3.0


def _comparable(own: Examination, cells: Array) -> tuple[Array, Mask] | None:
    """A candidate on the values' scale, its gaps filled from its trend; and which cells it had."""
    assert own.trend is not None
    known = np.isfinite(cells)
    if known.mean() < _LEAST_FILLED:
        return None
    sized = cells * np.sign(np.median(cells[known]))
    if own.logarithmic and (sized <= 0).sum() <= max(1, len(cells) // 50):
        known &= sized > 0
        cells = np.log(np.where(known, sized, 1))
    if not known.any() or np.ptp(cells[known]) == 0:
        return None
    cells = np.where(known, cells, 0) / np.abs(cells[known]).max()
    if not known.all():
        cells = np.where(known, cells, own.trend.predict(own.points, cells, own.sisters, known)[0])
    return cells, known


def _closest(own: Examination, candidates: Array) -> list[tuple[Array, Mask]]:
    """The few candidates that leave their trend where the values leave theirs."""
    assert own.trend is not None
    usable = [found for cells in candidates.T if (found := _comparable(own, cells))]
    if not usable:
        return []
    columns, count = np.column_stack([own.modelled, *(c for c, _ in usable)]), own.undoubted.sum()
    departures = own.trend.departures(own.points[own.undoubted], columns[own.undoubted])
    # By rank, so that a slip can neither make a sister nor hide one.
    kinship = pd.DataFrame(departures).corr("spearman").abs().fillna(0).to_numpy()[0, 1:]
    best = np.argsort(-kinship, kind="stable")[: min(_MOST_SISTERS, count // _ROWS_A_SISTER)]
    return [usable[k] for k in best if kinship[k] > _KINSHIP / np.sqrt(count)]


def _is_to_blame(
    row: int, expected: float, own: Examination, joint: Examination, known: Mask
) -> bool:
    """Whether the cell, and not a sister's, is what sets the row apart."""
    trusted, value = joint.trusted, own.values[row]

    def support(kept: Mask) -> float:
        """How much better the correction suits these sisters than the value does."""
        seen = (joint.beside(joint.sisters[:, kept]) if kept.any() else own).opinion(trusted)
        off = (np.array([value, expected]) - seen.expected[row]) / seen.spread[row]
        return float(off[0] ** 2 - off[1] ** 2)

    # Any one sister may hold the slip; and if several do, the column's own trend objects.
    but_one = known & ~np.eye(len(known), dtype=bool)[known]
    return (
        bool(known.any())
        and all(support(kept) > _SUPPORT for kept in but_one)
        and support(np.zeros_like(known)) > -_DISSENT
    )


def _is_shared(row: int, own: Examination, alone: Opinion, together: Opinion) -> bool:
    """Whether the sisters have the same bend, which the column's own trend could not foresee."""
    off_alone, off_together = (abs(o.expected[row] - own.values[row]) for o in (alone, together))
    excusable = _EXCUSABLE_IN_CORNER if own.corner[row] else _EXCUSABLE
    return bool(
        off_together < off_alone / 2 and together.urgency[row] < 1 < alone.urgency[row] < excusable
    )


def suspects_of(
    points: Array, values: Array, candidates: Array
) -> Iterator[tuple[int, float, str, float]]:
    """Each suspect's place in the block, its expected value, the reason and its score."""
    own = Examination(points, values)
    rows, opinion = own.suspects()
    found: dict[int, Opinion] = dict.fromkeys(rows, opinion)
    if sisters := _closest(own, candidates):
        cells, known = (np.column_stack(part) for part in zip(*sisters, strict=True))
        joint = own.beside(cells)
        rows, opinion = joint.suspects()
        found = {
            row: alone for row, alone in found.items() if not _is_shared(row, own, alone, opinion)
        }
        for row in rows:
            if _is_to_blame(row, opinion.expected[row], own, joint, known[row]):
                found[row] = opinion
    for row, opinion in sorted(found.items()):
        expected, spread = float(opinion.expected[row]), opinion.spread[row]
        reason = COPIED if own.repeated[row] else likely_slip(values[row], expected, spread)
        yield row, expected, reason, float(opinion.urgency[row])
