"""Recipes: a fit written down as TOML, so that it can be run again."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import tomli_w
from pydantic import BaseModel, ConfigDict

from workbench.bodies.derived import any_table
from workbench.core.arrays import Array, Mask
from workbench.core.errors import InputError
from workbench.core.names import unknown
from workbench.core.units import is_unit
from workbench.datasets.manifest import bundled_recipes
from workbench.fitting.engine import distinct_labels, fit_table
from workbench.fitting.grouped import GroupedFit
from workbench.fitting.growth import GrowthFit, as_growth_fit
from workbench.fitting.measures import error_range, percent_errors
from workbench.fitting.observations import column_of
from workbench.fitting.result import Fit
from workbench.fitting.settings import Settings
from workbench.fitting.task import left_out
from workbench.reading.documents import safe_csv, validated
from workbench.reading.reader import ReadOptions, read
from workbench.reading.table import Table, split_unit
from workbench.reading.toml import FORMAT, read_toml

Selection = dict[str, float | str | list[float | str]]


class Published(BaseModel):
    """What a paper printed for this fit."""

    model_config = ConfigDict(extra="forbid", frozen=True)
    parameters: dict[str, float] = {}
    error_min_pct: float | None = None
    error_max_pct: float | None = None


class Recipe(BaseModel):
    """The keys of a recipe file; docs/fitting.md describes them."""

    model_config = ConfigDict(extra="forbid", frozen=True)
    format: int = FORMAT
    title: str = ""
    note: str = ""
    source: str = ""
    table: str = ""
    file: str = ""
    model: str
    objective: str = "least-squares"
    by: list[str] = []
    weights: str | None = None
    sigma: str | None = None
    absolute_sigma: bool = False
    censored: str | None = None
    survival: float | None = None
    confidence: float | None = None
    judge_absolute: bool = False  # the quantity nears zero, so its error in per cent says little
    where: Selection = {}
    hold_out: Selection = {}
    define: dict[str, str] = {}
    start: dict[str, float] = {}
    bounds: dict[str, tuple[float, float]] = {}
    read: ReadOptions = ReadOptions()
    units: dict[str, str] = {}  # of columns whose headings have none
    published: Published = Published()

    @property
    def settings(self) -> Settings:
        return Settings(**{each.name: getattr(self, each.name) for each in fields(Settings)})


@dataclass(frozen=True)
class RecipeRun:
    """A recipe, its fit, and how the fit does on the rows that were held out."""

    recipe: Recipe
    table: Table
    result: Fit | GroupedFit

    @cached_property
    def held_out(self) -> Mask:
        return _held_out(self.recipe, self.table)

    @cached_property
    def numbers(self) -> dict[str, Array]:
        """The model's columns, with dates as the fit counts them."""
        fit = next(iter(self.fits.values()))
        names = (*fit.ranges, fit.response)
        return {name: column_of(self.table, name, fit._fitted.origins) for name in names}

    @cached_property
    def errors_pct(self) -> Array:
        """The error at each row of the table, fitted or held out; NaN at an incomplete row."""
        frame, result = self.table.frame, self.result
        first = next(iter(self.fits.values()))
        parts: list[tuple[Fit | None, Any]] = [(first, slice(None))]
        if isinstance(result, GroupedFit):
            groups = (
                frame.reset_index(drop=True)
                .assign(**distinct_labels(self.table, result.by))
                .groupby(list(result.by))
            )
            parts = [(result.groups.get(key), rows.index) for key, rows in groups]
        errors = np.full(len(frame), np.nan)
        for fit, rows in parts:
            if fit is None:
                raise InputError("`hold_out` leaves out a whole group, so nothing can predict it.")
            part = {name: values[rows] for name, values in self.numbers.items()}
            with np.errstate(all="ignore"):
                fitted = fit.predict(part, extrapolate=True)
                errors[rows] = percent_errors(fitted, fit.quantity_at(part))
        return errors

    @cached_property
    def fits(self) -> dict[str, Fit]:
        """Each group's fit by its label; one fit with no label if there are no groups."""
        if isinstance(self.result, Fit):
            return {"": self.result}
        return {self.result.label(key): fit for key, fit in self.result.groups.items()}

    @cached_property
    def cross_validated_absolute(self) -> float:
        """The peak of fit − table at rows left out, which judges a quantity that nears zero."""
        peaks = []
        for fit in self.fits.values():
            x = np.array([fit.parameters[name] for name in fit._spread.names])
            predicted, rows = left_out(fit._fitted.task, x, min(len(fit._data), 50))
            peaks.append(np.abs(predicted - fit._data[rows]).max())
        return float(max(peaks))

    @cached_property
    def growth(self) -> GrowthFit | None:
        return as_growth_fit(self.result, self.recipe, self.table)

    def as_dict(self) -> dict[str, Any]:
        extra: dict[str, Any] = {}
        if self.held_out.any():
            low, high = error_range(self.errors_pct[self.held_out])
            extra |= {"held_out_error_min_pct": low, "held_out_error_max_pct": high}
        if published := self.recipe.published.model_dump(exclude_defaults=True):
            extra["published"] = published
        if self.growth is not None:
            extra["growth"] = self.growth.as_dict()
        return self.result.as_dict() | extra


def recipe_path(name: str | Path) -> Path:
    """A recipe file, or a bundled recipe by name."""
    if str(name).lower().endswith(".toml"):
        return Path(name)
    if str(name) not in bundled_recipes():
        raise unknown("recipe", str(name), bundled_recipes())
    return bundled_recipes()[str(name)]


def load_recipe(path: Path) -> Recipe:
    recipe = validated(Recipe, read_toml(path), str(path))
    if bool(recipe.table) == bool(recipe.file):
        raise InputError(f"{path} must name either a bundled `table` or a `file`.")
    return recipe


def _selected(table: Table, selection: Mapping[str, Any]) -> Mask:
    chosen = np.ones(len(table.frame), dtype=bool)
    for name, wanted in selection.items():
        chosen &= table.frame[table.column(name)].isin(
            wanted if isinstance(wanted, list) else [wanted]
        )
    return np.asarray(chosen)


def _held_out(recipe: Recipe, table: Table) -> Mask:
    return _selected(table, recipe.hold_out) & bool(recipe.hold_out)


def run_recipe(recipe: Recipe, table: Table) -> RecipeRun:
    stated = {table.column(name): unit for name, unit in recipe.units.items()}
    for name, unit in stated.items():
        if (own := table.units.get(name)) and own != unit and is_unit(own):
            raise InputError(f"[units] gives {name} in {unit}, but the table gives it in {own}.")
    table = replace(table, units=table.units | stated) if stated else table
    if recipe.where:
        table = table.part(_selected(table, recipe.where))
    held = _held_out(recipe, table)
    kept = table.part(~held) if held.any() else table
    return RecipeRun(
        recipe, table, fit_table(kept, recipe.model, recipe.settings, recipe.by, recipe.define)
    )


def run_recipe_file(path: Path) -> RecipeRun:
    recipe = load_recipe(path)
    if recipe.table:
        return run_recipe(recipe, Table(any_table(recipe.table), recipe.table))
    return run_recipe(
        recipe, read(path.parent / recipe.file, recipe.read, response_name(recipe.model))
    )


def recipe_files(run: RecipeRun) -> dict[str, str]:
    """recipe.toml and data.csv, which together repeat the fit wherever they are moved."""
    content = run.recipe.model_dump(exclude_defaults=True, exclude={"table", "read", "where"})
    frame = run.table.frame.assign(
        **distinct_labels(run.table, [run.table.column(c) for c in run.recipe.by])
    )
    # The headings are stated, as safe_csv may have had to disarm one.
    layout = {"delimiter": ",", "decimal": "point", "header_line": 1, "columns": list(frame)}
    content = {"format": FORMAT, **content, "file": "data.csv", "read": layout}
    if units := {
        c: u for c, u in run.table.units.items() if u and c in frame and u != split_unit(c)[1]
    }:
        content["units"] = units
    return {"recipe.toml": tomli_w.dumps(content), "data.csv": safe_csv(frame)}


def response_name(model: str) -> str | None:
    """The name on the left of a model, to call the cells of a table that runs across."""
    left = model.split("~")[0].split("=")[0]
    names = [a or b for a, b in re.findall(r"`([^`]+)`|([^\W\d]\w*)(?!\w|\s*\()", left[:500])]
    return names[0] if names else None


def fit_recipe(recipe: str | Path) -> Fit | GroupedFit:
    """Run a recipe file, or a bundled recipe by name.

    >>> round(fit_recipe("elbow_k").error_max_pct, 1)
    11.4
    """
    return run_recipe_file(recipe_path(recipe)).result
