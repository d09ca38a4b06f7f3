"""Helping a user who has misspelt a name."""

import re
import shlex
from collections.abc import Iterable
from difflib import get_close_matches

from workbench.core.errors import InputError


def shorten(text: object, limit: int = 60) -> str:
    """A user's text, cut to a length that fits in a message."""
    whole = " ".join(str(text).split())
    return whole if len(whole) <= limit else whole[: limit - 1] + "…"


def printable(text: str) -> str:
    """Without the control characters that would steer a terminal or break a page."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", "\ufffd", text)


def nearest(name: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The known name that `name` most resembles, if any."""
    folded = {option.casefold(): option for option in known}
    close = get_close_matches(name.casefold()[:100], folded, n=1, cutoff=cutoff)
    return folded[close[0]] if close else None


def unknown(kind: str, name: str, known: Iterable[str], advice: str = "") -> InputError:
    """The error for a name that is not among the known ones."""
    options = list(known)
    near = nearest(name, options)
    listed = ", ".join(shorten(option) for option in options[:30]) + ", …" * (len(options) > 30)
    hint = f"did you mean '{near}'?" if near else f"the choices are {listed}."
    return InputError(f"Unknown {kind} '{shorten(name)}'; {hint} {advice}".strip())


def to_type(flag: str, value: str) -> str:
    """A flag with its value, as a shell takes it."""
    return f"--{flag}{'=' if value.startswith('-') else ' '}{shlex.quote(shorten(value, 300))}"
