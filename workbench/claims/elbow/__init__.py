"""Kasivitamnuay and Singhatanadgid: the crack between elbow and pipe."""

from workbench.claims.base import Finding, Paper
from workbench.core.blocks import Equation

PAPER = Paper(
    "elbow",
    "Through-wall crack between elbow and pipe",
    "elbow",
    [
        Equation(
            r"K = \frac{p}{2}\left(\frac{r_m}{t} - \frac{1}{2}\right)\sqrt{\pi\theta r_m}\,F", "A1"
        ),
        Equation(
            r"p_L = \frac{2\sigma_y t}{\pi r_m}"
            r"\left(\pi - \theta - 2\arcsin\frac{\sin\theta}{2}\right), \quad p_{ref} = k\,p_L",
            "6, 21",
        ),
        Equation(
            r"J = \frac{K^2(a_{eff})}{E'} + \alpha\sigma_y\varepsilon_y\theta r_m"
            r"\left(1 - \frac{\theta}{\pi}\right) h_1 \left(\frac{p}{p_L}\right)^{n+1}",
            "2 to 5",
        ),
        Equation(
            r"K_r = \left(\frac{E\varepsilon_{ref}}{\sigma_{ref}}"
            r" + \frac{L_r^2\sigma_{ref}}{2E\varepsilon_{ref}}\right)^{-1/2},"
            r"\quad L_r = \frac{p}{p_{ref}}",
            "12, 20",
        ),
        Equation(r"\Delta(k) = \sum_n \left(h_1(n)\,k^{n+1} - h_1(1)\,k^2\right)^2", "23"),
    ],
    {
        "load-ratio": Finding(
            "A product is printed for a quotient.",
            "The elbow's load ratio",
            "Section 4 prints L_r = k S_r.",
            "The paper's own Eq. 12 and 21 give L_r = S_r / k, and the printed form changes the "
            "load at a given L_r by {loads} %.",
            "Divide by k, which matters most for a short crack.",
        ),
        "shape-factor": Finding(
            "Appendix A's K seems to have been taken from J with E, and ours is with E′.",
            "The elbow's K",
            "Appendix A gives a closed form for K.",
            "It is up to {difference} % below ours, and agrees if K was taken from J with E and "
            "not E′.",
            "Take J = K²/E with this K, or raise it by 6 % before you set it against a toughness.",
        ),
        "k-table": Finding(
            "Two independent meshes differ most in a thin, tight elbow with a long crack.",
            "The elbow's table of k",
            "Table 1 gives the reference pressure's factor k for 100 elbows.",
            "Against our finite elements it changes the load by {loads} %, most for a crack half "
            "way round a thin, tight elbow.",
            "Use the table, and keep that much in hand for such a crack.",
        ),
        "abstract-sign": Finding(
            "The abstract counts a conservative prediction as positive.",
            "The sign of the elbow paper's error",
            "The abstract gives the method's error as −7 % to 11 %.",
            "That is 1 − Q, so a positive error is on the safe side.",
            "Allow for a failure load up to 7 % too high, as section 4 says.",
        ),
        "q-study": Finding(
            "The paper does not state α, the plane, the largest load or the source of k in its "
            "study.",
            "The elbow paper's worst case",
            "Section 4 names n = 10 and θ/π = 0.125 as the case furthest from finite elements.",
            "With k from Table 1 its neighbour is a little further, and with k from Eq. 24 the "
            "printed case is.",
            "Nothing needs to change: both are on the safe side of finite elements.",
        ),
        "table-2-grid": Finding("Table 2's r_m/t = 15 must have been interpolated."),
    },
)
