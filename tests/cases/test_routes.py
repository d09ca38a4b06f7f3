"""One flaw gives the same case, or the same refusal, by every route and in any units."""

import numpy as np
import pandas as pd
import pytest
import tomli_w
from pytest import approx

import workbench as wb
from workbench.bodies import all_solutions
from workbench.model.glossary import INPUTS

# By the definitions of the inch and the pound, and not from our tables.
LBF, PSI = 0.45359237 * 9.80665, 0.45359237 * 9.80665 / 25.4**2
US = {
    "mm": (25.4, "in"),
    "MPa": (1000 * PSI, "ksi"),
    "N": (LBF, "lbf"),
    "N*mm": (25.4 * LBF, "lbf*in"),
    "MPa√m": (1000 * PSI * 0.0254**0.5, "ksi√in"),
}
VERDICT = {"sigma_u": 520, "K_mat": 80, "plateau": False}
each_body = pytest.mark.parametrize("name", all_solutions())


def example(name):
    return {"E": 2e5, "sigma_y": 300} | dict(all_solutions()[name].example)


def in_us(values, bare=False):
    def one(key, value):
        size, unit = (PSI, "psi") if key in ("pressure", "Ap") else US[INPUTS[key].unit]
        return value / size if bare else f"{value / size!r} {unit}"

    return {k: one(k, v) if k in INPUTS and INPUTS[k].unit in US else v for k, v in values.items()}


def typed(name, values, **top):
    def part(kind):
        return kind(**{k: v for k, v in values.items() if k in kind.__dataclass_fields__})

    flaw = getattr(wb, name.title().replace("-", ""))
    return wb.Case(part(flaw), part(wb.Loading), part(wb.Material), **top)


def outcome(job, key):
    """The figure, or the refusal without the place that it names."""
    try:
        found = job()
    except wb.InputError as error:
        found = {"error": str(error)}
    if isinstance(found, pd.DataFrame):
        found = found.iloc[0].to_dict()
    found = found["cases"][0] if "cases" in found else found
    return found["error"] if found.get("error") else float(np.ravel(found[key])[0])


@pytest.fixture
def routes(cli, tmp_path):
    def of(name, values, units=None):
        flags, top = (["--units", units], {"units": units}) if units else ([], {})
        function, row = getattr(wb, name.replace("-", "_")), pd.DataFrame([values])
        load = all_solutions()[name].loads[0]
        numbers = {k: np.array([v]) for k, v in values.items() if not isinstance(v, str)}
        row.to_csv(tmp_path / "row.csv", index=False)
        evaluated = [
            lambda: function(**values, **top),
            lambda: function(**values | numbers, **top),
            lambda: (
                cli(f"eval {name} --json", *(f"{k}={v}" for k, v in values.items()), *flags).json
            ),
            lambda: wb.evaluate_cases(name, row, **top),
            lambda: cli(f"eval {name} --json --cases row.csv", *flags).json,
            lambda: typed(name, values, **top).evaluate(),
        ]
        more = in_us(VERDICT, bare=bool(units)) if units or " in'" in str(values) else VERDICT
        content = {"solution": name, "component": values | more} | top
        (tmp_path / "case.toml").write_text(tomli_w.dumps(content), "utf-8")
        sampled = {"distribution": "lognormal", "median": values[load], "cov": 0.01}
        assessed = [
            lambda: wb.assess(content),
            lambda: cli("assess --json case.toml").json,
            lambda: wb.assess_cases(content | {"component": more}, row),
            lambda: typed(name, values | more | numbers, **top).assess(),
            lambda: typed(
                name, values | more | {load: sampled}, sampling={"samples": 100}, **top
            ).assess(),
        ]
        return [outcome(j, "K") for j in evaluated], [
            outcome(j, "reserve_factor") for j in assessed
        ]

    return of


@each_body
def test_the_same_result(routes, name):
    values = example(name)
    K, reserve = routes(name, values)
    for found in (
        (K, reserve),
        routes(name, in_us(values)),
        routes(name, in_us(values, bare=True), "US"),
    ):
        assert found == (approx([K[0]] * 6, rel=1e-9), approx([reserve[0]] * 5, rel=1e-7))
    assert isinstance(K[0] + reserve[0], float)


@each_body
def test_among_other_rows_each_is_as_it_is_alone(name):
    values, solution = example(name), all_solutions()[name]
    load, size = solution.loads[0], solution.sizes[0]
    factors = np.array([[1, 1], [-1, 1], [0, 1], [1, 1e3], [1e-3, 1.1], [2, -1], [1.5, 1.05]])
    rows = pd.DataFrame(factors * [values[load], values[size]], columns=[load, size])
    case = {"solution": name, "component": values | VERDICT}
    together = wb.assess_cases(case, rows)
    alone = pd.concat([wb.assess_cases(case, rows[k : k + 1]) for k in rows.index])
    columns = ["acceptable", "reserve_factor", "error"]
    pd.testing.assert_frame_equal(together[columns], alone[columns], check_dtype=False)


@each_body
@pytest.mark.parametrize("factor", [-1, 1000])
def test_the_same_refusal_of_a_size(routes, name, factor):
    values, size = example(name), all_solutions()[name].sizes[0]
    K, reserve = routes(name, values | {size: factor * values[size]})
    reason = "is impossible" if "impossible" in K[0] else "is outside the range"
    assert all(reason in each for each in K + reserve)


@pytest.mark.parametrize(
    ("name", "values", "reason"),
    [
        ("pipe-surface", {"t": "0.5 in", "a": 0.2}, "has no unit, so would be read in"),
        ("plate-surface", {"membrane": 20, "bending": "9 ksi"}, "so would be read in MPa"),
        ("pipe-surface", {"moment": 300}, "all but no load"),
        ("pipe-axial-twc", {"ri": 18, "t": 0.4, "c": 1}, "too thin for this wall"),
        ("elbow", {"pressure": "3 mm"}, "pressure"),
        ("pipe-long", {"side": "above"}, "side"),
    ],
)
def test_the_same_refusal_of_a_unit(routes, name, values, reason):
    K, reserve = routes(name, example(name) | values)
    assert all(reason in str(each) for each in K + reserve), [str(e)[:60] for e in K + reserve]
