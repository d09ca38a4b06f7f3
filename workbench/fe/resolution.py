"""Mesh settings. A table is computed with one, and its error measured against the next."""

from dataclasses import dataclass

import numpy as np

from workbench.core.arrays import Array


@dataclass(frozen=True)
class Resolution:
    """How finely a body is divided."""

    divisions: int  # cells along a quarter of each ring round the tip
    ring_ratio: float  # size of a ring over the next one in
    growth: float  # size of a cell over its neighbour, away from the tip
    around: int  # least number of cells round half a pipe
    layers: int  # cells through the wall, for through-wall cracks
    along_front: float  # density of cells along a curved front

    def at_depth(self, a_t: float) -> "Resolution":
        return self

    def rings(self, largest: float, smallest: float) -> Array:
        """Half widths of the rings round a tip, smallest first; at least four."""
        count = max(3, int(np.ceil(np.log(largest / smallest) / np.log(self.ring_ratio))))
        return np.asarray(largest * self.ring_ratio ** np.arange(-count, 1.0))


COARSE = Resolution(1, 2.5, 2.0, 5, 2, 1.0)
MEDIUM = Resolution(1, 2.5, 1.5, 10, 2, 1.0)
STANDARD = Resolution(2, 2.5, 1.5, 10, 2, 1.0)
FINE = Resolution(3, 2.0, 1.3, 16, 3, 1.4)
FINEST = Resolution(3, 1.8, 1.2, 24, 4, 1.8)


@dataclass(frozen=True)
class HingeResolution(Resolution):
    """For long deep surface cracks, whose thin ligament bends like a hinge.

    `divisions` counts the cells across half the top of each ring, `layers` those up its sides.
    """

    tip_rings: int  # rings within the domain of the integral
    near_surface: float  # density of cells where the front meets the free surface


@dataclass(frozen=True)
class NeckResolution(HingeResolution):
    """With cells where J of a long crack is decided: across its ligament, and at its middle."""

    neck: float  # the higher, the more of the `layers` lie within reach of a thin ligament
    middle: float  # further cells along the front of a slender crack


@dataclass(frozen=True)
class ByDepth(NeckResolution):
    """A deep crack sheds its load far into the wall, and needs a mesh of its own."""

    deep: NeckResolution

    def at_depth(self, a_t: float) -> Resolution:
        return self.deep if a_t > 0.3 else self


HINGE = HingeResolution(1, 3.0, 1.4, 14, 2, 0.6, 3, 1.5)
HINGE_FINE = HingeResolution(2, 2.2, 1.3, 20, 3, 0.85, 4, 1.5)
# Plastic flow crosses the ligament in bands, so these have more cells ahead of the tip.
PLASTIC = HingeResolution(1, 2.5, 1.5, 10, 3, 0.5, 2, 0.6)
PLASTIC_FINE = HingeResolution(2, 2.5, 1.4, 12, 3, 0.65, 2, 0.6)
NECK_COARSE = NeckResolution(1, 3.0, 1.35, 10, 2, 0.4, 3, 0.3, 3, 2)
NECK = NeckResolution(2, 2.5, 1.2, 14, 3, 0.5, 4, 0.3, 3, 3)
NECK_FINE = NeckResolution(3, 2.0, 1.14, 19, 4, 0.65, 5, 0.3, 3, 4.5)
DEEP = NeckResolution(2, 2.5, 1.12, 20, 4, 0.7, 4, 0.3, 3, 4.5)
DEEP_FINE = NeckResolution(3, 2.5, 1.085, 28, 5, 0.95, 5, 0.3, 3, 6.3)
FLOW_COARSE = ByDepth(**vars(NECK_COARSE), deep=NECK)
FLOW = ByDepth(**vars(NECK), deep=DEEP)
FLOW_FINE = ByDepth(**vars(NECK_FINE), deep=DEEP_FINE)
SLENDER_COARSE = NeckResolution(1, 3.0, 1.55, 11, 2, 0.45, 3, 1.2, 1.5, 2)
SLENDER = NeckResolution(1, 3.0, 1.4, 14, 3, 0.6, 3, 1.5, 1.5, 3)
SLENDER_FINE = NeckResolution(2, 2.5, 1.3, 19, 4, 0.8, 4, 1.5, 1.5, 4.2)
