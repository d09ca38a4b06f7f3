"""A flaw with its loads and its material: the same case as a case file, as an object."""

import os
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

import numpy as np
import tomli_w

from workbench.assessment.assess import Assessment, assess_case
from workbench.assessment.evaluate import evaluate_case
from workbench.assessment.results import Result
from workbench.bodies import find_solution
from workbench.cases.case import CheckedCase
from workbench.cases.case_file import from_case, from_content
from workbench.cases.door import make_case, read_values
from workbench.cases.given import Given
from workbench.cases.load_states import in_written_order
from workbench.cases.unit_rule import BareNumberError
from workbench.cases.vocabulary import (
    ASSESSMENT,
    ENDS,
    TENSILE,
    check_names,
    overlaid,
    section_and_key,
)
from workbench.core.errors import InputError
from workbench.core.files import write_files
from workbench.core.findings import refuse
from workbench.core.units import is_quantity, unit_of
from workbench.fatigue.life import Life, life_of
from workbench.objects import parts
from workbench.objects.inputs import Flaw, frozen, same
from workbench.objects.parts import Cycling, Growth, Loading, Material
from workbench.reading.toml import FORMAT

_FILES = (
    "profile",
    "secondary_profile",
    "history",
    "histogram",
    "growth_fit",
    "growth_file",
    TENSILE,
)


def _with_files(values: Mapping[str, Any], moved: Callable[[Any], str]) -> dict[str, Any]:
    def one(named: Any) -> Any:
        return (
            {**named, "file": moved(named["file"])} if isinstance(named, Mapping) else moved(named)
        )

    return {name: one(value) if name in _FILES else value for name, value in values.items()}


def _for_toml(value: Any, name: str) -> Any:
    if isinstance(value, Mapping):
        return {key: _for_toml(item, key) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_for_toml(item, name) for item in value]
    if is_quantity(value):
        return f"{_for_toml(value.magnitude, name)!r} {unit_of(value)}"
    return value.item() if isinstance(value, np.generic | np.ndarray) else value


@dataclass(frozen=True, repr=False, eq=False)
class Case:
    """A flaw, its loads and its material. The other keywords are a case file's.

    >>> from workbench import Loading, Material, PlateThrough
    >>> steel = Material(E="200 GPa", sigma_y=400, sigma_u=600, K_mat=100)
    >>> case = Case(PlateThrough(t=10, c=25), Loading(membrane=100), steel)
    >>> round(case.evaluate().K, 2), case.assess().acceptable
    (28.02, True)
    """

    flaw: Flaw
    loading: Loading = field(default_factory=Loading)
    material: Material = field(default_factory=Material)
    _: KW_ONLY
    cycling: Cycling | None = None
    growth: Growth | None = None
    secondary: Mapping[str, Any] | None = None
    assessment: Mapping[str, Any] | None = None
    sampling: Mapping[str, Any] | None = None
    units: Literal["US", "metric"] | None = None
    title: str = ""
    _assumed: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        kinds = {
            "flaw": Flaw,
            "loading": Loading,
            "material": Material,
            "cycling": Cycling,
            "growth": Growth,
        }
        for name, kind in kinds.items():
            if not isinstance(part := getattr(self, name), kind) and (
                part is not None or name in ("flaw", "loading", "material")
            ):
                wanted = "body, such as PipeSurface" if kind is Flaw else kind.__name__
                raise InputError(f"{name} must be a {wanted}, not {type(part).__name__}.")
        for name in ("secondary", "assessment", "sampling"):
            object.__setattr__(self, name, frozen(getattr(self, name)))
        described = self._described
        refuse([fault for fault in described.faults if not fault.out_of_range], described.shape)

    def _content(self) -> dict[str, Any]:
        """As a case file has it."""
        content = {
            "title": self.title or None,
            "solution": self.flaw._solution,
            "units": self.units,
        }
        sections = {
            "component": self.flaw._values() | self.loading._values(),
            "material": self.material._values() or None,
            "secondary": self.secondary,
            "assessment": self.assessment,
            "cycling": self.cycling and self.cycling._values(),
            "growth": self.growth and self.growth._values(),
            "sampling": self.sampling,
        }
        return {key: value for key, value in (content | sections).items() if value is not None}

    def _gathered(self) -> Given:
        return self._given

    @cached_property
    def _given(self) -> Given:
        return replace(from_content(self._content()), assumed=self._assumed)

    @cached_property
    def _described(self) -> CheckedCase:
        return make_case(self._given, "describe")

    @classmethod
    def _of(cls, solution: str, values: Mapping[str, Any], **top: Any) -> "Case":
        """From values under the door's own names."""
        flaw = getattr(parts, find_solution(solution).class_name)
        of_flaw, of_loading = ({each.name for each in fields(kind)} for kind in (flaw, Loading))
        sections: dict[str, dict[str, Any]] = {"flaw": {}, "loading": {}, "material": {}}
        for name, value in values.items():
            section, key = section_and_key(name)
            key = "length" if key == "2c" else key
            section = section or next(
                part
                for part, names in (
                    ("flaw", of_flaw),
                    ("loading", of_loading),
                    ("assessment", ASSESSMENT),
                    ("material", [key]),
                )
                if key in names and (name != TENSILE or part == "material")
            )
            pair = tuple(values.get(f"{key}_{end}") for end in ENDS)
            section, _, role = section.partition(".")
            keys = sections.setdefault(section, {})
            (keys.setdefault(role, {}) if role else keys)[key] = (
                pair if name.endswith(ENDS) else value
            )
        kinds = {
            "flaw": flaw,
            "loading": Loading,
            "material": Material,
            "cycling": Cycling,
            "growth": Growth,
        }
        return cls(
            **{name: kinds.get(name, dict)(**keys) for name, keys in sections.items()}, **top
        )

    def _replaced(self, changes: Mapping[str, Any], assumed: tuple[str, ...] = ()) -> "Case":
        solution = find_solution(self.flaw._solution)
        new = {name: value for name, value in changes.items() if value is not None}
        check_names(solution, changes, "describe", complete=False)
        removed, new = changes.keys() - new.keys(), in_written_order(self._described.values, new)
        old = {name: e.value for name, e in self._given.entries.items() if name not in removed}
        values = overlaid(solution, old, new)
        kept = values.keys() - new.keys()
        still = tuple(text for text in self._assumed if text.split()[0] in kept)
        return self._of(
            solution.name, values, units=self.units, title=self.title, _assumed=still + assumed
        )

    def replace(self, **changes: Any) -> "Case":
        """With other parts, such as `material=`, or other inputs, such as `a=`; None removes one.

        An input replaces those that say the same, as `length` does `c`. Among inches, a bare
        depth is in mm if in inches it would be at least 1, and twice the wall; else it is refused.
        """
        whole = {each.name: changes.pop(each.name) for each in fields(self) if each.name in changes}
        whole |= {"_assumed": ()} if "flaw" in whole else {}
        case = replace(self, **whole) if whole else self
        try:
            return case._replaced(changes) if changes else case
        except BareNumberError as error:
            if error.name != "a" or "a" not in changes or isinstance(changes["a"], Mapping):
                raise
            depth = np.asarray(changes["a"], dtype=float)[()]
            import pint

            in_mm = pint.Quantity(depth, "mm") if np.ndim(depth) else f"{depth} mm"
            said = "a has no unit, so was read in mm; in inches it would not fit the wall."
            case = case._replaced(changes | {"a": in_mm}, (said,))
            if np.min(depth) < max(1, 2 * np.max(case._described.body.thickness) / 25.4):
                raise
            return case

    def evaluate(self, *, extrapolate: bool = False) -> Result:
        """K, the limit load and J under the primary loads, without partial factors."""
        return evaluate_case(self._described, extrapolate)

    def assess(self, *, extrapolate: bool = False) -> Assessment:
        """The verdict and its margins. Arrays in give arrays out."""
        return assess_case(make_case(self._given, "assess"), extrapolate)

    def life(
        self,
        cycling: Cycling | None = None,
        growth: Growth | None = None,
        *,
        extrapolate: bool = False,
    ) -> Life:
        """The remaining life, under these cycles and this law or else the case's own."""
        case = replace(self, cycling=cycling or self.cycling, growth=growth or self.growth)
        return life_of(make_case(case._given, "life"), extrapolate)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the case file, with each value as it was typed."""
        if self._described.shape:
            raise InputError("A case file holds one flaw, and this case has arrays.")
        target, values = Path(path), {name: e.value for name, e in self._given.entries.items()}
        moved = _with_files(
            values, lambda file: Path(os.path.relpath(file, target.parent)).as_posix()
        )
        # The files are not there as seen from here, so no case is made of the moved names.
        content = self._content()
        for name in moved.keys() & _FILES:
            section, key = section_and_key(name)
            section = section or ("material" if name == TENSILE else "component")
            content[section] = {**content[section], key: moved[name]}
        text = tomli_w.dumps(_for_toml({"format": FORMAT} | content, ""))
        write_files(target.parent, {target.name: text})

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "Case":
        """From a case file. The files that it names are found beside it."""
        given = from_case(path)
        solution = read_values(given, "describe").solution
        values = {name: entry.value for name, entry in given.entries.items()}
        values = _with_files(values, lambda file: os.path.abspath(given.folder / file))
        return cls._of(solution.name, values, units=given.units, title=given.title)

    def __getstate__(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(self)}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Case) and same(self._content(), other._content())

    def __hash__(self) -> int:
        return hash((self.flaw, self.loading, self.material))

    def __repr__(self) -> str:
        named = {
            k: v for k, v in self.__getstate__().items() if k[0] != "_" and v not in (None, "")
        }
        listed = [
            repr(v) if place < 3 else f"{k}={v!r}" for place, (k, v) in enumerate(named.items())
        ]
        return f"Case({', '.join(listed)})"


Case.__module__ = "workbench"  # where a pickle finds it in every later release
