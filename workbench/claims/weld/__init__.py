"""Rahman and Brust: the crack in a pipe weld."""

from workbench.claims.base import Finding, Paper
from workbench.core.blocks import Equation

PAPER = Paper(
    "weld",
    "Through-wall crack in a pipe weld",
    "pipe-weld",
    [
        Equation(
            r"J_e = \frac{K^2}{E_2}, \quad K = \sigma\sqrt{\pi R\theta}\,F_B,"
            r"\quad \sigma = \frac{M}{\pi R^2 t}, \quad I_B = 4\int_0^\theta \xi F_B^2\,d\xi",
            "4, 5, 7",
        ),
        Equation(
            r"L_B = \frac{(\hat a - L_w)\left(\frac{M t}{M_{01} t_e}\right)^{n_1}"
            r" + L_w\left(\frac{M t}{M_{02} t_e}\right)^{n_2}}"
            r"{\frac{t}{t_e}\left((\hat a - L_w)\frac{\sigma}{E_1} + L_w\frac{\sigma}{E_2}\right)"
            r"\alpha_1\left(\frac{\sigma}{\sigma_{01}}\right)^{n_1 - 1}}",
            "18",
        ),
        Equation(r"t_e = C\,t\left(\cos\frac{\theta}{2} - \frac{\sin\theta}{2}\right)", "21, 22"),
        Equation(
            r"J_p = \frac{\alpha_1}{E\sigma_{01}^{n_1 - 1}}\,\frac{\pi R}{2(n_1 + 1)}"
            r"\,H_B L_B I_B\,\sigma^{n_1 + 1}, \quad H_B = \frac{\partial\ln(I_B "
            r"L_B)}{\partial\theta}",
            "23, 24",
        ),
    ],
    {
        "text": Finding(
            "Roots, subscripts and factors that the extraction of the text displaced.",
            "Equations of the weld paper, in our copy",
            "In our copy, Eq. 5, 17, 18, B10 to B12, B15 and C2 to C4 contradict the rest.",
            "Each holds once a root, a subscript or a factor is put back, so the print may well be "
            "right.",
            "Check your own copy against the corrections before you code it.",
            garbled=True,
        ),
        "agreement": Finding(
            "The thinned section is too stiff for a long crack, and without Eq. 22's 4/π it is "
            "too soft.",
            "The weld paper's estimate of J",
            "Section 6 finds that the estimate agrees with finite elements, and that all base "
            "metal bounds J from above.",
            "For its long cracks the estimate is up to {difference} % below our finite elements, "
            "and even that bound can be below them, which overstates the moment by {loads} %, "
            "the most with exponents of our choice.",
            "Keep that much of the moment in hand, or use our assessment, which allows for it.",
        ),
        "shape-factor": Finding(
            "F_B is a fit to thin-shell theory.",
            "The weld paper's elastic J",
            "Eq. A1 gives the shape factor F_B from thin-shell theory.",
            "Its J is up to {difference} % below ours, for a long crack in a thick pipe.",
            "Its K is a further 5 % low, since the paper takes J = K²/E, so against a toughness "
            "in K use the solution pipe-twc, at any R/t.",
        ),
    },
)
