"""Each body's range and warnings begin where its source says."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import workbench as wb
from workbench.assessment.evaluate import solution_function
from workbench.bodies import all_solutions
from workbench.bodies.derived import any_table, derived_tables

INF = np.inf
SURFACE = {"a/t": (0, 0.8, "a", ""), "a/c": (0, 2, "a", "c")}
WIDTH = {"2c/W": (0, 0.8, "c", "")}
RANGES = {
    "axial-surface": {
        "rm/t": (5, 20, "", ""),
        "c/√(rm t)": (0.5, 3, "c", ""),
        "a/t": (0.1, 0.75, "a", ""),
    },
    "deep-surface": {
        "ri/t": (2, 80, "", ""),
        "a/t": (0.01, 0.8, "a", ""),
        "a/(2c)": (0.5, 4, "a", "c"),
    },
    "elbow": {
        "rm/t": (5, 30, "", ""),
        "bend_radius/rm": (2, 6, "", ""),
        "theta_deg": (22.5, 90, "theta_deg", ""),
    },
    "pipe-axial-twc": {"ri/t": (5, 100, "", ""), "c/√(rm t)": (0, 5, "c", "")},
    "pipe-fcc": {"ri/t": (4.95, 5.05, "", ""), "a/t": (0, 0.8, "a", "")},
    "pipe-long": {"ri/t": (2, INF, "", ""), "a/t": (0, 0.8, "a", "")},
    "pipe-surface": {"ri/t": (2, INF, "", ""), "share of the circumference": (0, 1, "c", "")}
    | SURFACE,
    "pipe-twc": {"rm/t": (5, 30, "", ""), "theta_deg": (9, 90, "theta_deg", "")},
    "pipe-weld": {"rm/t": (5, 20, "", ""), "theta_deg": (0, 90, "theta_deg", "")},
    "plate-surface": SURFACE | WIDTH,
    "plate-through": WIDTH,
    "senb": {"a/W": (0, 0.8, "a", "")},
    "sent-clamped": {"a/W": (0, 0.9, "a", "")},
    "sent-pin": {"a/W": (0, 0.8, "a", "")},
}
HARDENING = {"E": 2e5, "sigma_y": 300, "alpha": 1.3, "n": 6}


def solve(name, **changes):
    return solution_function(name)(**dict(all_solutions()[name].example) | HARDENING | changes)


@pytest.mark.parametrize("name", RANGES)
def test_the_ranges_are_those_of_the_sources(name):
    found = {
        span.name: (span.low, span.high, span.rises_with or "", span.falls_with or "")
        for span in all_solutions()[name].body.RANGES
    }
    assert found == RANGES[name]


@pytest.mark.parametrize("name", RANGES)
def test_a_range_measures_what_its_name_says(name):
    body = solve(name)._case.body
    sizes = {"sqrt": np.sqrt} | vars(body)
    sizes |= {"rm": body.ri + body.t / 2} if "ri" in sizes else {}
    written = {"c/√(rm t)": "c/sqrt(rm*t)", "2c/W": "2*c/W", "a/(2c)": "a/2/c"}
    written["share of the circumference"] = "0"  # the example is axial
    for span in body.RANGES:
        assert span.of(body) == approx(eval(written.get(span.name, span.name), sizes))


@pytest.mark.parametrize(
    ("name", "changes", "possible", "impossible"),
    [
        ("elbow", {}, {"bend_radius": 157.6}, {"bend_radius": 157.5}),
        ("pipe-weld", {}, {"reduced_length": 5.59}, {"reduced_length": 5.58}),
        ("plate-through", {}, {"c": 69.9}, {"c": 70}),
        ("sent-pin", {}, {"a": 19.9}, {"a": 20}),
        ("pipe-surface", {"orientation": "circumferential"}, {"c": 100 * np.pi}, {"c": 314.2}),
    ],
)
def test_a_shape_that_cannot_exist_is_refused(name, changes, possible, impossible):
    assert solve(name, **changes, **possible, extrapolate=True).K > 0
    with pytest.raises(wb.InputError, match=f"{min(impossible)} = "):
        solve(name, **changes, **impossible, extrapolate=True)


AXIAL = {"rm": 100, "t": 20, "a": 8, "c": 44, "phi_deg": 22, "n": 10}
DEEP = {"ri": 100, "t": 10, "a": 4, "c": 0.8, "A1": 50}


@pytest.mark.parametrize(
    ("name", "base", "key", "silent", "warned", "words"),
    [
        ("axial-surface", AXIAL, "rm", 100, 101, "interpolated"),
        ("axial-surface", AXIAL | {"c": 60}, "rm", 400, 398, "interpolated"),
        ("axial-surface", AXIAL, "c", 40, 39.9, "Past a/c"),
        ("axial-surface", AXIAL, "n", 7, 7.1, "4.883"),
        ("axial-surface", AXIAL, "phi_deg", 45, 44.9, "4.883"),
        ("axial-surface", AXIAL, "c", 2000**0.5, 44.6, "4.883"),
        ("axial-surface", AXIAL, "a", 2, 2.1, "4.883"),
        ("axial-surface", AXIAL, "a", 15, 14.9, "4.883"),
        ("axial-surface", AXIAL | {"c": 60}, "rm", 400, 398, "4.883"),
        ("axial-surface", AXIAL, "source", "computed", "published", "4.883"),
        ("deep-surface", DEEP, "c", 1, 0.99, "had no data"),
        ("deep-surface", DEEP, "c", 0.5, 0.51, "had no data"),
        ("deep-surface", DEEP, "A1", 0, 1, "had no data"),
        ("deep-surface", DEEP | {"A1": 0}, "A0", 0.1, -0.1, "K is negative"),
        ("plate-through", {}, "membrane", 0, -0.1, "K is negative"),
        ("elbow", {}, "n", 10, 10.1, "left out"),
        ("pipe-twc", {}, "n", 10, 10.1, "left out"),
        ("pipe-twc", {}, "force", 0, 1e5, "left out"),
        ("pipe-twc", {}, "pressure", 0, 1, "left out"),
        ("senb", {}, "n", 13, 13.1, "J is left out"),
        ("senb", {}, "a", 1, 0.9, "J is left out"),
        ("senb", {}, "a", 12, 12.1, "Eq. A.5"),
        ("sent-clamped", {}, "a", 16, 16.1, "J is left out"),
        ("sent-clamped", {}, "a", 11, 11.1, "T is left out"),
        ("plate-through", {}, "E", 3000, 2999, "not far below E"),
    ],
)
def test_a_warning_begins_at_its_limit(name, base, key, silent, warned, words):
    said = [" ".join(solve(name, **base | {key: value}).warnings) for value in (silent, warned)]
    assert [words in text for text in said] == [False, True]


WELD = {"weld_sigma_y": 400, "weld_alpha": 1.1, "weld_n": 9, "weld_E": 18e4}
RING = {"orientation": "circumferential", "side": "outside"}
MIXED = {"pressure": 5, "force": 2e5, "moment": 1e7, "membrane": 20, "bending": 30}
CHOICES = [
    ("axial-surface", {"source": "computed", "phi_deg": 30}),
    ("axial-surface", {"a": 15, "pressure": 40}),
    ("deep-surface", {"source": "computed", "A1": 30, "A4": 10, "Ap": 5}),
    ("deep-surface", {"point": "maximum", "orientation": "circumferential", "A2": 80}),
    ("deep-surface", {"point": "deepest", "A1": -400}),
    ("deep-surface", {"shape": "semicircle", "ri": 60}),
    ("elbow", {"plane": "stress", "k_from": "formula", "theta_deg": 89}),
    ("pipe-axial-twc", {"from_side": "outside", "bending": 40, "ends": "open"}),
    ("pipe-fcc", {"a": 7}),
    ("pipe-long", RING | MIXED),
    ("pipe-surface", MIXED | {"ends": "open"}),
    ("pipe-surface", {"ri": 40, "c": 200, "side": "outside"}),
    ("pipe-surface", RING | MIXED),
    ("pipe-surface", RING | {"c": 200, "pressure": 0, "force": 1e6}),
    ("pipe-surface", RING | {"c": 330, "moment": 1e7, "force": -1e4}),
    ("pipe-twc", MIXED),
    ("pipe-twc", MIXED | {"wall": "mean", "ends": "open"}),
    ("pipe-twc", {"wall": "worst", "theta_deg": 89}),
    ("pipe-twc", MIXED | {"wall": "worst", "moment": -1e6}),
    ("pipe-weld", WELD | {"reduced_length": 12}),
    ("plate-surface", {"bending": 60, "a": 3, "c": 55}),
    ("sent-clamped", {"a": 15.9, "h1": 2}),
]


def test_the_choices_and_mixed_loads_do_not_drift(dataframe_regression):
    numbers = {}
    for index, (name, changes) in enumerate(CHOICES):
        found = solve(name, **changes)
        numbers |= {f"{index} {name} {k}": v for k, v in found.items() if isinstance(v, float)}
    table = pd.Series(numbers, name="value", dtype=float).reset_index().astype({"index": object})
    dataframe_regression.check(table, default_tolerance={"rtol": 1e-6, "atol": 1e-12})


def test_the_derived_tables_do_not_drift(dataframe_regression):
    numbers = {}
    for name in sorted(derived_tables()):
        table = any_table(name)
        numbers[f"{name} rows"] = len(table)
        for column, values in table.items():
            if values.dtype.kind == "f":
                numbers[f"{name} {column}"] = values[np.isfinite(values)].mean()
            else:
                numbers[f"{name} {column} " + " ".join(sorted(set(map(str, values))))] = 0
    table = pd.Series(numbers, name="value", dtype=float).reset_index().astype({"index": object})
    dataframe_regression.check(table, default_tolerance={"rtol": 1e-6, "atol": 1e-12})
