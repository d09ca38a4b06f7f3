"""Gintalas and Ainsworth: matching a specimen's constraint to a pipe's."""

from workbench.blocks import Equation
from workbench.claims.base import Paper

PAPER = Paper(
    "constraint",
    "Constraint matching of specimens to pipes",
    [
        Equation(r"\beta_T = \frac{T}{L_r\sigma_y}, \quad L_r = \frac{P}{P_L}", "1"),
        Equation(
            r"J = \frac{K^2(a_e)}{E'} + \alpha\sigma_y\varepsilon_y (W - a)\,g\,h_1"
            r"\left(\frac{P}{P_0}\right)^{n+1}, \quad g_{SENB} = 1, \quad g_{SENT} = \frac{a}{W}",
            "2",
        ),
        Equation(
            r"K_{SENB} = \frac{6P}{B\sqrt{W}}\,f, \quad K_{SENT} = \frac{P}{BW}\sqrt{\pi a}\,f",
            "A.3, A.9",
        ),
        Equation(
            r"M_L = 4R_m^2 t\sigma_y\left(\cos\frac{\theta}{2} - \frac{\sin\theta}{2}\right)"
            r"\left(1 + \frac{t^2}{12R_m^2}\right)",
            "A.13",
        ),
    ],
)
