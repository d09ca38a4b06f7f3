"""The slip of the keyboard that would turn an expected value into the one found."""

import math
from collections.abc import Iterator
from itertools import pairwise

COPIED = "breaks the trend and equals its neighbour; one was perhaps copied from the other"


def _corrections(value: float) -> Iterator[tuple[float, str, float]]:
    """Each value that a slip could have come from, the slip, and how rare such a match is."""
    yield -value, "the sign is flipped", 0.0
    for power in (-3, -2, -1, 1, 2, 3):
        yield value * 10.0**power, "the decimal point has slipped", 0.0
    sign, text = math.copysign(1, value), f"{abs(value):.6g}"
    if "e" in text:
        return
    places = [i for i, character in enumerate(text) if character.isdigit()]
    for i, j in pairwise(places):
        swapped = list(text)
        swapped[i], swapped[j] = text[j], text[i]
        yield sign * float("".join(swapped)), "two digits are swapped", 0.5
    for i in places:
        if len(places) > 1:
            yield sign * float(text[:i] + text[i + 1 :]), "a digit is doubled or stray", 1.0
        for digit in "0123456789":
            yield sign * float(text[:i] + digit + text[i + 1 :]), "a digit is wrong", 1.5
            yield sign * float(text[:i] + digit + text[i:]), "a digit is lost", 2.0


def likely_slip(value: float, expected: float, spread: float) -> str:
    """The likely cause, in words, with the value that it points to."""
    spread = max(spread, 0.002 * abs(expected), 1e-300)
    scored = [
        (abs(original - expected) / spread + rarity, original, slip)
        for original, slip, rarity in _corrections(value)
        if abs(original - expected)
        < min(4 * spread + 0.03 * abs(expected), abs(value - expected) / 2)
    ]
    if not scored:
        return "breaks the trend of its neighbours; no single slip explains it"
    _, original, slip = min(scored)
    return f"breaks the trend; perhaps {slip}, for {original:.6g}"
