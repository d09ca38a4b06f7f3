"""What the comparisons with other people's data share."""

import contextlib
import io
import json
import sys
import tempfile
from pathlib import Path

import pandas as pd

from workbench.cli.main import main
from workbench.report.charts import as_svg

DOCS = Path(__file__).resolve().parents[2] / "docs"


def command(*words):
    """The JSON that the program prints."""
    with (
        contextlib.redirect_stdout(io.StringIO()) as out,
        contextlib.redirect_stderr(io.StringIO()),
    ):
        main([*map(str, words), "--json"])
    return json.loads(out.getvalue())


def errors_pct(solution, cases, result="K", *fixed):
    """Ours over the column `theirs`, by `eval --against`; NaN for a row that is out of range."""
    with tempfile.TemporaryDirectory() as folder:
        cases.to_csv(path := Path(folder) / "cases.csv", index=False)
        found = command("eval", solution, *fixed, "--cases", path, "--against", f"theirs={result}")
    assert "cases" in found, found
    return pd.Series([row["error_pct"] for row in found["cases"]], cases.index, float)


def unflagged(path):
    table = pd.read_csv(path)
    return table[table.flag.isna()] if "flag" in table else table


def keep(chart):
    """With --figures, the figure of docs/validation.md is drawn again."""
    if "--figures" in sys.argv:
        (DOCS / f"{chart.name}.svg").write_bytes(as_svg(chart))
