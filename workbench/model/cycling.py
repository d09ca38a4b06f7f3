"""How the loads change, and for how long the flaw must bear them."""

from dataclasses import dataclass
from typing import NamedTuple

from workbench.core.arrays import Array, Values
from workbench.model.loading import Loading

HOURS_A_YEAR = 8766


class History(NamedTuple):
    """One load's record, which repeats. It is the same for every case."""

    load: str
    values: Array


@dataclass(frozen=True)
class Cycling:
    """Without `cycled` loads the crack grows under the `steady` one, and time counts.

    `cycled` is the loading of one unit of each load that changes. For each of those, `ends` holds
    both ends of each kind of cycle for each case; a `history` has yet to be counted into them.
    """

    steady: Loading
    cycled: list[Loading]
    ends: list[Array]
    counts: tuple[float, ...]  # of each kind, in one repeat
    history: History | None
    is_sequence: bool  # blocks or a history, which repeat
    constant_shape: bool
    until: list[Values]  # the length at which to stop, for each tip
    per_year: float | None  # repeats
    service_cycles: float | None
    service_years: float | None

    @property
    def clock(self) -> str:
        return "cycles" if self.cycled else "hours"

    @property
    def a_year(self) -> float | None:
        """Cycles, or hours."""
        return (self.per_year and self.per_year * sum(self.counts)) if self.cycled else HOURS_A_YEAR

    @property
    def service(self) -> float | None:
        return (
            self.service_years * (self.a_year or 0) if self.service_years else self.service_cycles
        )
