"""What is said of a tensile test."""

from collections.abc import Iterator

import numpy as np

from workbench.core.blocks import Block, Chart, Listing, Panel, Series, Text, shown
from workbench.materials.laws import PROOF_STRAIN
from workbench.materials.tensile import TensileProperties


def material_blocks(test: TensileProperties) -> Iterator[Block]:
    low, high = (shown(100 * strain, 3) for strain in test.fit_range)
    plateau = f"to {100 * test.plateau_end:.2f} % plastic strain" if test.plateau_end else ""
    rows: list[list[object]] = [
        ["E", test.E, "MPa"],
        ["sigma_y", test.sigma_y, "MPa, 0.2 % proof stress"],
        ["sigma_u", test.sigma_u, "MPa, tensile strength"],
        ["alpha", test.alpha, f"fitted over {low} to {high} % true plastic strain"],
        ["n", test.n, f"largest error in stress {test.fit_error_pct:.1f} %"],
        ["zero offset", shown(100 * test.zero_offset, 3), "% strain, removed"],
        ["stress from", test.stress_column, ""],
        ["strain from", test.strain_column, ""],
        ["yield plateau", bool(test.plateau_end), plateau],
    ]
    yield Listing(["Property", "Value", ""], rows)
    yield from (Text(text, "caution") for text in test.warnings)


def material_chart(test: TensileProperties) -> Chart:
    strain, stress = test._engineering
    early = np.flatnonzero(strain < 2.5 * (PROOF_STRAIN + test.sigma_y / test.E))
    early, line = early[:: len(early) // 2000 + 1], np.array([0, 1.1 * test.sigma_y])
    yielding = [
        Series(100 * strain[early], stress[early], "measured"),
        Series(100 * line / test.E, line, "E, and the 0.2 % line", "dotted", 0),
        Series(100 * (line / test.E + PROOF_STRAIN), line, "", "dotted", 0),
        Series(
            [100 * (PROOF_STRAIN + test.sigma_y / test.E)],
            [test.sigma_y],
            "proof stress",
            "squares",
            0,
        ),
    ]
    plastic, fitted = (
        test.true_plastic_strain,
        np.geomspace(PROOF_STRAIN / 10, test.true_plastic_strain[-1], 80),
    )
    known = plastic <= test.measured_to
    law = test.sigma_y * (fitted * test.E / (test.alpha * test.sigma_y)) ** (1 / test.n)
    hardening = [
        Series(100 * plastic[known], test.true_stress[known], "measured"),
        Series(
            100 * plastic[~known],
            test.true_stress[~known],
            "estimated" * (not known.all()),
            "dashed",
        ),
        Series(100 * fitted, law, "Ramberg-Osgood", "line", 1),
    ]
    panels = [
        Panel("strain (%)", "stress (MPa)", yielding, "yield", from_zero=True),
        Panel(
            "true plastic strain (%)", "true stress (MPa)", hardening, "to necking", from_zero=True
        ),
    ]
    return Chart("material", "The test without its unloading loops, and the fit.", panels, 2)
