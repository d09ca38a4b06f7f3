"""Azuma: surface cracks that are deeper than they are half long."""

from workbench.blocks import Equation
from workbench.claims.base import Paper

PAPER = Paper(
    "deep",
    "Deep surface cracks",
    [
        Equation(
            r"K = \left(A_p G_0 + \sum_{i=0}^{4} A_i G_i\right)\sqrt{\frac{\pi a}{Q}},"
            r"\quad Q = 1 + 4.593\left(\frac{a}{\ell}\right)^{1.65}"
        ),
        Equation(
            r"G_i = \sum_{p+q \le 3} k_{pq}\left(\frac{a}{t}\right)^p\left(\frac{a}{\ell}\right)^q"
        ),
    ],
)
