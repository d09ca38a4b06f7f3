"""The trade's units, headings and words, which trade.toml holds as data."""

import re
import tomllib
from collections.abc import Collection
from pathlib import Path
from typing import Any

TRADE: dict[str, Any] = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))


def squeezed(text: object) -> str:
    """In lower case, without spaces or signs."""
    return re.sub(r"[\W_]", "", str(text)[:200].lower())


def input_headed(words: str) -> str:
    """The one input that a heading, without its unit, can mean; or none."""
    text = squeezed(words)
    return next((name for name, form in TRADE["headings"].items() if re.fullmatch(form, text)), "")


def choice_meant(word: object, choices: Collection[str]) -> str:
    """The choice that a word stands for, or none.

    >>> choice_meant("Circ.", ["axial", "circumferential"]), choice_meant("I.D.", ["inside"])
    ('circumferential', 'inside')
    """
    if isinstance(word, str) and word in choices:
        return word
    known = {
        other: choice
        for choice in choices
        for other in (squeezed(choice), *TRADE["words"].get(choice, ()))
    }
    text = squeezed(word)
    return known.get(text) or known.get(re.sub(TRADE["nouns"]["pattern"], "", text), "")


def grade_meant(word: object) -> str:
    """The grade of line pipe, or none; a letter for its state of delivery changes no strength.

    >>> grade_meant("API 5L X-52M PSL2"), grade_meant("Gr. B"), grade_meant("S355")
    ('X52', 'B', '')
    """
    found = re.fullmatch(
        r"(?:api)?(?:5l)?(?:gr(?:ade)?)?([ab]|[xl]\d+)(?:[rnqm][bes]?)?(?:psl\d)?", squeezed(word)
    )
    return found[1].upper() if found and found[1].upper() in TRADE["grades"] else ""
