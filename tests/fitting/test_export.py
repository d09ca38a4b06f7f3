import math
import re

import numpy as np
import pandas as pd
import pytest
from latex2mathml.converter import convert

from workbench import fit, load_table

MODELS = [
    "k ~ a + b*theta_pi^c - d/(rm_t - -bend_rm)",
    "log(k) ~ a - b*exp(-theta_pi^2) + c*log(rm_t)/sqrt(bend_rm)",
    "1/k ~ a + b*sin(pi*theta_pi) + c*rm_t^-1*bend_rm",
]


def as_a_spreadsheet_would(formula, cells):
    """Spreadsheets bind a leading minus tighter than ^, so -x^2 must never be written."""
    assert not re.search(r"[(,*/^=]-[\w.]+\^", formula)
    functions = {
        "LN": math.log,
        "EXP": math.exp,
        "SQRT": math.sqrt,
        "SIN": math.sin,
        "PI": lambda: math.pi,
    }
    functions |= {
        "IF": lambda test, a, b: a if test else b,
        "AND": lambda *tests: all(tests),
        "NA": lambda: None,
    }
    return eval(formula[1:].replace("^", "**"), functions | cells)


@pytest.mark.parametrize("model", MODELS)
def test_each_export_evaluates_to_its_stated_error(model):
    table = load_table("elbow_k")
    found = fit(table, model)
    export, names, module = found.export, list(found.ranges), {}
    exec(export["python"], module)
    rows = table[names].to_numpy().tolist()
    cells = [dict(zip(export["spreadsheet_cells"].values(), row, strict=True)) for row in rows]
    in_python = np.array([module["k"](*row) for row in rows])
    assert [as_a_spreadsheet_would(export["spreadsheet"], row) for row in cells] == pytest.approx(
        in_python
    )
    errors = 100 * (in_python / table.k - 1)
    assert (errors.min(), errors.max()) == pytest.approx(
        (export["error_min_pct"], export["error_max_pct"])
    )
    assert errors.abs().max() <= found.peak_error_pct * 1.005
    assert found.digits <= 6
    with pytest.raises(ValueError, match="outside the fitted range"):
        module["k"](*[99] * 3)
    assert as_a_spreadsheet_would(export["spreadsheet"], dict.fromkeys(cells[0], 99)) is None
    assert convert(export["latex"]).count("&#x02264;") == 6  # the ranges


def test_a_heading_cannot_become_code():
    name = 'x"); import os #\\input{a}'
    export = fit(
        pd.DataFrame({name: [1.0, 2, 3, 4], "y": [2.0, 4, 6, 8]}), f"y ~ b*`{name}`"
    ).export
    module = {}
    exec(export["python"], module)
    assert (module["y"](3), "os" in module) == (6, False)
    assert "\\input" not in export["latex"]
