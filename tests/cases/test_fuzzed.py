"""Any input gives a result or an InputError, and never a traceback."""

import contextlib
import copy
import tomllib
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import workbench as wb
from workbench.assessment.evaluate import solution_function
from workbench.bodies import all_solutions
from workbench.cases.case_file import SECTIONS
from workbench.cases.vocabulary import names_for, section_and_key
from workbench.cli.main import main

TESTS = Path(__file__).parents[1]
CASES = [
    tomllib.loads(p.read_text("utf-8")) for p in sorted(TESTS.parent.glob("docs/examples/*.toml"))
]
UNITS = ["", "mm", " in", "%", " psi", " ksi√in", " kN*m", " C", " deg", " J", " m^", "/0", " {"]
WORDS = ["axial", "inside", "X52", "paris", "as-welded", "normal", "lognormal", "J", "US", ""]
numbers = st.floats() | st.integers() | st.sampled_from([0, 1, -1, 0.5, 1e-300, 1e300, 10**400])
plain = st.one_of(
    numbers,
    st.builds("{}{}".format, numbers, st.sampled_from(UNITS)),
    st.sampled_from([*WORDS, None, True, b"1", 1j]),
    st.text(max_size=6),
)
keys = st.sampled_from(
    [
        "distribution",
        "mean",
        "median",
        "sd",
        "cov",
        "low",
        "high",
        "shape",
        "scale",
        "file",
        "C",
        "m",
        "cycles",
        "pressure",
    ]
)
values = st.one_of(
    plain,
    plain,
    st.lists(plain, max_size=3),
    st.lists(st.floats(0, 50), max_size=3).map(np.array),
    st.dictionaries(keys, plain, max_size=3),
    st.lists(st.dictionaries(keys, plain | st.lists(plain, max_size=2), max_size=2), max_size=2),
    st.fixed_dictionaries(
        {"distribution": st.sampled_from(WORDS[5:7]), "mean": plain, "cov": plain}
    ),
)


@settings(max_examples=300)
@given(st.sampled_from(sorted(all_solutions())), st.data())
def test_keywords(name, data):
    solution = all_solutions()[name]
    changes = data.draw(
        st.dictionaries(st.sampled_from([*names_for(solution, "eval")]), values, max_size=2)
    )
    with contextlib.suppress(wb.InputError):
        found = solution_function(name)(**dict(solution.example) | changes)
        assert np.isfinite(found.get("K", 0)).all()


@settings(max_examples=300)
@given(st.sampled_from(CASES), st.data())
def test_a_case(case, data):
    case = copy.deepcopy(case) | {"sampling": {"samples": 100}}
    names = [n for n in names_for(all_solutions()[case["solution"]], "life") if n != "samples"]
    own = [(section, key) for section in SECTIONS[:-1] for key in case.get(section, ())]
    places = st.sampled_from(own) | st.sampled_from(names).map(section_and_key)
    for (section, key), value in data.draw(st.dictionaries(places, values, max_size=2)).items():
        case.setdefault(section or "component", {})[key] = value
    with contextlib.suppress(wb.InputError, wb.NoSolutionError):
        if "growth" in case and "cycling" in case:
            assert "ended_by" in wb.life(case)
        else:
            found = wb.assess(case)
            assert not np.any(found.acceptable & (np.asarray(found.reserve_factor, float) < 1))


HEADINGS = [
    "a",
    "Depth (%)",
    "Depth(in)",
    "length",
    "L",
    "Units",
    "Grade",
    "MAOP",
    "solution",
    "id",
    "",
    "weld",
    "t [mm]",
    "error",
]
CELLS = [
    "",
    "4",
    "0.2",
    "100",
    "-1",
    "1,5",
    "1e999",
    "in",
    "mm",
    "70%",
    "X52",
    "axial",
    "senb",
    "n/a",
    '"',
    "2 in",
    "#",
]


@pytest.mark.parametrize("command", ["assess", "read"])
@settings(max_examples=150)
@given(
    st.lists(st.sampled_from(HEADINGS), min_size=1, max_size=4, unique=True),
    st.lists(st.lists(st.sampled_from(CELLS), min_size=4, max_size=4), min_size=1, max_size=3),
    st.sampled_from(",;\t"),
)
def test_a_list(tmp_path_factory, command, headings, rows, mark):
    path, line = tmp_path_factory.mktemp("list") / "list.csv", TESTS / "faults/lists/line.toml"
    path.write_text("\n".join(mark.join(row[: len(headings)]) for row in [headings, *rows]))
    words = [line, "--cases", path] if command == "assess" else [path, "--case", line]
    assert main([command, *map(str, words)]) in (0, 2)
