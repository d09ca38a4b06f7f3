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
            "the paper's or ours.",
            "The constraint paper's closed forms",
            "The appendix quotes closed forms for K and β_T, said to agree very closely with "
            "finite elements.",
            "Ours part from them by {loads} % in load, and most in the β_T of a deep bend "
            "specimen; the paper's own finite elements do alike, but stop short of the worst.",
            "Do not use Eq. A.5 past a/W = 0.6, and confirm a close match by finite elements.",
            solutions=["senb", "sent-pin", "sent-clamped", "pipe-fcc"],
        ),
        "h1": Finding(
            "The SENB's h1 at n = 10 depends on how widely the load is spread.",
            "The quoted h1 of the bend specimen",
            "Section 4.2.1 quotes GE/EPRI's h1 = 0.523 at a/W = 0.25 and n = 10.",
            "That is {difference} % below ours under a narrow load pad, and agrees under a wide "
            "one.",
            "For a test on a roller, take our h1, which is the safer.",
        ),
        "h1-sent": Finding(
            "The h1 that the paper quotes from GE/EPRI is lower than ours.",
            "The quoted h1 of the pin-loaded specimen",
            "Section 4.2.1 quotes GE/EPRI's h1 = 2.17 at a/W = 0.25 and n = 10.",
            "That is {difference} % below ours.",
            "Take our h1, which is the safer, where J matters more than the load.",
            solutions=["sent-pin"],
        ),
        "sent-plastic-factor": Finding(
            "Eq. 2 lacks the factor a/W that goes with GE/EPRI's h1 in tension.",
            "The plastic J of a tension specimen",
            "Eq. 2 gives the plastic J of the bend and the tension specimen in one form.",
            "In tension GE/EPRI's h1 needs a further factor a/W, without which J is {difference} % "
            "too high.",
            "Put in a/W and GE/EPRI's own reference load: a J that is too high is safe as a "
            "driving force, but unsafe as a measured toughness.",
            solutions=["sent-pin", "sent-clamped"],
        ),
        "table-9-origin": Finding(
            "A misprinted digit.",
            "The first value of the constraint paper's Table 9",
            "Table 9 starts at f = 0.122.",
            "An edge crack has 1.122 there, so K read off the table is up to {difference} % too "
            "low, and at a/W = 0.05 the load is {loads} % off.",
            "Use 1.122.",
            solutions=["sent-clamped"],
        ),
        "stray-width": Finding(
            "A W under the root of a dimensionless factor.",
            "The pin-loaded specimen's K, with W in metres",
            "Eq. A.10 has the width W under the root of a factor with no dimension.",
            "Without it the equation gives the paper's own Table 4; with it, K is too high in "
            "millimetres and too low in metres.",
            "Leave the W out.",
            solutions=["sent-pin"],
        ),
        "fcc-sign": Finding(
            "A misprinted sign.",
            "The limit load of a pipe cracked right round",
            "The second branch of Eq. A.21 has √(1 − A²).",
            "That makes the limit load {difference} % too low, and with a plus it is the paper's "
            "own.",
            "Use √(1 + A²).",
            solutions=["pipe-fcc"],
        ),
        "table-6-load": Finding(
            "A dropped digit.",
            "A load in the constraint paper's Table 6",
            "Table 6 gives the clamped specimen's limit load as 1688 N.",
            "Its sizes give 16881 N, as Table 7 prints it.",
            "Use 16881 N.",
            solutions=[],
        ),
        "table-8-load": Finding(
            "A thickness printed at half its value.",
            "A thickness in the constraint paper's Table 8",
            "Table 8 gives the corrected bend specimen B = 5.05 mm and a load of 6983 N.",
            "That load needs twice the thickness.",
            "Make that specimen 10.1 mm thick; no formula is affected.",
            solutions=[],
        ),
        "lengths": Finding("Two pin-loaded specimens are 9 W long, not 12."),
        "flat-beta": Finding(
            "Where β_T hardly changes with a/W, a small error in T moves the matching size far.",
            "The matching specimens' sizes",
            "Tables 2 to 8 give specimens matched by the three steps of section 2.",
            "By the closed forms their widths differ by up to {difference} %, and from the paper's "
            "finite-element J and T all but one follow, which misses by 1 MPa of T, since so "
            "little moves a match so far.",
            "Look at the sensitivity that our match command gives before you cut a specimen.",
            "specimen-matches",
            solutions=[],
        ),
        "perfect-plasticity": Finding(
            "Near collapse J is most sensitive to the load, the mesh and the theory of plasticity.",
            "The perfectly plastic J of the specimens",
            "Tables 2 to 5 give J near the limit load for a perfectly plastic solid.",
            "We reach the same J at loads up to {difference} % lower.",
            "Use those values to compare specimens, as the paper does, and not as a driving force.",
            "perfectly-plastic-values",
            solutions=[],
        ),
    },
)
