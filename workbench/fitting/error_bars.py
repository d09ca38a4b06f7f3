"""Whether each σ was worked out from its own reading, and what that does to a fit.

Such a σ gives low readings more weight, unless it is carried over to a logarithm. Any other σ,
carried over, gives high readings more. Either bias stays, however many rows there are.
"""

from collections.abc import Iterator, Mapping

import numpy as np

from workbench.core.arrays import Array
from workbench.core.names import shorten


def follows_its_reading(sigma: Array, readings: Array, variables: Mapping[str, Array]) -> bool:
    """Whether σ over the reading is smoother along the variables than σ itself."""
    if not readings.all():
        return False
    axes = [np.log(x) if x.min() > 0 else x for x in variables.values() if np.ptp(x)]
    degree = int(np.clip(len(sigma) // (4 * len(axes) + 1), 1, 3))
    powers = [((x - x.mean()) / np.ptp(x)) ** k for x in axes for k in range(1, degree + 1)]
    trend = np.column_stack([np.ones(len(sigma)), *powers])
    both = np.log(np.column_stack([sigma / np.abs(readings), sigma]))
    share, own = np.linalg.norm(both - trend @ np.linalg.lstsq(trend, both)[0], axis=0)
    return bool(share <= own + 1e-9)


def bias_of(heading: str, sigma: Array, readings: Array) -> Iterator[str]:
    """Of a σ that follows its reading, in a fit that is not in logarithms; if past its error."""
    precision = np.sum((readings / sigma) ** 2)
    if (bias := 2 * len(sigma) / precision) > precision**-0.5:
        yield (
            f"{shorten(heading)} rises and falls with each reading, so the low ones count for "
            f"more, and the fit may be some {100 * bias:.0f} % low. Write log(…) on both sides."
        )
