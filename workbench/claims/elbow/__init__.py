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
            "The elbow paper's L_r = k S_r should read S_r / k; as printed, L_r is off by up to "
            "{} %.",
            "load-ratio",
        ),
        "shape-factor": Finding(
            "Appendix A's K seems to have been taken from J with E, and ours is with E′.",
            "The elbow's printed K is up to {} % below ours, by a convention for E.",
            "shape-factor",
        ),
        "k-table": Finding("Two independent meshes differ most in a thin, tight elbow."),
        "abstract-sign": Finding("The abstract counts a conservative prediction as positive."),
        "q-study": Finding(
            "The paper does not state α, the plane or the largest load of its study."
        ),
        "table-2-grid": Finding("Table 2's r_m/t = 15 must have been interpolated."),
    },
)
