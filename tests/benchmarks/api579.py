"""The computed K at the deepest point against API 579's Table 9B.12.

    python tests/benchmarks/api579.py FOLDER

FOLDER holds table_9B12_axial_semielliptical_inside.csv. The two use different Q, so K is compared
and not G. By symmetry K is level at the deepest point, but many of API's polynomials turn up
sharply there. So K at 80° is shown too. Exits 1 if a level row is past 3 %.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.polynomial.polynomial import polyder, polyval

from workbench import load_table
from workbench.datasets.interpolation import Grid

TOLERANCE_PCT = 3


def main(folder):
    table = pd.read_csv(folder / "table_9B12_axial_semielliptical_inside.csv")
    rows = table.query("a_over_c in (1, 2) and 0.0125 <= t_over_Ri <= 0.5 and a_over_t > 0")
    coefficients, computed = rows.filter(regex=r"^A\d").to_numpy().T, load_table("surface_G")
    keys = {"ri_t": 1 / rows.t_over_Ri, "a_t": rows.a_over_t, "a_l": rows.a_over_c / 2}
    rows = rows.assign(level=np.abs(polyval(1, polyder(coefficients))) < 0.1)
    for phi in (90, 80):
        there = computed.query(
            f"orientation == 'axial' and point in ('deepest', 'front') and phi_deg == {phi}"
        )
        axes = dict.fromkeys(keys, np.log)
        G0, G1 = (Grid.from_table(there, axes, name)(*keys.values()) for name in ("G0", "G1"))
        ours = np.where(rows.i == 0, G0, G1) / np.sqrt(1 + 4.593 * keys["a_l"] ** 1.65)
        theirs = polyval(phi / 90, coefficients) / np.sqrt(1 + 1.464 * rows.a_over_c**-1.65)
        rows[f"at {phi}°"] = 100 * (ours / theirs - 1)
    off = ["at 90°", "at 80°"]
    print(rows.groupby(["a_over_c", "level"])[off].agg(["count", "min", "max"]).round(1))
    close = rows[off].abs() <= TOLERANCE_PCT
    print(f"API 579, of {len(rows)} rows within {TOLERANCE_PCT} %:", close.sum().to_dict())
    return 0 if rows.level.any() and close["at 90°"][rows.level].all() else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])) if len(sys.argv) == 2 else __doc__)
