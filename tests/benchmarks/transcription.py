"""Whether each published table's digits stand, in order, in the text of its paper.

    python tests/benchmarks/transcription.py FOLDER

FOLDER holds the five papers as .txt files. Exits 1 if a run of cells is in none of them.
"""

import io
import re
import sys
from pathlib import Path

import pandas as pd

from workbench.datasets.manifest import datasets, stored_text


def numbers(text):
    return " " + " ".join(re.findall(r"-?\d+(?:\.\d+)?", text)) + " "


def runs(name, table):
    """The cells that follow one another in print."""
    if name == "elbow_k":
        return [
            [row.theta_pi, row.k, *[str(row.Index + 51)] * (row.Index < 50)]
            for row in table.itertuples()
        ]
    if name.startswith("axial"):
        lines = table.groupby(list(table.columns[:-2]), sort=False)
        return [[rows.a_t.iloc[0], *rows.iloc[:, -1]] for _, rows in lines]
    if name == "deep_grid":
        return [rows.value for _, rows in table.groupby("parameter")]
    if name == "elbow_cases":
        return [rows[column].unique() for _, rows in table.groupby("group") for column in table]
    if name in ("constraint_1", "weld_metals", "deep_axial_kij"):
        return table.iloc[:, 1:].to_numpy().tolist()
    columns = [table[column].tolist() for column in table if column != "specimen"]
    return [cells[start : start + 9] for cells in columns for start in range(0, len(cells), 9)]


def main(folder):
    texts = [path.read_text("utf-8").replace("175,760", "175760") for path in folder.glob("*.txt")]
    printed, missing = "|".join(map(numbers, texts)), 0
    for name, entry in datasets().items():
        if entry.kind == "published":
            every = runs(name, pd.read_csv(io.StringIO(stored_text(name)), dtype=str))
            absent = [run for run in every if numbers(" ".join(run)) not in printed]
            print(f"{name:16} {len(every) - len(absent)} of {len(every)} runs found", *absent)
            missing += len(absent)
    return int(missing > 0)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])) if len(sys.argv) == 2 else __doc__)
