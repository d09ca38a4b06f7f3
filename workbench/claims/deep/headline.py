"""The k_ij surfaces refitted, for the report's first page."""

from collections.abc import Iterator

import numpy as np

from workbench.bodies.papers.deep_surface import COEFFICIENTS, published_G
from workbench.claims.deep import PAPER
from workbench.claims.deep.surfaces import printed_point, surface_fit
from workbench.core.blocks import Block, Chart, Heading, Listing, Panel, Series, Text, span
from workbench.datasets.manifest import load_table


def _coefficients(orders: range, caption: str, folded: bool) -> Listing:
    printed = load_table("deep_axial_kij").query("ri_t == 10").set_index("i")
    rows = [
        [f"G_{i}", kind, *(span([values[k]], ".4f") for k in COEFFICIENTS)]
        for i in orders
        for kind, values in (
            ("printed", printed.loc[i]),
            ("refitted", surface_fit("deep_kij", f"i={i}, ri_t=10").parameters),
        )
    ]
    return Listing(["", "", *(f"k_{k[1:]}" for k in COEFFICIENTS)], rows, caption, folded)


def _figure() -> Chart:
    every = printed_point().query("i == 0")
    rows, fit = every.query("ri_t == 10"), surface_fit("deep_kij", "i=0, ri_t=10")
    a_l, a_t = np.meshgrid(np.linspace(0.5, 4, 15), np.linspace(0.01, 0.8, 7))
    seen, unseen = rows[rows.fitted], rows[~rows.fitted]
    in_space = [
        Series(a_l, a_t, "printed", "mesh", 0, published_G(10.0, a_t, a_l)[..., 0]),
        Series(a_l, a_t, "refitted", "mesh", 4, fit.predict({"a_t": a_t, "a_l": a_l})),
        Series(seen.a_l, seen.a_t, "our finite elements, fitted", "dots", None, seen.G),
        Series(unseen.a_l, unseen.a_t, "held out", "rings", None, unseen.G),
    ]
    residuals = [
        Series(every.a_l - 0.04, every.off, "", "dots", 0),
        Series(every.a_l + 0.04, every.deep_kij, "", "dots", 4),
        Series([0.5, 4], [0, 0], "", "dotted"),
    ]
    panels = [
        Panel(
            "a/ℓ", "a/t", in_space, "the surfaces over our points, $R_i/t$ = 10", z_label="$G_0$"
        ),
        Panel("a/ℓ", "surface / finite elements − 1 (%)", residuals, "residuals, all $R_i/t$"),
    ]
    caption = (
        "G_0 at the surface point of an axial crack. The paper has points at a/ℓ = 0.5, 1, 2 and 4."
    )
    return Chart("headline-deep", caption, panels, 2)


@PAPER.headline
def refit_of_k_ij() -> Iterator[Block]:
    yield Heading("The deep crack's k_ij surfaces")
    yield Text(
        "Azuma gives each influence coefficient G_i of a deep surface crack as a cubic surface in "
        "a/t and a/ℓ, within 8 % of finite-element values that are not printed. We solve the same "
        "cracks and fit the same cubics, so the coefficients are near each other and not equal."
    )
    yield PAPER.equations[1]
    yield _coefficients(range(2), "The k_ij at R_i/t = 10", folded=False)
    yield _coefficients(range(2, 5), "Those of G_2 to G_4", folded=True)
    yield _figure()
    rows = [
        [
            f"{words}, {where}",
            *(span([peak], ".1f") for peak in part[column].abs().groupby(part.i).max()),
        ]
        for words, column in (
            ("Printed", "off"),
            ("Refitted", "deep_kij"),
            ("Our logarithmic form", "deep_G"),
        )
        for where, part in (
            ("on the paper's grid", printed_point().query("fitted")),
            ("between its points", printed_point().query("not fitted")),
        )
    ]
    caption = "Peak error against our finite elements (%)"
    yield Listing(["", *(f"G_{i}" for i in range(5))], rows, caption)
    yield Text(
        "No fit was made to the points between. But they set how many terms the logarithmic form "
        "keeps, so its error there is optimistic."
    )
