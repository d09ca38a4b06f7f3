"""Reading users' TOML files: recipes and case files."""

import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from workbench.core.errors import InputError
from workbench.core.names import shorten
from workbench.reading.text import find_encoding, read_bytes

MAX_TOML_BYTES = 1_000_000
FORMAT = 1


def read_toml(path: str | Path) -> dict[str, Any]:
    content = read_bytes(path, MAX_TOML_BYTES)
    text = content.decode(find_encoding(content, str(path), None, []))
    try:
        return tomllib.loads(text.replace("\r\n", "\n").replace("\r", "\n").replace("\u00a0", " "))
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{path} is not valid TOML: {shorten(error, 120)}. Text, and a value with a unit, "
            'goes in straight quotes: pressure = "120 bar".'
        ) from error


def check_format(content: Mapping[str, Any], name: str) -> None:
    if str(content.get("format", FORMAT)) != str(FORMAT):
        raise InputError(
            f"{name} has format {shorten(content['format'])}; this version reads format {FORMAT}."
        )
