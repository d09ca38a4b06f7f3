"""The general failure assessment curve, which needs only E, σ_y and σ_u."""

import numpy as np

from workbench.arrays import Array, Values


def general_curve(Lr: Values, E: Values, sigma_y: Values, sigma_u: Values) -> Array:
    """Option 1 of R6 and of BS 7910:2013, for continuous yielding, before its cut-off.

    f = (1 + L_r²/2)^(−1/2) (0.3 + 0.7 exp(−μ L_r⁶)) up to L_r = 1, then f(1) L_r^((N − 1)/2N),
    with μ = min(0.001 E/σ_y, 0.6) and N = 0.3 (1 − σ_y/σ_u).

    >>> round(float(general_curve(1.0, 200e3, 300, 520)), 4)
    0.5586
    """
    mu, N = np.minimum(0.001 * E / sigma_y, 0.6), 0.3 * (1 - sigma_y / sigma_u)
    squared = np.minimum(Lr, 1) ** 2
    contained = (0.3 + 0.7 * np.exp(-mu * squared**3)) / np.sqrt(1 + squared / 2)
    return np.asarray(contained * np.maximum(Lr, 1) ** ((N - 1) / (2 * np.maximum(N, 1e-12))))


def cut_off(sigma_y: Values, sigma_u: Values) -> Values:
    """The flow stress over the yield stress."""
    return (sigma_y + sigma_u) / (2 * sigma_y)
