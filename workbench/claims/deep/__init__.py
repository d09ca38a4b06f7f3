"""Azuma: surface cracks that are deeper than they are half long."""

from workbench.claims.base import Finding, Paper
from workbench.core.blocks import Equation

PAPER = Paper(
    "deep",
    "Deep surface cracks",
    "deep-surface",
    [
        Equation(
            r"K = ((A_p + A_0) G_0 + \dots + A_4 G_4)\sqrt{\pi a/Q},"
            r"\quad Q = 1 + 4.593\left(\frac{a}{\ell}\right)^{1.65}"
        ),
        Equation(r"G_i = \sum k_{pq}\,(a/t)^p\,(a/\ell)^q, \quad p + q \le 3"),
    ],
    {
        "surface-point": Finding(
            "K has no limit at the free surface, so G_1 to G_4 depend on where the surface point "
            "is taken.",
            "The deep crack's G_1 to G_4",
            "The k_ij give G_1 to G_4 at the surface point.",
            "These small factors are far from ours in per cent, but beside a uniform stress of the "
            "same size they change the load by only {loads} %.",
            "Use them with G_0, and not for a stress that vanishes at the surface.",
        ),
        "positive": Finding(
            "The cubics dip between a/ℓ = 2 and 4, where they have no point, and four decimals are "
            "too few for the small G_i.",
            "The deep crack's negative G_4",
            "The k_ij give each G_i for a/ℓ up to 4.",
            "Near a/ℓ = 3.5 the printed G_4 is negative, which no load can cause, and so is the "
            "same cubic fitted to our own values.",
            "Between a/ℓ = 2 and 4, use our logarithmic form or the computed table.",
        ),
        "enlarging-G": Finding(
            "The text says G_i where it means K; the two differ by √Q.",
            "Enlarging a deep crack",
            "The summary says that enlarging the crack to a semicircle always increases G_i.",
            "G_0 falls, but K rises, since Q falls faster.",
            "Read K for G_i: enlarging the crack is safe.",
        ),
        "refit-error": Finding(
            "Plain least squares favours the large G_i; the paper does not say how it weighted "
            "them."
        ),
    },
)
