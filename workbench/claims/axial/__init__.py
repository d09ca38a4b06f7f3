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
            "The axial crack's F near the surface",
            "Table 1 gives F at five points of the front.",
            "At the surface point of a long crack it is far above ours, which is safe and in "
            "part a convention, but for a short, deep crack it is up to 11 % below, at the "
            "surface and in one case at the deepest point.",
            "Take the greatest F along the front, and for ρ up to 1 at a/t = 0.75 add an eighth, "
            "or use our computed F.",
        ),
        "h1-tables": Finding(
            "The printed h1 fall further below ours as n rises, as they would on a stiffer mesh.",
            "The axial crack's h1",
            "Tables 2 to 4 give h1 for the plastic J of an axial crack.",
            "They lie mostly below ours, which changes the pressure at a given J by {loads} %, "
            "most in a thin pipe and at high n.",
            "Keep an eighth of the pressure in hand, or use our computed h1.",
        ),
        "limit-pressure": Finding(
            "A limit load is hard to pin down: ours is read from J at two large n, theirs from a "
            "perfectly plastic solve.",
            "The axial crack's limit pressure",
            "Eq. 5 is said to be within 4 % of finite-element limit pressures.",
            "It is up to {difference} % above ours at a finite n, and inside the bound once ours "
            "is carried on to perfect plasticity.",
            "Use Eq. 5 with its stated 4 %.",
        ),
        "repeated-value": Finding(
            "One value is printed twice.",
            "A doubled h1 in the axial paper's Table 4",
            "Table 4 has h1 = 4.883 at both 0° and 22° for one crack.",
            "The rest of the table asks for a higher value at 22°, and our copy cannot tell which.",
            "Do not rely on that cell; deeper points govern this crack in any case.",
        ),
        "text": Finding(
            "Symbols that the extraction of the text confused or dropped.",
            "Symbols of the axial paper, in our copy",
            "In our copy, Eq. 8 has ρ/ρ_L and Eq. 7 has E.",
            "They agree with the rest as p/p_L and E′, so the print may well be right.",
            "Use p/p_L and E′.",
            garbled=True,
        ),
        "quadratic-interpolation": Finding("h1 rises too steeply with a/t for a parabola."),
    },
)
