"""Kim, Kim, Park and Kim: the inside axial surface crack."""

from workbench.claims.base import Finding, Paper
from workbench.core.blocks import Equation

PAPER = Paper(
    "axial",
    "Inside axial surface crack",
    "axial-surface",
    [
        Equation(
            r"K = \frac{p R_m}{t}\sqrt{\pi a}\,F, \quad \rho = \frac{c}{\sqrt{R_m t}}", "1, 3"
        ),
        Equation(
            r"p_L = \frac{2}{\sqrt{3}}\,\sigma_y\frac{t}{R_m}"
            r"\left(1 + A_1\frac{a}{t} + A_2\frac{a^2}{t^2}\right)",
            "5",
        ),
        Equation(
            r"J = \frac{K^2(a_{eff})}{E'} + \alpha\frac{\sigma_y^2}{E}(t - a)\,h_1"
            r"\left(\frac{p}{p_L}\right)^{n+1}",
            "7",
        ),
    ],
    {
        "table-1-surface": Finding(
            "K falls steeply into the sharp end of a long crack, where a mesh of 1,800 elements, "
            "and the place of the surface point, decide its value.",
            "At the surface point the axial paper's F is up to {} % from ours, mostly on the "
            "safe side.",
            "table-1-surface",
        ),
        "h1-tables": Finding(
            "The printed h1 fall further below ours as n rises, as they would on a stiffer mesh.",
            "The axial paper's h1 is below ours by up to {} % in load, on the unsafe side.",
            "h1-tables",
        ),
        "limit-pressure": Finding(
            "A limit load is hard to pin down: ours is read from J at two large n, theirs from a "
            "perfectly plastic solve."
        ),
        "repeated-value": Finding("One value is printed twice."),
        "text": Finding(
            "Symbols that the extraction of the text confused or dropped.", garbled=True
        ),
        "quadratic-interpolation": Finding("h1 rises too steeply with a/t for a parabola."),
    },
)
