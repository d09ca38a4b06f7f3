"""Checking a table of a user's TOML file, and writing CSV that is safe to open."""

from typing import Any, TypeVar

import pandas as pd
from pydantic import BaseModel, ConfigDict, ValidationError

from workbench.core.errors import InputError
from workbench.core.names import shorten, unknown
from workbench.reading.numbers import looks_numeric
from workbench.reading.toml import check_format

Schema = TypeVar("Schema", bound=BaseModel)


class Strict(BaseModel):
    """A table of a user's file, in which no key may be unknown."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


def validated(schema: type[Schema], content: Any, name: str) -> Schema:
    """The content as a pydantic model, or a sentence about its first fault."""
    if isinstance(content, dict):
        check_format(content, name)
    try:
        return schema.model_validate(content)
    except ValidationError as error:
        fault = min(error.errors(), key=lambda e: e["type"] != "extra_forbidden")
        place = ".".join(map(str, fault["loc"]))
        if fault["type"] == "extra_forbidden":
            described = schema.model_json_schema()
            parts = [described, *described.get("$defs", {}).values()]
            keys = [key for part in parts for key in part.get("properties", {})]
            raise unknown(f"key in {name}:", str(fault["loc"][-1]), keys) from error
        raise InputError(
            f"In {name}, {shorten(place) or 'the content'}: {fault['msg'].lower()}."
        ) from error


def _as_text(cell: Any) -> Any:
    """A leading apostrophe keeps a spreadsheet from running a cell as a formula."""
    if isinstance(cell, list):
        cell = " ".join(map(str, cell))
    risky = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if risky and not looks_numeric(cell) else cell


def safe_csv(frame: pd.DataFrame, digits: int | None = None) -> str:
    safe = frame.rename(columns=_as_text)
    for column in safe.columns:
        if not pd.api.types.is_numeric_dtype(safe[column]):
            safe[column] = safe[column].map(_as_text)
    form = f"%.{digits}g" if digits else None
    return str(safe.to_csv(index=False, lineterminator="\n", float_format=form))
