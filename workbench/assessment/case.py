"""Case files: a body, its loads and its material, checked and put into standard units."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pydantic import BaseModel, ConfigDict, Field

from workbench.assessment.distributions import Distribution, distribution
from workbench.errors import InputError
from workbench.materials.export_file import TensileOptions
from workbench.names import unknown
from workbench.solutions import find_solution
from workbench.solutions.base import Solution
from workbench.solutions.glossary import INPUTS
from workbench.tables.documents import FORMAT, read_toml, validated
from workbench.tables.reader import ReadOptions, read
from workbench.units import quantity

if TYPE_CHECKING:
    from workbench.materials.tensile import TensileProperties

MAX_SAMPLES = 1_000_000_000
CURVES = {"general": "general", "stress-strain": "stress-strain", "j": "J"}
_BESIDES_THE_SOLUTION = ("sigma_u", "K_mat", "J_mat", "Lr", "reference_stress")
_CURVE_KEYS = [f.name for options in (TensileOptions, ReadOptions) for f in fields(options)]
_FOR_THE_FILE = ("curve", "J_R", *_CURVE_KEYS)


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Resistance(_Strict):
    """J = C Δa^m with Δa in mm: tearing starts at `initiation` and is known up to `limit`."""

    C: float | str
    m: float = Field(gt=0, le=1)
    initiation: float | str = 0.2
    limit: float | str | None = None


class _Sampling(_Strict):
    samples: int = Field(default=100_000, ge=100, le=MAX_SAMPLES)
    seed: int = Field(default=0, ge=0)


class _CurveFile(_Strict):
    curve: str
    test: TensileOptions
    layout: ReadOptions


class _CaseFile(_Strict):
    format: int = FORMAT
    title: str = ""
    solution: str
    component: dict[str, Any] = {}
    material: dict[str, Any] = {}
    assessment: dict[str, Any] = {}
    sampling: _Sampling = _Sampling()


@dataclass(frozen=True)
class Tearing:
    """A J-R power law in N/mm and mm."""

    C: float
    m: float
    initiation: float
    limit: float | None


@dataclass(frozen=True)
class Case:
    """Uncertain inputs stand in `values` at their medians."""

    title: str
    solution: Solution
    values: dict[str, Any]
    as_given: dict[str, str]
    uncertain: dict[str, Distribution]
    curve: str | None
    tensile: "TensileProperties | None"
    tearing: Tearing | None
    samples: int
    seed: int

    @property
    def input_names(self) -> list[str]:
        return [*self.solution.inputs, *_BESIDES_THE_SOLUTION]


def _tensile_test(given: Mapping[str, Any], folder: Path, name: str) -> "TensileProperties":
    from workbench.materials.tensile import analyse  # brings lmfit, which most cases do without

    parts = {
        part: {f.name: given[f.name] for f in fields(options) if f.name in given}
        for part, options in (("test", TensileOptions), ("layout", ReadOptions))
    }
    file = validated(_CurveFile, {"curve": given["curve"], **parts}, name)
    return analyse(read(folder / file.curve, file.layout), file.test)


def _tearing(given: Any, name: str) -> Tearing:
    law = validated(Resistance, given, f"J_R of {name}")
    limit = None if law.limit is None else quantity(law.limit, "mm", "J_R.limit")
    tearing = Tearing(
        quantity(law.C, "N/mm", "J_R.C"),
        law.m,
        quantity(law.initiation, "mm", "J_R.initiation"),
        limit,
    )
    if (
        tearing.C <= 0
        or tearing.initiation <= 0
        or (limit is not None and limit <= tearing.initiation)
    ):
        raise InputError("J_R needs C and initiation above 0, and a limit beyond initiation.")
    return tearing


def load_case(source: str | Path | Mapping[str, Any]) -> Case:
    """From a TOML file, or from a mapping with the same content."""
    if isinstance(source, Mapping):
        name, folder, content = "the case", Path(), dict(source)
    else:
        name, folder, content = str(source), Path(source).parent, read_toml(source)
    file = validated(_CaseFile, content, name)
    solution, settings = find_solution(file.solution.strip().lower()), dict(file.assessment)
    curve = settings.pop("curve", None)
    if curve is not None and str(curve).lower() not in CURVES:
        raise unknown("assessment curve", str(curve), CURVES.values())
    given: dict[str, Any] = {}
    for section in (file.component, file.material, settings):
        if twice := sorted(given.keys() & section.keys()):
            raise InputError(f"{name} gives {twice[0]} twice.")
        given |= section

    known = [*solution.inputs, *_BESIDES_THE_SOLUTION]
    for key in given:
        if key not in known and (
            key not in _FOR_THE_FILE or (key in _CURVE_KEYS and "curve" not in given)
        ):
            raise unknown(f"input of {solution.name}", key, [*known, "curve", "J_R"])
    values: dict[str, Any] = {}
    as_given, uncertain = {}, {}
    tensile = _tensile_test(given, folder, name) if "curve" in given else None
    if tensile is not None:
        for key in ("E", "sigma_y", "sigma_u"):
            values[key], as_given[key] = getattr(tensile, key), f"from {given['curve']}"
        if clash := {"alpha", "n"} & given.keys():
            raise InputError(f"{name} gives both a curve and {min(clash)}; keep one.")
    for key in (key for key in given if key in known):
        value = given[key]
        if key in solution.choices:
            values[key], as_given[key] = str(value), str(value)
        elif isinstance(value, Mapping):
            uncertain[key] = distribution(key, INPUTS[key].unit, value)
            values[key], as_given[key] = uncertain[key].median, uncertain[key].text
        else:
            values[key], as_given[key] = quantity(value, INPUTS[key].unit, key), str(value)
    tearing = _tearing(given["J_R"], name) if "J_R" in given else None
    return Case(
        file.title, solution, values, as_given, uncertain, curve and CURVES[str(curve).lower()],
        tensile, tearing, file.sampling.samples, file.sampling.seed,
    )  # fmt: skip
