"""Ramberg-Osgood and measured curves behind one interface: true strain from true stress."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from workbench.core.arrays import Array, Values

PROOF_STRAIN = 0.002


class Law(Protocol):
    def compliance_ratio(self, Lr: Values) -> Values:
        """E ε / σ at the stress Lr σ_y: 1 while the material is elastic."""


@dataclass(frozen=True)
class RambergOsgood:
    """ε/ε_y = σ/σ_y + α (σ/σ_y)^n, with ε_y = σ_y/E."""

    alpha: Values
    n: Values

    def compliance_ratio(self, Lr: Values) -> Values:
        return 1 + self.alpha * Lr ** (self.n - 1)


@dataclass(frozen=True)
class MeasuredCurve:
    """True plastic strain against true stress over σ_y, which rises along the curve.

    If σ_y or E differ from the measured ones, the curve is scaled with them.
    """

    stress_ratio: Array
    plastic_strain: Array
    yield_strain: Values

    def compliance_ratio(self, Lr: Values) -> Values:
        # Past the end of the test the curve is unknown; no credit is taken for it.
        plastic = np.interp(Lr, self.stress_ratio, self.plastic_strain, left=0, right=np.inf)
        return np.asarray(1 + plastic / (np.maximum(Lr, 1e-300) * self.yield_strain))
