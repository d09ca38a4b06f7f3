"""The general failure assessment curve, and how secondary stress adds to K_r."""

import numpy as np

from workbench.core.arrays import Values


def general_curve(
    Lr: Values, E: Values, sigma_y: Values, sigma_u: Values, plateau: Values | None = None
) -> Values:
    """Option 1 of R6 and of BS 7910:2013, before its cut-off; `plateau` is the Lüders strain Δε.

    Up to L_r = 1, f = (1 + L_r²/2)^(−1/2) (0.3 + 0.7 exp(−μ L_r⁶)), with μ = min(0.001 E/σ_y, 0.6).
    With a plateau the second factor is 1, and at L_r = 1 the curve drops to (λ + 1/2λ)^(−1/2),
    with λ = 1 + E Δε/σ_y. Beyond, f = f(1) L_r^((N − 1)/2N), with N = 0.3 (1 − σ_y/σ_u).

    >>> [round(float(general_curve(1.0, 207e3, 355, 490, p)), 3) for p in (None, 0.0242)]
    [0.564, 0.257]
    """
    squared = np.minimum(Lr, 1) ** 2
    contained = 1 / np.sqrt(1 + squared / 2)
    if plateau is None:
        mu = np.minimum(0.001 * E / sigma_y, 0.6)
        contained = contained * (0.3 + 0.7 * np.exp(-mu * squared**3))
    else:
        stretch = 1 + E * plateau / sigma_y
        contained = np.where(Lr < 1, contained, (stretch + 0.5 / stretch) ** -0.5)
    N = 0.3 * (1 - sigma_y / sigma_u)
    return contained * np.maximum(Lr, 1) ** ((N - 1) / (2 * np.maximum(N, 1e-12)))


def interaction_V(Lr: Values, chi: Values) -> Values:
    """The factor on the secondary K (Ainsworth, Smith and Wiesner, 1999); χ = K_s L_r / K_p.

    >>> round(float(interaction_V(0.6, 0.8)), 3)
    1.155
    """
    return np.where(
        Lr < 1.05, np.minimum(1 + 0.2 * Lr + 0.02 * chi * (1 + 2 * Lr), 3.1 - 2 * Lr), 1
    )


def peak_of_V(chi: Values) -> Values:
    """The L_r at which V is greatest: where its two lines meet."""
    return np.maximum((2.1 - 0.02 * chi) / (2.2 + 0.04 * chi), 0)


def interaction_rho(Lr: Values, chi: Values) -> Values:
    """The term that is added to K_r (Ainsworth, 1986).

    >>> round(float(interaction_rho(0.6, 0.8)), 4)
    0.0808
    """
    held = np.minimum(chi, 5.2)
    plateau = np.where(chi < 5.2, 0.1 * held**0.714 - 0.007 * held**2 + 0.00003 * held**5, 0.25)
    return plateau * np.clip(4 * (1.05 - Lr), 0, 1)
