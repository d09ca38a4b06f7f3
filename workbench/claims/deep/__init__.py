"""Azuma: surface cracks that are deeper than they are half long."""

from workbench.claims.base import Finding, Paper
from workbench.core.blocks import Equation

PAPER = Paper(
    "deep",
    "Deep surface cracks",
    "deep-surface",
    [
        Equation(
            r"K = \left(A_p G_0 + \sum_{i=0}^{4} A_i G_i\right)\sqrt{\frac{\pi a}{Q}},"
            r"\quad Q = 1 + 4.593\left(\frac{a}{\ell}\right)^{1.65}"
        ),
        Equation(
            r"G_i = \sum_{p+q \le 3} k_{pq}\left(\frac{a}{t}\right)^p\left(\frac{a}{\ell}\right)^q"
        ),
    ],
    {
        "surface-point": Finding(
            "K has no limit at the free surface, so G_1 to G_4 depend on where the surface point "
            "is taken."
        ),
        "positive": Finding(
            "Four decimals are too few for the small G_i, and the cubics dip between a/ℓ = 2 and "
            "4.",
            "The deep-crack paper's printed G_4 goes negative, {} % off, which no load can cause.",
            "positive",
        ),
        "enlarging-G": Finding("The text says G_i where it means K; the two differ by √Q."),
        "refit-error": Finding(
            "Plain least squares favours the large G_i; the paper does not say how it weighted "
            "them."
        ),
    },
)
