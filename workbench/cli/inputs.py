"""The values that commands are given."""

from argparse import Namespace
from collections.abc import Sequence

from workbench.core.errors import InputError
from workbench.core.names import shorten


def pairs(words: Sequence[str]) -> dict[str, str]:
    found: dict[str, str] = {}
    for word in words:
        name, sign, value = (part.strip() for part in word.partition("="))
        if not (name and sign and value):
            raise InputError(
                f"'{shorten(word)}' is not of the form name=value; a value with a space needs "
                'quotes, as in moment="9 kN*m".'
            )
        if name in found:
            raise InputError(f"{shorten(name)} is given twice.")
        found[name] = value
    return found


def refuse_without_cases(arguments: Namespace) -> None:
    for name in ("csv", "map", "label", "against"):
        if getattr(arguments, name, None):
            raise InputError(
                f"--{name} goes with --cases"
                + "; use --json for one case." * (name == "csv")
                + "." * (name != "csv")
            )
