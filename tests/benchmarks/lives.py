"""Lives against Virkler's panels, a published table of rates, and HELPR's.

    python tests/benchmarks/lives.py OUTSIDE [--figures]

OUTSIDE holds fatigue/ and api579/. Exits 1 if a figure misses what docs/validation.md claims.
"""

import sys
import tempfile
from dataclasses import dataclass, fields, replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.integrate import quad
from scipy.interpolate import RegularGridInterpolator
from scipy.optimize import brentq
from shared_parts import DOCS, command, keep

import workbench as wb
from workbench.bodies.pipes.pipe_surface import PipeSurface
from workbench.cases.case_file import from_case
from workbench.cases.door import make_case
from workbench.core.blocks import Chart, Panel, Series
from workbench.fatigue.life import life_of
from workbench.formulas.collapse import axial_net_section
from workbench.model.body import Body, Reference

OUTSIDE = Path(sys.argv[1]) if sys.argv[1:] else sys.exit(__doc__)
HALVES = 40 if "--figures" in sys.argv else 4
PANEL = """solution = "plate-through"
component = { t = 2.54, W = 152.4, c = 9 }
material = { E = 72000, sigma_y = 350, sigma_u = 480, K_mat = 200 }
cycling = { membrane = [12.075, 60.375], until_c = 49.8 }
"""


def virkler(scratch):
    """The law and its scatter from a random half of the panels; the lives of the other half."""
    table = pd.read_csv(OUTSIDE / "fatigue/virkler_full.csv").rename(columns={"a_mm": "c (mm)"})
    lives, random, errors = table.groupby("specimen").cycles.max(), np.random.default_rng(0), []
    half, case = scratch / "half.csv", scratch / "case.toml"
    for turn in range(HALVES):
        fitted, unseen = np.split(random.permutation(lives.index), 2)
        table[table.specimen.isin(fitted)].to_csv(half, index=False)
        case.write_text(PANEL)
        law = command("fit", half, "--case", case, "--model", "paris", "--out", scratch / f"{turn}")
        growth = (
            f'growth = {{ fit = "{turn}", curve = "scatter" }}\nsampling = {{ samples = 4000 }}'
        )
        case.write_text(PANEL + growth)
        found = wb.life(case)
        spread = np.log(found.cycles_quantiles["0.95"] / found.cycles_quantiles["0.05"]) / (
            2 * 1.645
        )
        mean = found.cycles * np.exp(spread**2 / 2)
        errors.append([mean / lives[unseen].mean() - 1, mean * spread / lives[unseen].std() - 1])
    errors = 100 * np.array(errors)
    for name, each in zip(("mean", "deviation"), errors.T, strict=True):
        print(
            f"Virkler, {HALVES} halves: the {name} is {each.mean():+.1f} % off on average, "
            f"{each.min():+.1f} to {each.max():+.1f} %"
        )
    print(f"The last law: {law['growth']['mean']}")
    curve, ranks = pd.DataFrame(found.failure_curve), (np.arange(len(unseen)) + 0.5) / len(unseen)
    series = [
        Series(curve.cycles / 1000, curve.probability, "predicted from one half", "line", 2),
        Series(np.sort(lives[unseen]) / 1000, ranks, "the other half", "rings"),
    ]
    panel = Panel("thousand cycles", "share that reached 49.8 mm", series, "Virkler's panels")
    return panel, (np.abs(errors.mean(axis=0)) < [3, 20]).all()


def rate_table(scratch):
    """Each printed point; each inner R from the others; and a life against a plain integral."""
    path = OUTSIDE / "fatigue/aa7050_rate_table.csv"
    table = pd.read_csv(path).set_axis(["R", "dK", "rate"], axis=1)
    case = {"solution": "plate-through", "component": {"t": 10, "c": 1}}
    case["material"] = {"E": 71e3, "sigma_y": 450, "sigma_u": 520, "K_mat": 100}
    case["cycling"] = {"membrane": [12, 60], "until_c": 20}

    def law_of(file):
        return make_case(from_case(case | {"growth": {"law": "table", "file": file}}), "life").law

    def errors(law, rows):
        return 100 * (law.rate(rows.dK.to_numpy(), rows.R.to_numpy()) / 1000 / rows.rate - 1)

    at_points, unseen = errors(law_of(path), table).abs().max(), []
    for R in table.R.unique()[1:-1]:
        pd.read_csv(path).query(f"R != {R}").to_csv(scratch / "rates.csv", index=False)
        unseen += [*errors(law_of(scratch / "rates.csv"), table[table.R == R])]
    dK, rate = np.log(table[table.R == 0.2][["dK", "rate"]].to_numpy().T)
    plain = quad(
        lambda c: 1 / np.exp(np.interp(np.log(48 * (np.pi * c) ** 0.5), dK, rate)),
        1e-3,
        0.02,
        limit=500,
    )[0]
    life = 100 * (wb.life(case | {"growth": {"law": "table", "file": path}}).cycles / plain - 1)
    print(
        f"AA7050: its {len(table)} points within {at_points:.1g} %; a curve left out, a median "
        f"{np.median(np.abs(unseen)):.1f} %, {min(unseen):+.1f} to {max(unseen):+.1f} %; "
        f"a life {life:+.2f} %"
    )
    return at_points < 1e-6 and abs(life) < 0.5


@cache
def api_table(name):
    if name == "plasticity":
        table = pd.read_csv(OUTSIDE / "api579/table_9_3_plasticity_interaction.csv")
        values = table.set_index(["Lr_primary", "X"]).phi_over_phi0
    else:
        table = pd.read_csv(OUTSIDE / "api579/table_9B12_axial_semielliptical_inside.csv")
        values = table.set_index(["i", "t_over_Ri", "a_over_c", "a_over_t"]).sum(axis=1)
    values = values.sort_index()
    return RegularGridInterpolator(
        values.index.levels, values.to_numpy().reshape(values.index.levshape)
    )


@dataclass(frozen=True, kw_only=True)
class WithTheirK(PipeSurface):
    """API 579's at the deepest point, interpolated in straight lines; G_2 to G_4 by its rule."""

    def K(self, loading, note=None):
        ri, t, a, c = np.broadcast_arrays(self.ri, self.t, self.a, self.c)
        G0, G1 = (api_table("G")((i, t / ri, a / c, np.minimum(a / t, 0.8))) for i in (0, 1))
        Q = 1 + 1.464 * (a / c) ** 1.65
        per = 2 * np.pi / np.sqrt(2 * Q)
        M1, M3 = per * (3 * G1 - G0) - 24 / 5, 3 * per * (G0 - 2 * G1) + 8 / 5
        weights = [(32 / 21, 3, 12), (128 / 105, 4, 20), (512 / 495, 5, 30)]
        G = [G0, G1, *(2 / per * (w0 + M1 / w1 + M3 / w3) for w0, w1, w3 in weights)]
        hoop = loading.pressure * (ri + t) ** 2 / ((ri + t) ** 2 - ri**2)
        terms = sum(
            k * each * (-a / ri) ** i
            for i, (k, each) in enumerate(zip((2, 2, 3, 4, 5), G, strict=True))
        )
        return np.stack([hoop * terms * np.sqrt(np.pi * a / 1000 / Q)] * 2)

    def K_at_tips(self, loadings):
        return Body.K_at_tips(self, loadings)


@dataclass(frozen=True, kw_only=True)
class WithTheirReference(PipeSurface):
    """API 579's net section, for the crack's first length."""

    def reference(self, loading, note=None):
        pressure = loading.pressure
        sizes = self.ri, self.t, self.a, 1.575 * 25.4 / 2
        return Reference(axial_net_section(*sizes, pressure * self.ri / self.t, pressure / 2), "")


@dataclass(frozen=True, kw_only=True)
class WithBoth(WithTheirK, WithTheirReference):
    pass


def on_their_diagram(case, residual):
    """The depth at which the crack meets the curve of API 579 (2016), with its Φ for residual K."""
    sigma_y = case.material.sigma_y[0]

    def excess(a):
        body = case.body.scaled(a / case.body.a)
        K, Lr = body.K(case.loading).max(), body.reference(case.loading).stress[0] / sigma_y
        first = np.sqrt(1 + 1000 * (residual / sigma_y) ** 2 / (6 * np.pi * a))
        phi = first**2 * api_table("plasticity")((Lr, first * residual * Lr / K))  # Φ_0 comes twice
        return (K + phi * residual) / 55 - (1 - 0.14 * Lr**2) * (0.3 + 0.7 * np.exp(-0.65 * Lr**6))

    return brentq(excess, 2.6, 5)


def helpr():
    """Its K, its reference stress, and then its diagram, in place of ours."""
    example, last = wb.Case.load(DOCS / "examples/hydrogen-life.toml"), []
    kinds = {"ours": PipeSurface, "its K": WithTheirK, "its stress": WithTheirReference}
    for residual, theirs in ((0, 56_211), (12, 23_037)):
        given = example.replace(secondary_K=f"{residual} MPa√m" if residual else None)
        case = replace(make_case(from_case(given), "life"), assumed=[])
        sizes = {each.name: getattr(case.body, each.name) for each in fields(PipeSurface)}
        cases = {name: replace(case, body=kind(**sizes)) for name, kind in kinds.items()}
        cases["both"] = both = replace(case, body=WithBoth(**sizes))
        cycling = replace(both.cycling, until=[on_their_diagram(both, residual), np.inf])
        tough = replace(both.material, toughness=replace(both.material.toughness, value=500.0))
        cases["and its diagram"] = replace(both, cycling=cycling, material=tough)
        for name, each in cases.items():
            found = life_of(each)
            error, depth = 100 * (found.cycles / theirs - 1), found.final_a / case.body.t[0]
            print(
                f"HELPR, K_s {residual:2}, {name:15} {found.cycles:,.0f} {error:+5.1f} %, "
                f"to a/t {depth:.3f}"
            )
        last.append(error)
    return np.abs(last).max() <= 2


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        (panel, predicted), tabulated = virkler(Path(folder)), rate_table(Path(folder))
    keep(Chart("virkler", "", [panel], 1))
    sys.exit(int(not (helpr() & predicted & tabulated)))
