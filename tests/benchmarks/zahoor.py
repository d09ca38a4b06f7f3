"""Why Zahoor's part-through H1 is below ours even at n = 1, where it must follow from K.

    python tests/benchmarks/zahoor.py OUTSIDE

Each line gives our K over the one that H1 implies, in per cent, under one reading of his table.
"""

import sys
from pathlib import Path

import numpy as np
from scipy.interpolate import LinearNDInterpolator
from shared_parts import unflagged

from workbench.formulas.conventions import STATIONS_DEG
from workbench.formulas.influence import long_G, surface_G

FAMILY, RI_T = ("circumferential", "inside"), 9.5
PHI = np.radians(STATIONS_DEG)


def show(reading, ours, theirs):
    off = 100 * (np.asarray(ours / theirs) - 1)
    low, middle, high = np.nanpercentile(off, [0, 50, 100])
    print(f"{reading:58} {low:+6.1f} {middle:+6.1f} {high:+6.1f}  of {np.isfinite(off).sum()}")


def chapuliot(books, a_t, a_c):
    table = unflagged(books / "chapuliot_circumferential_inside_surface_crack.csv")
    rows = table.query(
        "point == 'deepest' and coefficient == 'F0' and ri_over_t == 10 and a_over_c > 0"
    )
    nodes = np.column_stack([rows.a_over_t, np.log(rows.a_over_c)])
    return LinearNDInterpolator(nodes, rows.value, rescale=True)(a_t, np.log(a_c))


def main(books):
    table = unflagged(books / "zahoor_circumferential_inside_part_through_H1.csv")
    table = table.query("loading == 'tension' and n == 1")
    table = table.assign(F=np.sqrt(table.H1 / np.pi / table.a_over_t))  # if J = K²/E
    print(f"{'':58}  least median   most")
    ring = table.query("shape == 'constant_depth' and theta_over_pi == 1 and a_over_t <= 0.65")
    ours = long_G(FAMILY, RI_T, ring.a_over_t.to_numpy())[:, 0, 0]
    for name, nu in (("E", 0), ("E′, ν = 0.3", 0.3), ("E′, ν = 0.5", 0.5)):
        show(f"His ring to a/t = 0.65, with {name}", ours, ring.F / np.sqrt(1 - nu**2))

    rows = table.query("shape == 'semi_elliptical' and theta_over_pi <= 0.25")
    a, theta = rows.a_over_t.to_numpy(), np.pi * rows.theta_over_pi.to_numpy()
    stated = 4 / np.pi * RI_T * theta

    def along_front(c):
        return surface_G(FAMILY, RI_T, a, a / c)[..., 0]

    G = along_front(stated)
    show("His semi-ellipse with E, at the deepest point", G[:, -1], rows.F)
    show("  Chapuliot's K in place of ours", chapuliot(books, a, a / stated), rows.F)
    show("  with c = r_i θ", along_front(RI_T * theta)[:, -1], rows.F)
    show("  with c at the mean radius", along_front(stated * 10 / RI_T)[:, -1], rows.F)
    weight = np.sin(PHI) ** 2
    mean = np.sqrt(np.trapezoid(G**2 * weight, PHI) / np.trapezoid(weight, PHI))
    show("  with J averaged over a growth in depth", mean, rows.F)
    shortest = rows.query("theta_over_pi == 0.05 and a_over_t <= 0.6").F
    print(f"At θ/π = 0.05 his F is {shortest.min():.3f} to {shortest.max():.3f} for a/t to 0.6.")


if __name__ == "__main__":
    main(Path(sys.argv[1]) / "handbook") if sys.argv[1:] else sys.exit(__doc__)
