"""The wide plates at their failure loads, and growth in hydrogen.

    python tests/benchmarks/experiments.py OUTSIDE [--figures]

OUTSIDE holds wide_plates/ and fatigue/. Exits 1 if a plate that failed is called acceptable, or
the hydrogen life is more than 2 % off.
"""

import sys
from dataclasses import dataclass, fields, replace
from pathlib import Path

import numpy as np
import pandas as pd
from shared_parts import keep

import workbench as wb
from workbench.bodies.pipes.pipe_surface import PipeSurface
from workbench.cases.case_file import from_case
from workbench.cases.door import make_case
from workbench.core.blocks import Chart, Panel, Series
from workbench.fatigue.life import life_of
from workbench.materials.growth import Hydrogen
from workbench.model.body import Body


def wide_plates(folder):
    """With the least CTOD of each plate's batch, as is usual, and with its mean."""
    ctod = pd.read_csv(folder / "wide_plate_ctod.csv", dtype={"test": str}).groupby("test").ctod_mm
    plates, rows = pd.read_csv(folder / "wide_plate_tests.csv", dtype={"test": str}), []
    for plate in plates[~plates.group.str.startswith("full_width")].itertuples():
        through = plate.group.startswith("centre")
        body = {"t": plate.thickness_mm, "W": plate.width_mm}
        body |= {"c": plate.a_mm} if through else {"a": plate.a_mm, "c": plate.c_mm}
        body["membrane"] = 1000 * plate.failure_load_kN / plate.thickness_mm / plate.width_mm
        steel = {"E": plate.E_MPa, "sigma_y": plate.yield_MPa, "sigma_u": plate.tensile_MPa}
        case = {"solution": "plate-through" if through else "plate-surface", "component": body}
        least, mean = (
            wb.assess(case | {"material": steel | {"CTOD": each[plate.test]}})
            for each in (ctod.min(), ctod.mean())
        )
        rows.append(
            [
                plate.test,
                case["solution"],
                least.Lr,
                least.Kr,
                least.reserve_factor,
                mean.reserve_factor,
            ]
        )
    found = pd.DataFrame(rows, columns=["test", "body", "Lr", "Kr", "reserve", "with mean CTOD"])
    print(found.round(3).to_string(index=False))
    series = [Series(*least.curve_points(), "curve of the last plate", "line")]
    series += [
        Series(some.Lr, some.Kr, name, "squares", colour)
        for colour, (name, some) in enumerate(found.groupby("body"))
    ]
    return Panel(
        "$L_r$", "$K_r$", series, "wide plates at failure", from_zero=True
    ), found.reserve.max() < 1


@dataclass(frozen=True, kw_only=True)
class TheirPipe(PipeSurface):
    """With the closed-form K that the published life rests on."""

    def K(self, loading, note=None):
        w, z = self.ri / self.t + 0.5, 2 * self.c / self.t
        F = 1.12 + 0.053 * z + 0.0055 * z**2 + (1 + 0.02 * z + 0.0191 * z**2) * (20 - w) ** 2 / 1400
        Q = 1 + 1.464 * (self.a / self.c) ** 1.65
        K = np.atleast_1d(loading.pressure * w * F * np.sqrt(np.pi * self.a / 1000 / Q))
        return np.stack([K, K])

    def K_at_tips(self, loadings):
        return Body.K_at_tips(self, loadings)


def hydrogen_life(folder):
    theirs, errors = pd.read_csv(folder / "hydrogen_pipe_life.csv").set_index("a_over_t").cycles, []
    for a_t in (0.3, 0.4, 0.5, 0.7):
        given = from_case(
            {
                "solution": "pipe-surface",
                "component": {"od": "12.76 in", "t": "0.5 in", "a": "25 %", "length": "40 mm"}
                | {"orientation": "axial", "side": "inside"},
                "material": {
                    "E": "200 GPa",
                    "sigma_y": "850 MPa",
                    "sigma_u": "900 MPa",
                    "K_mat": "900 MPa√m",
                },
                "cycling": {
                    "pressure": ["1450 psi", "2900 psi"],
                    "shape": "constant",
                    "until_a": f"{100 * a_t} %",
                },
                "growth": {"law": "hydrogen", "hydrogen_fraction": 1, "temperature": "293 K"},
            }
        )
        case = make_case(given, "life")
        sizes = {each.name: getattr(case.body, each.name) for each in fields(TheirPipe)}
        ours = life_of(replace(case, body=TheirPipe(**sizes))).cycles
        errors.append(100 * (ours / theirs[a_t] - 1))
        print(
            f"Hydrogen pipe, to a/t = {a_t}: {ours:.0f} cycles against {theirs[a_t]}, "
            f"{errors[-1]:+.1f} %"
        )
    return np.abs(errors).max() <= 2


def hydrogen_rates(folder):
    rows = pd.read_csv(folder / "hydrogen_pipeline_steel_dadn.csv").query("h2_pressure_MPa > 0")
    dK, rate = rows.delta_K_MPa_sqrt_m.to_numpy(), rows.dadN_mm_per_cycle.to_numpy()
    law = Hydrogen(share=1.0, celsius=20.0, pressure=rows.h2_pressure_MPa.to_numpy()).rate(dK, 0.5)
    print(
        f"Hydrogen rates at R = 0.5: the law is a median {np.median(law / rate):.2f} times the "
        f"measured; {(rate > law).sum()} of {len(rate)} lie above it, by up to "
        f"{(rate / law).max():.1f} times"
    )
    series = [
        Series(dK, 1000 * rate, "measured in hydrogen", "dots", 3),
        Series(dK, 1000 * law, "the design law", "dots"),
    ]
    return Panel("ΔK (MPa√m)", "µm a cycle", series, "pipeline steels", "xy")


def main(outside):
    plates, all_unsafe = wide_plates(outside / "wide_plates")
    close = hydrogen_life(outside / "fatigue")
    keep(
        Chart(
            "experiments",
            "",
            [plates, hydrogen_rates(outside / "fatigue")],
        )
    )
    return int(not (all_unsafe and close))


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])) if sys.argv[1:] else __doc__)
