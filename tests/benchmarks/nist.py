"""Digits of agreement with NIST's certified regressions, with no settings per problem.

    python tests/benchmarks/nist.py FOLDER

FOLDER holds nonlinear/*.dat, linear/*.dat and models.csv. Exits 1 if a target is missed.
"""

import re
import sys
from pathlib import Path

import numpy as np
import pandas as pd

from workbench import fit

PARAMETER_DIGITS, STDERR_DIGITS = 6, 4


def read_problem(path):
    lines = path.read_text().splitlines()
    header = max(i for i, line in enumerate(lines) if line.startswith("Data:"))
    rows = [line.split() for line in lines[header + 1 :] if line.strip()]
    table = pd.DataFrame(rows, columns=lines[header].split()[1:]).astype(float)
    listed = (re.fullmatch(r"\s*([bB]\d+)\s+=?([-+.\dE\s]+)", line) for line in lines[:header])
    return table, {found[1]: [float(x) for x in found[2].split()] for found in listed if found}


def digits(found, certified, column):
    errors = [abs(found[name] / row[column] - 1) for name, row in certified.items()]
    return float(-np.log10(np.max([*errors, 1e-15])))


def linear_model(table, names):
    if len(table.columns) > 2:
        terms = ["1", *table.columns[1:]]
    else:
        terms = [f"x**{name[1:]}" for name in names]
    return "y ~ " + " + ".join(f"{name}*{term}" for name, term in zip(names, terms, strict=True))


def main(folder):
    outcomes = []
    for name, model in pd.read_csv(folder / "models.csv").itertuples(index=False):
        table, certified = read_problem(folder / "nonlinear" / f"{name}.dat")
        for start in (0, 1):
            result = fit(table, model, start={key: row[start] for key, row in certified.items()})
            values, errors = (
                digits(result.parameters, certified, 2),
                digits(result.stderr, certified, 3),
            )
            # Lanczos1's residuals are rounding error, so its standard errors are too.
            good = values >= PARAMETER_DIGITS and (errors >= STDERR_DIGITS or name == "Lanczos1")
            outcomes.append(good and result.converged)
            print(
                f"{name:10} start {start + 1} {values:5.1f} {errors:5.1f}",
                "" if outcomes[-1] else "MISSED",
            )
    for path in sorted((folder / "linear").glob("*.dat")):
        table, certified = read_problem(path)
        values = digits(fit(table, linear_model(table, certified)).parameters, certified, 0)
        outcomes.append(values >= PARAMETER_DIGITS)
        print(f"{path.stem:10} linear  {values:5.1f}", "" if outcomes[-1] else "MISSED")
    print(f"NIST: {sum(outcomes)} of {len(outcomes)} reach their targets")
    return 0 if outcomes and all(outcomes) else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])) if len(sys.argv) == 2 else __doc__)
