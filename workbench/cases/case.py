"""What comes out of the door: a body, a loading and a material, and all that was assumed."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, NamedTuple, Self

import numpy as np

from workbench.cases.distributions import Distribution
from workbench.cases.given import Entry, Given
from workbench.cases.vocabulary import Inputs, Purpose
from workbench.core.arrays import Index, Values, picked, some_of
from workbench.core.findings import Finding
from workbench.materials.growth import GrowthLaw
from workbench.materials.toughness import Tearing
from workbench.model.body import Body
from workbench.model.cycling import Cycling
from workbench.model.loading import Loading, LoadStates
from workbench.model.material import Material
from workbench.model.solution import Solution


class Reading(NamedTuple):
    """Another way to take a case: other units for its bare numbers, or other values."""

    bare_as: Mapping[str, str] = {}
    values: Mapping[str, Any] = {}
    turned: Sequence[str] = ()  # the loads whose sign is reversed
    entries: Mapping[str, Entry] = {}  # raw ones, which take the place of the case's
    without: Sequence[str] = ()  # the inputs that are left out

    def joined(self, other: "Reading") -> "Reading":
        return Reading(
            {**self.bare_as, **other.bare_as},
            {**self.values, **other.values},
            [*self.turned, *other.turned],
            {**self.entries, **other.entries},
            [*self.without, *other.without],
        )


class Assumption(NamedTuple):
    """Something that the user did not say, and that could change the verdict.

    With a `condition` and no `other` reading to try, the verdict always carries that condition.
    """

    text: str
    condition: str = ""  # as in "ACCEPTABLE if …"
    otherwise: str = ""  # introduces the other reading's result
    other: Reading | None = None
    where: Any = True
    if_worse: bool = False  # listed only where the other reading gives less
    past_yield: bool = False  # it matters only to a flaw that fails beyond L_r = 1
    warned: bool = False  # also among the warnings, where programs have always found it


@dataclass(frozen=True, kw_only=True)
class Setup:
    """The typed parts, for one case or many, with the partial factors applied."""

    body: Body
    loading: Loading | None
    material: Material
    unfactored: Body
    curve: str = ""
    # The factor on `loading` that really acts. An unloaded flaw is given a unit load, which does
    # not act, so that it still has a critical load.
    acting: Values = 1.0
    leading: str = ""  # the load that margins are quoted on
    leading_load: Values = 0.0
    load_factor: Values = 1.0
    enlarged: Any = False  # the cracks that were raised to the edge of the range
    states: LoadStates | None = None  # if `loading` is only one of several
    final_states: LoadStates | None = None  # those, and what is borne once at the end of a service
    tearing: Tearing | None = None
    cycling: Cycling | None = None
    law: GrowthLaw | None = None

    def in_state(self, rows: Index) -> Self:
        """With one of its `states` as the loading of each case."""
        assert self.states is not None
        state = picked(self.states, rows, np.arange(len(rows)))
        return replace(
            self, loading=state.loading, acting=state.acting, leading_load=state.leading_load
        )

    def part(self, cases: Any) -> "Setup":
        """Some of the cases."""
        return Setup(**{f.name: some_of(getattr(self, f.name), cases) for f in fields(Setup)})


@dataclass(frozen=True, kw_only=True)
class CheckedCase(Setup):
    """Its arrays are flat, and `shape` is that of the user's. Uncertain inputs are at medians."""

    solution: Solution
    shape: tuple[int, ...]
    faults: Sequence[Finding]  # what is impossible or absurd, then what is out of range
    assumed: Sequence[Assumption]
    notes: Sequence[str]
    uncertain: Mapping[str, Distribution]
    samples: int
    seed: int
    law_text: str
    # For sheets, and for the door to make the case again with other readings or with samples.
    given: Given = field(repr=False)
    purpose: Purpose
    values: Inputs = field(repr=False)  # under the names as typed
    units: Mapping[str, str] = field(repr=False)  # that each was read in

    @property
    def count(self) -> int:
        return math.prod(self.shape)
