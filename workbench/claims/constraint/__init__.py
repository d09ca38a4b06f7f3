"""Gintalas and Ainsworth: matching a specimen's constraint to a pipe's."""

from workbench.claims.base import Finding, Paper
from workbench.core.blocks import Equation

PAPER = Paper(
    "constraint",
    "Constraint matching of specimens to pipes",
    "senb",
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
    {
        "beta-T": Finding(
            "The appendix's closed forms, quoted from R6, are less exact than finite elements, "
            "the paper's or ours."
        ),
        "h1": Finding("The SENB's h1 at n = 10 depends on how widely the load is spread."),
        "h1-sent": Finding(
            "The h1 that the paper quotes from GE/EPRI is lower than ours.",
            "GE/EPRI's h1 for the pin-loaded specimen at n = 10 is {} % below ours, or 3 % in "
            "load.",
            "h1-sent",
        ),
        "sent-plastic-factor": Finding(
            "Eq. 2 lacks the factor a/W that goes with GE/EPRI's h1 in tension.",
            "The constraint paper's Eq. 2 lacks a factor, and puts a tension specimen's plastic "
            "J {} % too high.",
            "sent-plastic-factor",
        ),
        "table-9-origin": Finding(
            "A misprinted digit.",
            "The constraint paper's Table 9 starts at 0.122 for 1.122, so K of a short crack is "
            "up to {} % too low.",
            "table-9-origin",
        ),
        "stray-width": Finding("A W under the root of a dimensionless factor."),
        "fcc-sign": Finding(
            "A misprinted sign.",
            "A sign in the constraint paper's Eq. A.21 makes a pipe's limit load {} % too low.",
            "fcc-sign",
        ),
        "table-6-load": Finding("A dropped digit."),
        "table-8-load": Finding("A thickness printed at half its value."),
        "lengths": Finding("Two pin-loaded specimens are 9 W long, not 12."),
        "flat-beta": Finding(
            "Where β_T hardly changes with a/W, a small error in T moves the matching size far."
        ),
        "free-sides": Finding(
            "J in the middle of a 3D specimen is just past our tolerance; our 3D mesh is coarse."
        ),
        "perfect-plasticity": Finding(
            "Near collapse J is most sensitive to the load, the mesh and the theory of plasticity."
        ),
    },
)
