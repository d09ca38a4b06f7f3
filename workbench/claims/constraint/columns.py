"""Each column of Tables 1 to 8 beside what the appendix gives for it."""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from scipy.interpolate import CubicSpline

from workbench.assessment.evaluate import solution_function
from workbench.bodies.specimens.edge_cracked import PRINTED_SIGMA_Y, SPECIMENS, printed_cases
from workbench.datasets.manifest import load_table

MATERIAL: dict[str, Any] = {"E": 200e3, "nu": 0.3, "sigma_y": PRINTED_SIGMA_Y}
# The paper's closed forms are said to agree "very closely" with its finite elements.
J_TOLERANCE_PCT, T_TOLERANCE_MPA = 3, 5


def geometry(column: Any) -> dict[str, Any]:
    """A column's sizes as inputs of its solution."""
    if column.solution == "pipe-twc":
        return {"rm": column.W, "t": column.B, "theta_deg": column.a}
    if column.solution == "pipe-fcc":
        return {"ri": column.B - column.W, "t": column.W, "a": column.a}
    return {"a": column.a_W * column.W, "W": column.W, "B": column.B}


@cache
def computed_specimen(name: str) -> tuple[CubicSpline, CubicSpline]:
    """Our own K / (σ_y √W) and β_T at the appendix's limit load, against a/W, in plane strain."""
    rows = load_table("specimen").query(f"n == 1 and specimen == '{name}'")
    x, specimen = rows.a_W.to_numpy(), SPECIMENS[name]
    f, beta_T = CubicSpline(x, rows.f / specimen.f(x)), CubicSpline(x, rows.T_stress)
    # The limit load has a kink, so it is applied after the interpolation.
    dense = np.linspace(x[0], x[-1], 751)
    K = f(dense) * specimen.K_factor(dense) * specimen.limit(dense)
    nominal = specimen.limit(dense) * (6 if name == "senb" else 1)
    return CubicSpline(dense, K), CubicSpline(dense, beta_T(dense) * nominal)


def _by_finite_elements(column: Any) -> tuple[float, float]:
    """J_el and T of a specimen; of a 3D one, in the middle of its thickness."""
    if column.plane_strain:
        K, T = (float(curve(column.a_W)) for curve in computed_specimen(column.solution))
        J = K**2 * (1 - MATERIAL["nu"] ** 2)
    else:
        table = load_table("specimen_3d")
        row = table[(table.specimen == column.solution) & (table.a_W == column.a_W)].iloc[0]
        J, T = row.J_mid, row.T_mid
    stress = column.Lr * PRINTED_SIGMA_Y
    return J * column.W * stress**2 / MATERIAL["E"], T * stress


def _calculated(column: Any) -> dict[str, float]:
    solution, sizes = solution_function(column.solution), geometry(column)
    load = column.Lr * solution(**sizes, **MATERIAL).limit_load
    found = solution(**sizes, **MATERIAL, **{solution.loads[0]: load})
    depth = column.a_W * (180 if column.solution == "pipe-twc" else column.W)
    ours = (found.J_elastic, found.get("T", np.nan))  # the pipes' T has no second source
    if column.solution == "pipe-fcc":
        ring = solution_function("pipe-long")(
            **sizes, orientation="circumferential", side="inside", force=load
        )
        ours = (found.J_elastic * (ring.K / found.K) ** 2, ours[1])
    if column.solution in SPECIMENS:
        ours = _by_finite_elements(column)
    return dict(zip(("computed_J", "computed_T"), ours, strict=True)) | {
        "our_a": depth,
        "our_load": load,
        "our_J": found.J_elastic,
        "our_T": found.get("T", np.nan),
    }


@cache
def columns(as_printed: bool = False) -> pd.DataFrame:
    table = printed_cases(as_printed)
    return table.join(pd.DataFrame([_calculated(column) for column in table.itertuples()]))


def pipe_column() -> Any:
    return next(columns().query("table == 6 and solution == 'pipe-twc'").itertuples())
