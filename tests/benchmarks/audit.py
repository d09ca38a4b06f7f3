"""The audit on handbook tables: their real typos, its false alarms, and planted slips of 10 %.

    python tests/benchmarks/audit.py HANDBOOK

The `flag` columns are model-labelled, so an alarm on an unflagged row may yet be a typo.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from workbench import audit

SLIPS = 8  # in each table, one at a time


def parts(path):
    """The table's smooth parts, each with the names of its value and its variables."""
    table = pd.read_csv(path).query("flag != 'filler'")
    value = table.columns[-2]
    labels = [c for c in table.columns[:-2] if not pd.api.types.is_numeric_dtype(table[c])]
    variables = [c for c in table.columns[:-2] if c not in labels]
    groups = [rows for _, rows in table.groupby(labels)] if labels else [table]
    return [(rows.reset_index(drop=True), value, variables) for rows in groups]


def alarms(rows, value, variables):
    found = audit(rows[[*variables, value]], value, variables=variables).suspects
    return rows.index.isin([suspect.row - 1 for suspect in found])


def main(folder):
    random, totals = np.random.default_rng(0), {}
    for path in sorted(folder.glob("*.csv")):
        counts = dict.fromkeys(["rows", "typos", "found", "false alarms", "slips", "caught"], 0)
        for rows, *names in (every := parts(path)):
            raised, typo = alarms(rows, *names), (rows.flag == "typo").to_numpy()
            for name, chosen in (
                ("rows", rows.index >= 0),
                ("typos", typo),
                ("found", typo & raised),
                ("false alarms", raised & rows.flag.isna()),
            ):
                counts[name] += int(chosen.sum())
        for _ in range(SLIPS):
            rows, value, variables = every[random.integers(len(every))]
            rows = rows[rows.flag.isna() & (rows[value] != 0)].reset_index(drop=True)
            place = random.integers(len(rows))
            rows.loc[place, value] *= random.choice([0.9, 1.1])
            counts["slips"] += 1
            counts["caught"] += int(alarms(rows, value, variables)[place])
        totals[path.stem[:40]] = counts
    table = pd.DataFrame(totals).T
    print(pd.concat([table, table.sum().to_frame("all").T]).to_string())


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])) if sys.argv[1:] else __doc__)
