import contextlib
import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from workbench import InputError, fit
from workbench.fitting.expression import evaluate
from workbench.fitting.formula import parse


def value(text, x=2.0):
    formula = parse(f"y ~ a*({text})", ["x", "y"], set(), None)
    return float(evaluate(formula.right, {"x": np.float64(x)}, {"a": 1.0}))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-x^2", -4),
        ("x**-1", 0.5),
        ("x^3^2", 512),
        ("8/x/x", 2),
        ("1 − x²", -3),
        ("ln(x)", math.log(2)),
        ("x*pi", math.tau),
    ],
)
def test_precedence_and_spellings(text, expected):
    assert value(text) == pytest.approx(expected)


@pytest.mark.parametrize(
    "text",
    [
        "9**9**9",
        "__import__('os').getcwd()",
        "x.real",
        "x[0]",
        "open(x)",
        "lambda: 1",
        "x if x else 1",
        "",
        "x +",
        "(" * 40 + "x" + ")" * 40,
        "x+" * 3000 + "x",
        "-" * 3000 + "x",
        "x^" * 1500 + "x",
    ],
    ids=lambda text: text[:20],
)
def test_what_is_not_allowed_is_an_error(text):
    with pytest.raises(InputError):
        value(text)


@pytest.mark.parametrize(
    "name", ["lambda", "E", "pi", "θ", "wall thickness", "a/t", "Load (kN)", "log", "2x"]
)
def test_any_column_name_can_be_used(name):
    table = pd.DataFrame({name: [1.0, 2, 3, 5], "y": [3.0, 5, 7, 11]})
    for spelt in {f"`{name}`", name} - {"2x"}:
        assert fit(table, f"y ~ b0 + b1*{spelt}").parameters == pytest.approx({"b0": 1, "b1": 2})


_atoms = st.sampled_from(["x", "2", "0.5", "3"])
_expressions = st.recursive(
    _atoms,
    lambda inner: (
        st.tuples(inner, st.sampled_from(["+", "-", "*", "/3*", "*-"]), inner).map("".join)
        | inner.map("({})**2".format)
        | inner.map("sin({})".format)
    ),
    max_leaves=8,
)


@settings(max_examples=150)
@given(_expressions)
def test_arithmetic_agrees_with_python(text):
    assert value(text, 1.3) == pytest.approx(eval(text, {"x": 1.3, "sin": math.sin}), abs=1e-9)


@settings(max_examples=300)
@given(st.text("xyab01.e+-*/^()~` ²logé", max_size=25))
def test_any_text_gives_a_formula_or_a_sentence(text):
    with contextlib.suppress(InputError):
        assert parse(f"y ~ {text}", ["x", "y"], set(), None).parameters
