"""Rainflow counting (ASTM E1049) of a record that repeats."""

import numpy as np

from workbench.core.arrays import Array, Index

_WORTH_A_PASS = 0.02  # of the points, that a pass must remove


def _turning_points(signal: Array) -> Index:
    """From the greatest value round to itself, so that no half cycle is left."""
    start = int(signal.argmax())
    changes = np.diff(np.concatenate([signal[start:], signal[: start + 1]]))
    moving = np.flatnonzero(changes)
    rises = changes[moving] > 0
    turns = moving[np.append(rises[1:] != rises[:-1], True)[: len(moving)]] + 1
    return (np.append(0, turns) + start) % len(signal)


def cycles_in(signal: Array) -> tuple[Index, Index, Array]:
    """The places of both ends of each cycle, and its count: a whole or a half.

    A swing that is no larger than those before and after it is a cycle. All such are taken out at
    once, again and again; the library counts what is left when that no longer pays.

    >>> first, second, counts = cycles_in(np.array([0.0, 10, 4, 6]))
    >>> first.tolist(), second.tolist(), counts.tolist()
    ([2, 1, 0], [3, 0, 1], [1.0, 0.5, 0.5])
    """
    from rainflow import extract_cycles

    places, firsts = _turning_points(signal), [np.zeros(0, dtype=int)]
    seconds = [*firsts]
    while len(places) > 3:
        swings = np.abs(np.diff(signal[places]))
        closed = np.flatnonzero((swings[1:-1] <= swings[:-2]) & (swings[1:-1] <= swings[2:])) + 1
        if len(closed) < _WORTH_A_PASS * len(places):
            break
        starts = np.append(True, np.diff(closed) > 1)  # of equal swings in a row, every other one
        closed = closed[(closed - np.maximum.accumulate(closed * starts)) % 2 == 0]
        firsts.append(places[closed])
        seconds.append(places[closed + 1])
        places = np.delete(places, np.append(closed, closed + 1))
    whole = np.ones(sum(map(len, firsts)))
    rest = np.reshape([cycle[2:] for cycle in extract_cycles(signal[places].tolist())], (-1, 3))
    first, second = places[rest[:, 1:].T.astype(int)]
    return (
        np.concatenate([*firsts, first]),
        np.concatenate([*seconds, second]),
        np.append(whole, rest[:, 0]),
    )
