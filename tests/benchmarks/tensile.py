"""`material` on raw exports of S355 steel, against the laboratory's own results.

    python tests/benchmarks/tensile.py FOLDER

FOLDER holds BAM's Zx1.csv and Zy2.csv, from the tensile-test-ontology of MaterialDigital.
Exits 1 if a target is missed.
"""

import sys
from pathlib import Path

from workbench import material

TOLERANCES_PCT = {"E": 6, "sigma_y": 1.5, "sigma_u": 0.5}
LABORATORY = {"Zx1": (120.636, (194e3, 375, 514)), "Zy2": (120.71, (214e3, 390, 507))}


def main(folder):
    missed = 0
    for name, (area, reported) in LABORATORY.items():
        found = material(folder / f"{name}.csv", area=area)
        for (key, tolerance), theirs in zip(TOLERANCES_PCT.items(), reported, strict=True):
            off = 100 * (getattr(found, key) / theirs - 1)
            missed += abs(off) > tolerance
            print(f"{name} {key:8} {getattr(found, key):9.1f} {off:+.2f} % (target {tolerance} %)")
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])) if len(sys.argv) == 2 else __doc__)
