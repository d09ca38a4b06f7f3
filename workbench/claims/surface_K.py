"""Checks of our own tables of the plates and pipes. No paper claims these."""

from collections.abc import Iterator
from functools import cache

import numpy as np
import pandas as pd

from workbench.assessment.evaluate import solution_function
from workbench.claims.base import off_pct, refitted
from workbench.core.arrays import Array, Values
from workbench.core.blocks import Block, Chart, Heading, Listing, Panel, Series, Text, span
from workbench.datasets.manifest import load_table
from workbench.formulas.conventions import flaw_shape
from workbench.formulas.influence import LONGEST, PLATE, surface_G

_BETWEEN = "Between its nodes: interpolated / solved − 1, at random points"
deep_surface = solution_function("deep-surface")


def newman_raju(a_t: Values, a_c: Values, phi: Values) -> Array:
    """F of an endless plate in tension, in K = σ F √(π a/Q), for a/c up to 2."""
    c_a, sin, cos = 1 / a_c, np.sin(phi), np.cos(phi)
    long = 1.13 - 0.09 * a_c + (0.89 / (0.2 + a_c) - 0.54) * a_t**2
    long += (0.5 - 1 / (0.65 + a_c) + 14 * np.maximum(1 - a_c, 0) ** 24) * a_t**4
    long *= (1 + (0.1 + 0.35 * a_t**2) * (1 - sin) ** 2) * ((a_c * cos) ** 2 + sin**2) ** 0.25
    deep = np.sqrt(c_a) * (1 + 0.04 * c_a) + c_a**4 * (0.2 * a_t**2 - 0.11 * a_t**4)
    deep *= (1 + (0.1 + 0.35 * c_a * a_t**2) * (1 - sin) ** 2) * ((c_a * sin) ** 2 + cos**2) ** 0.25
    return np.where(a_c <= 1, long, deep)


@cache
def off_grid_errors() -> pd.DataFrame:
    """Interpolated over solved, less 1, in per cent, at the deepest and the surface point."""
    plates = load_table("plate_surface_G_off_grid").assign(
        orientation=PLATE[0], side=PLATE[1], ri_t=np.inf
    )
    solved = pd.concat([load_table("pipe_surface_G_off_grid"), plates]).query("phi_deg in (0, 90)")
    parts = []
    for (orientation, side, phi), rows in solved.groupby(["orientation", "side", "phi_deg"]):
        ri_t, a_t, a_c = (rows[name].to_numpy() for name in ("ri_t", "a_t", "a_c"))
        G = (
            surface_G((orientation, side), ri_t, a_t, a_c)[:, -1 if phi else 0]
            * np.sqrt(flaw_shape(a_c))[:, None]
        )
        parts.append(
            rows.assign(G0_pct=off_pct(G[:, 0], rows.G0), G1_pct=off_pct(G[:, 1], rows.G1))
        )
    return pd.concat(parts)


def between_nodes(table: str) -> Iterator[Listing]:
    """The error of a table's interpolation at further solves, if there are any."""
    if table == "surface_G":
        points = deep_off_grid_errors().groupby("point")
        rows = [[point, span(some.table)] for point, some in points]
        yield Listing(["Point", "G_0 to G_4 (%)"], rows, _BETWEEN)
    elif table in ("pipe_surface_G", "plate_surface_G"):
        errors = off_grid_errors()
        yield _by_shape(errors[(errors.orientation == PLATE[0]) == table.startswith("plate")])


def _by_shape(errors: pd.DataFrame) -> Listing:
    rows = [
        [label, point, len(some), span(some.G0_pct), span(some.G1_pct)]
        for label, chosen in (
            ("a/c from 1/32 to 2", errors.a_c >= 2 * LONGEST),
            ("longer", errors.a_c < 2 * LONGEST),
        )
        for point, phi in (("deepest", 90), ("surface", 0))
        if len(some := errors[chosen & (errors.phi_deg == phi)])
    ]
    return Listing(["Cracks", "Point", "Solves", "G_0 (%)", "G_1 (%)"], rows, _BETWEEN)


def _interpolation() -> Iterator[Block]:
    yield Heading("Interpolation")
    yield Text(
        "Further solves at random points, which no table or fit has seen. Past the table, the "
        "deepest point goes over to the endless crack faster than it truly does, so as to stay "
        "safe; the surface point there carries little K."
    )
    yield _by_shape(off_grid_errors())


@cache
def deep_off_grid_errors() -> pd.DataFrame:
    """The deep crack's table and recipe over solves off the grid, less 1, in per cent."""
    parts, fits = [], refitted("deep_G").fits
    solved = load_table("surface_G_off_grid").query("point in ('surface', 'deepest')")
    for (orientation, point), rows in solved.groupby(["orientation", "point"]):
        sizes = {"ri": rows.ri_t, "t": 1, "a": rows.a_t, "c": rows.a_t / rows.a_l / 2}
        found = deep_surface(**sizes, orientation=orientation, point=point, source="computed")
        for i in range(5):
            fit = fits[f"orientation={orientation}, point={point}, i={i}"]
            errors = {"table": found[f"G{i}"], "recipe": fit.predict(rows)}
            parts.append(rows.assign(**{k: off_pct(G, rows[f"G{i}"]) for k, G in errors.items()}))
    return pd.concat(parts)


def _deep_cracks() -> Iterator[Block]:
    points = deep_off_grid_errors().groupby("point")
    rows = [[point, span(some.table), span(some.recipe)] for point, some in points]
    caption = "Deep cracks off their grid: G_0 to G_4 / solved − 1"
    yield Listing(["Point", "Interpolated (%)", "Our logarithmic form (%)"], rows, caption)


def _beside_newman_and_raju() -> Iterator[Block]:
    table, panels, rows = load_table("plate_surface_G").query("a_c >= 1 / 32"), [], []
    for point, phi in (("deepest", 90), ("surface", 0)):
        at_point, series = table[table.phi_deg == phi], []
        theirs = newman_raju(at_point.a_t.to_numpy(), at_point.a_c.to_numpy(), np.radians(phi))
        errors = off_pct(theirs, at_point.G0)
        rows.append([point, span(errors[at_point.a_c >= 0.2]), span(errors)])
        for colour, a_t in enumerate([0.15, 0.55, 0.8]):
            ours, a_c = at_point[at_point.a_t == a_t], np.geomspace(1 / 32, 2, 60)
            series.append(Series(ours.a_c, ours.G0, f"ours, a/t = {a_t}", "rings", colour))
            label = "Newman and Raju" * (colour == 0)
            series.append(
                Series(a_c, newman_raju(a_t, a_c, np.radians(phi)), label, "line", colour)
            )
        panels.append(Panel("a/c", "$G_0$", series, f"{point} point", log="x"))
    yield Heading("Newman and Raju's equation on our plate")
    yield Chart("newman-raju", "G_0 of a plate in tension.", panels, 2)
    yield Listing(
        ["Point", "a/c from 0.25 (%)", "a/c from 1/32 (%)"], rows, "Their equation / our table − 1"
    )


def exhibits() -> Iterator[Block]:
    yield from _interpolation()
    yield from _deep_cracks()
    yield from _beside_newman_and_raju()
