"""K of plates and pipes against API 579 and the handbooks, and our plastic h1 against theirs.

    python tests/benchmarks/handbooks.py OUTSIDE [--figures] [--rows]

OUTSIDE holds api579/ and handbook/. Their Q and G differ from ours, so K is compared. --rows lists
the rows that are more than 4 % apart. Exits 1 if a median is past 1.5 %.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.polynomial.polynomial import polyder, polyval
from shared_parts import errors_pct, keep, unflagged

from workbench.bodies.specimens.edge_cracked import PUBLISHED_H1
from workbench.core.blocks import Chart, Panel, Series

T = 10.0


def compared(rows, family, result):
    """`rows` have ri_t, a_t, perhaps a_c, the loads, and F = K / √(π a)."""
    a = T * rows.a_t.clip(lower=1e-3)
    cases = rows.filter(regex=r"^(S\d|moment|side)$").assign(t=T, a=a)
    cases["theirs"] = rows.F * np.sqrt(np.pi * a / 1000)
    flat, errors = np.isinf(rows.ri_t), []
    if "a_c" in rows:
        cases["c"] = a / rows.a_c
    if flat.any():
        plates = cases[flat].drop(columns=["side", "moment"], errors="ignore")
        errors.append(errors_pct("plate-surface", plates, result))
    if not flat.all():
        pipes, body = cases.assign(ri=T * rows.ri_t)[~flat], "surface" if "a_c" in rows else "long"
        errors.append(errors_pct(f"pipe-{body}", pipes, result, f"orientation={family}"))
    return rows.assign(error=pd.concat(errors)).dropna(subset="error")


def with_unit_load(rows, i):
    """The stress (x/a)^i, as coefficients of x/t."""
    loads = {f"S{k}": (i == k) / rows.a_t.clip(lower=1e-3) ** k for k in range(5)}
    return rows.assign(i=i, **loads)


def api_surface(folder, side, name, phi=90):
    table = pd.read_csv(folder / name).rename(columns={"t_over_Ri": "t_over_ri"})
    terms, a_c = table.filter(regex=r"^A\d").to_numpy().T, table.a_over_c
    rows = pd.DataFrame({"ri_t": 1 / table.t_over_ri, "a_t": table.a_over_t, "a_c": a_c})
    rows["F"] = polyval(phi / 90, terms) / np.sqrt(1 + 1.464 * np.minimum(a_c, 1 / a_c) ** 1.65)
    # By symmetry K is level at the deepest point, which not all of their polynomials are.
    rows["their_slope"] = polyval(1, polyder(terms)) / polyval(1, terms)
    i = table.i if "i" in table else table.coefficient.str[1].astype(int)
    rows = with_unit_load(rows.assign(side=side), i)
    copied = (side == "outside") & (rows.ri_t == 5) & (rows.a_t == 0.2)
    return compared(rows[~copied], "axial", "K_deepest" if phi else "K_surface")


def api_long(path, family):
    table = unflagged(path)
    ri_t = table.ri_over_t if "ri_over_t" in table else 1 / table.t_over_ri
    rows = pd.DataFrame({"ri_t": ri_t, "a_t": table.a_over_t, "F": table.value})
    rows = with_unit_load(rows.assign(side=table.surface), table.coefficient.str[1].astype(int))
    return compared(rows, family, "K")


def chapuliot(folder, point):
    table = unflagged(folder / "chapuliot_circumferential_inside_surface_crack.csv")
    table = table[(table.point == point) & (table.a_over_c > 0) & (table.ri_over_t >= 2)]
    rows = pd.DataFrame({"ri_t": table.ri_over_t.replace(1000, np.inf), "a_t": table.a_over_t})
    rows = rows.assign(a_c=table.a_over_c, F=table.value, side="inside")
    bent = table.coefficient == "Fbg"
    rows = with_unit_load(rows, pd.to_numeric(table.coefficient.str[1], errors="coerce"))
    inner = T * table.ri_over_t
    rows["moment"] = bent * np.pi / 4 * ((inner + T) ** 4 - inner**4) / (inner + T)
    rows = rows[(bent & np.isfinite(rows.ri_t)) | (rows.i <= (3 if point == "deepest" else 1))]
    return compared(rows.fillna({"i": -1}), "circumferential", f"K_{point}")


def shiratori(folder):
    table = unflagged(folder / "shiratori_plate_surface_crack.csv")
    table = table.query("point == 'deepest' and coefficient in ('F0', 'F1')")
    rows = pd.DataFrame({"ri_t": np.inf, "a_t": table.a_over_t, "a_c": table.a_over_c, "S0": 1})
    rows = rows.assign(i=(table.coefficient == "F1") * 1)
    rows = rows.assign(S1=-rows.i / rows.a_t, F=table.value / np.sqrt(1 + 1.464 * rows.a_c**1.65))
    return compared(rows, "", "K_deepest")


def zang(folder):
    """Theirs are values at the surfaces, so the mean of both is set beside our mean."""
    table = unflagged(folder / "zang_axial_through_wall.csv").query("coefficient == 'F0'")
    rows = table.groupby(["c_over_t", "ri_over_t"]).value.agg(["mean", "count"]).reset_index()
    rows = rows[rows["count"] == 2]
    cases = pd.DataFrame({"ri": T * rows.ri_over_t, "t": T, "c": T * rows.c_over_t, "S0": 1})
    cases["theirs"] = rows["mean"] * np.sqrt(np.pi * cases.c / 1000)
    return rows.assign(error=errors_pct("pipe-axial-twc", cases, "K_mean")).dropna(subset="error")


def plastic(folder):
    """At the reference load, with so large an α that the plastic J is all of J."""
    metal, unit = ("E=1e5", "sigma_y=100", "alpha=1e4"), 1e4 * 100 * 100 / 1e5
    rows = unflagged(folder / "zahoor_through_wall_pipe_bending_H1.csv")
    rows = rows.query("0.05 <= theta_over_pi < 0.5 and n <= 10")
    rm, theta = T * rows.rm_over_t, np.pi * rows.theta_over_pi
    cases = pd.DataFrame({"rm": rm, "t": T, "theta_deg": np.degrees(theta), "n": rows.n})
    cases["moment"] = 400 * rm**2 * T * (np.cos(theta / 2) - np.sin(theta) / 2)
    cases["theirs"] = unit * np.pi * rm * (1 - rows.theta_over_pi) ** 2 * rows.H1
    yield (
        "Zahoor, pipe-twc",
        rows.assign(error=errors_pct("pipe-twc", cases, "J", "wall=mean", *metal)),
    )
    rows = unflagged(folder / "zahoor_circumferential_inside_part_through_H1.csv")
    rows = rows[(rows["shape"] == "semi_elliptical") & (rows.loading == "tension")]
    rows = rows.assign(c=4 * 9.5 * rows.theta_over_pi)  # over t
    rows = rows.query("0.2 <= a_over_t <= 0.8 and n <= 10 and c <= 16 * a_over_t")
    cases = pd.DataFrame({"rm": 10 * T, "t": T, "a": T * rows.a_over_t, "c": T * rows.c})
    cases = cases.assign(n=rows.n, membrane=100, theirs=unit * T * rows.H1)
    crack = ("orientation=circumferential", "side=inside", *metal)
    yield "Zahoor, pipe-surface", rows.assign(error=errors_pct("pipe-surface", cases, "J", *crack))
    table = unflagged(folder / "ge_epri_single_edge_crack_h1.csv")
    for loading, body in (("tension", "sent-pin"), ("three_point_bend", "senb")):
        rows = table.query(f"loading == '{loading}' and state == 'plane_strain' and n <= 10")
        assert rows.query("a_over_b == 0.25 and n == 10").h1.item() == PUBLISHED_H1[body]
        a, left = rows.a_over_b, 1 - rows.a_over_b
        pulled = 1.455 * (np.hypot(left, a) - a)
        cases = pd.DataFrame({"a": a, "W": 1, "B": 1, "n": rows.n})
        cases["load"] = 100 * (pulled if body == "sent-pin" else 0.728 * left**2 / 2)
        cases["theirs"] = unit * left * (a if body == "sent-pin" else 1) * rows.h1
        yield f"GE/EPRI, {body}", rows.assign(error=errors_pct(body, cases, "J", *metal))


def summary(errors):
    size = errors.abs()
    return {"rows": len(errors), "median": errors.median(), "median size": size.median()} | {
        "within 4 %": 100 * (size <= 4).mean(),
        "least": errors.min(),
        "most": errors.max(),
    }


def main(outside):
    api, books = outside / "api579", outside / "handbook"
    inside, outer = (
        "table_9B12_axial_semielliptical_inside.csv",
        "table_9B13_outside_axial_semi_elliptical.csv",
    )
    deepest = {
        "API 9B.12, axial inside": api_surface(api, "inside", inside),
        "API 9B.13, axial outside": api_surface(api, "outside", outer),
        "Chapuliot, circumferential": chapuliot(books, "deepest"),
        "Shiratori, plate": shiratori(books),
        "API 9B.10, long axial": api_long(api / "table_9B10_long_axial_crack.csv", "axial"),
        "API 2000, full circumference": api_long(
            books / "api579_2000_full_circumferential_crack.csv", "circumferential"
        ),
    }
    others = {
        "all of those": pd.concat(deepest.values()),
        "API 9B.12, surface point, G0": api_surface(api, "inside", inside, 0).query("i == 0"),
        "Chapuliot, surface point, F0": chapuliot(books, "surface").query("i == 0"),
        "Zang, axial through-wall": zang(books),
    }
    both = pd.concat(list(deepest.values())[:2])
    others["API 9B.12 and 13, where level"] = both[both.their_slope.abs() < 0.15]
    found = pd.DataFrame({name: summary(rows.error) for name, rows in (deepest | others).items()}).T
    print("K, ours / theirs − 1 (%)", found.round(1).to_string(), sep="\n")
    for name, rows in deepest.items() if "--rows" in sys.argv else ():
        apart = rows[rows.error.abs() > 4].filter(regex="^(side|ri_t|a_t|a_c|i|their_slope|error)$")
        print(f"\n{name}\n{apart.round(3).to_string(index=False)}")
    print("\nPlastic J, ours / theirs − 1 (%): the median at each n, and the span in load")
    for name, rows in plastic(books):
        in_load = 100 * ((1 + rows.error / 100) ** (1 / (rows.n + 1)) - 1)
        medians = rows.groupby("n").error.median().round().to_dict()
        print(f"{name}: {medians}; in load {in_load.min():+.1f} to {in_load.max():+.1f}")
    panels = [
        Panel(
            "their K / σ√(πa)",
            "ours / theirs − 1 (%)",
            [
                Series(rows.F, rows.error.clip(-15, 15), "", "dots", 0),
                *(Series([rows.F.min(), rows.F.max()], [y, y], "", "dotted") for y in (-4, 4)),
            ],
            name,
            "x",
            y_range=(-15.5, 15.5),
        )
        for name, rows in deepest.items()
    ]
    keep(Chart("handbooks", "", panels))
    return int((found.loc[list(deepest), "median"].abs() > 1.5).any())


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])) if sys.argv[1:] else __doc__)
