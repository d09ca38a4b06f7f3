"""The audit on handbook tables: their real typos, its false alarms, and planted slips of 10 %.

    python tests/benchmarks/audit.py HANDBOOK [SEED]

The `flag` columns are model-labelled, so an alarm on an unflagged row may yet be a typo.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from workbench import audit

SLIPS = 8  # in each table, one at a time
NOT_PRINTED = ("asme_xi", "mk_3d")  # read from graphs, and computed


def parts(path):
    """The table's smooth parts, and the name of its value."""
    table = pd.read_csv(path).query("flag != 'filler'")
    value = table.columns[-2]
    labels = [c for c in table.columns[:-2] if not pd.api.types.is_numeric_dtype(table[c])]
    groups = [rows for _, rows in table.groupby(labels)] if labels else [table]
    return [rows.reset_index(drop=True) for rows in groups], value


def alarms(groups, value):
    """For each part, which rows are suspects when the table is audited whole."""
    table = pd.concat(groups, ignore_index=True).drop(columns="flag")
    found = audit(table, value, variables=list(table.columns.drop(value))).suspects
    raised = table.index.isin([suspect.row - 1 for suspect in found])
    return np.split(raised, np.cumsum([len(rows) for rows in groups])[:-1])


def main(folder, seed=0):
    random, totals = np.random.default_rng(seed), {}
    for path in sorted(folder.glob("*.csv")):
        if path.name.startswith(NOT_PRINTED):
            continue
        every, value = parts(path)
        counts = dict.fromkeys(["rows", "typos", "found", "false alarms", "slips", "caught"], 0)
        for rows, raised in zip(every, alarms(every, value), strict=True):
            typo = (rows.flag == "typo").to_numpy()
            for name, chosen in (
                ("rows", rows.index >= 0),
                ("typos", typo),
                ("found", typo & raised),
                ("false alarms", raised & rows.flag.isna()),
            ):
                counts[name] += int(chosen.sum())
        for _ in range(SLIPS):
            part = random.integers(len(every))
            rows = every[part]
            rows = rows[rows.flag.isna() & (rows[value] != 0)].reset_index(drop=True)
            place = random.integers(len(rows))
            rows.loc[place, value] *= random.choice([0.9, 1.1])
            counts["slips"] += 1
            counts["caught"] += int(
                alarms([*every[:part], rows, *every[part + 1 :]], value)[part][place]
            )
        totals[path.stem[:40]] = counts
    table = pd.DataFrame(totals).T
    print(pd.concat([table, table.sum().to_frame("all").T]).to_string())


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), *map(int, sys.argv[2:3])) if sys.argv[1:] else __doc__)
