"""Case files: a body, its loads and its material, checked and put into standard units."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pydantic import Field

from workbench.bodies import find_solution
from workbench.cases.cycling import Cycling, read_cycling
from workbench.cases.distributions import distribution
from workbench.cases.resistance import tearing_law
from workbench.cases.values import CaseValues
from workbench.core.errors import InputError
from workbench.core.names import unknown
from workbench.core.units import quantity
from workbench.materials.export_file import TensileOptions
from workbench.materials.toughness import KINDS, Tearing
from workbench.model.glossary import INPUTS
from workbench.model.loading import WALL_STRESSES, read_profile
from workbench.model.solution import Solution
from workbench.reading.documents import Strict, validated
from workbench.reading.reader import ReadOptions, read
from workbench.reading.toml import FORMAT, read_toml

if TYPE_CHECKING:
    from workbench.materials.tensile import TensileProperties

CaseSource = str | Path | Mapping[str, Any]
MAX_SAMPLES = 1_000_000_000
CURVES = {"general": "general", "stress-strain": "stress-strain", "j": "J"}
# Uniform residual stress over σ_y (BS 7910). After heat treatment it is the value for a flaw
# across the weld, which is the higher; no credit is taken for relaxation under load.
RESIDUAL_SHARES = {"as-welded": 1.0, "heat-treated": 0.3}
STATED = ("Lr", "reference_stress")
SECONDARY = tuple(f"secondary_{name}" for name in (*WALL_STRESSES, "K"))
_FACTORS = ("load_factor", "size_factor", "toughness_factor")
_BESIDES_THE_SOLUTION = ("sigma_u", *KINDS, "temperature", "fractile", *STATED, *_FACTORS)
_CURVE_KEYS = [f.name for options in (TensileOptions, ReadOptions) for f in fields(options)]
_NOT_NUMBERS = ("curve", "J_R", "plateau", "shelf")


class _Sampling(Strict):
    samples: int = Field(default=100_000, ge=100, le=MAX_SAMPLES)
    seed: int = Field(default=0, ge=0)


class _CurveFile(Strict):
    curve: str
    test: TensileOptions
    layout: ReadOptions


class _CaseFile(Strict):
    format: int = FORMAT
    title: str = ""
    solution: str
    component: dict[str, Any] = Field(default_factory=dict)
    material: dict[str, Any] = Field(default_factory=dict)
    secondary: dict[str, Any] = Field(default_factory=dict)
    assessment: dict[str, Any] = Field(default_factory=dict)
    cycling: dict[str, Any] = Field(default_factory=dict)
    growth: dict[str, Any] = Field(default_factory=dict)
    sampling: _Sampling | None = None


@dataclass(frozen=True)
class Case:
    """`given` holds all that a row of a list, or a sample, may replace."""

    title: str
    solution: Solution
    given: CaseValues
    curve: str | None
    tensile: "TensileProperties | None"
    tearing: Tearing | None
    plateau: float | bool | None
    upper_shelf: bool
    weld: str | None
    cycling: Cycling
    growth: Mapping[str, Any]  # as written; only a life reads it
    folder: Path
    samples: int
    seed: int

    @property
    def input_names(self) -> list[str]:
        return [*_input_names(self.solution), *SECONDARY]


def _input_names(solution: Solution) -> list[str]:
    weld = ["weld_sigma_u"] * ("weld_sigma_y" in solution.inputs)
    return [*solution.inputs, *solution.stand_ins, *_BESIDES_THE_SOLUTION, *weld]


def _tensile_test(given: Mapping[str, Any], folder: Path, name: str) -> "TensileProperties":
    from workbench.materials.tensile import analyse  # brings lmfit, which most cases do without

    if clash := {"alpha", "n"} & given.keys():
        raise InputError(f"{name} gives both a curve and {min(clash)}; keep one.")
    parts = {
        part: {f.name: given[f.name] for f in fields(options) if f.name in given}
        for part, options in (("test", TensileOptions), ("layout", ReadOptions))
    }
    file = validated(_CurveFile, {"curve": given["curve"], **parts}, name)
    return analyse(read(folder / file.curve, file.layout), file.test)


def _choice(name: str, value: Any, choices: Any) -> str:
    if (word := str(value).strip().lower().replace("_", "-").replace(" ", "-")) not in choices:
        raise unknown(name, str(value), choices)
    return word


def _plateau(value: Any, tensile: "TensileProperties | None") -> float | bool | None:
    measured = None if tensile is None else tensile.plateau_end or False
    if value is None or (value is True and measured):
        return measured
    if value is False and measured:
        raise InputError("plateau = false, but the measured curve has a yield plateau.")
    if isinstance(value, bool):
        return value
    if not 0 < (strain := quantity(value, "1", "plateau")) <= 0.1:
        raise InputError(f'plateau = {value} must be true, false, or a strain such as "2 %".')
    return strain


def _merged(file: _CaseFile, name: str) -> tuple[dict[str, Any], str | None]:
    """The keys of the three sections that share one set of names, and the curve."""
    settings, given = dict(file.assessment), dict[str, Any]()
    curve = settings.pop("curve", None)
    for section in (file.component, file.material, settings):
        if twice := sorted(given.keys() & section.keys()):
            raise InputError(f"{name} gives {twice[0]} twice.")
        given |= section
    return given, curve if curve is None else CURVES[_choice("assessment curve", curve, CURVES)]


def _read_secondary(section: Mapping[str, Any], into: CaseValues) -> str | None:
    """Gathers its numbers, and returns the state of the weld."""
    keys = [name.removeprefix("secondary_") for name in SECONDARY]
    for key, value in section.items():
        if key in keys:
            into.add(f"secondary_{key}", value)
        elif key not in ("weld", "profile"):
            raise unknown("key of [secondary]", key, [*keys, "profile", "weld"])
    return (
        _choice("state of the weld", section["weld"], RESIDUAL_SHARES)
        if "weld" in section
        else None
    )


def load_case(source: CaseSource) -> Case:
    """From a TOML file, or from a mapping with the same content."""
    if isinstance(source, Mapping):
        name, folder, content = "the case", Path(), dict(source)
    else:
        name, folder, content = str(source), Path(source).parent, read_toml(source)
    file = validated(_CaseFile, content, name)
    solution, (keys, curve) = find_solution(file.solution.strip().lower()), _merged(file, name)
    known, given = _input_names(solution), CaseValues()
    for key in keys:
        if key not in (*known, *_NOT_NUMBERS, *_CURVE_KEYS * ("curve" in keys)):
            raise unknown(f"input of {solution.name}", key, [*known, *_NOT_NUMBERS])
    tensile = _tensile_test(keys, folder, name) if "curve" in keys else None
    for key in ("E", "sigma_y", "sigma_u") if tensile else ():
        given.values[key], given.as_given[key] = getattr(tensile, key), f"from {keys['curve']}"
    for key, value in keys.items():
        if key in solution.choices:
            given.values[key] = given.as_given[key] = solution.typed(key, value)[1]
        elif key in known and key in INPUTS:
            given.add(key, value)
    weld = _read_secondary(file.secondary, given)
    for key, section in (("profile", keys), ("secondary_profile", file.secondary)):
        if "profile" in section:
            given.as_given[key] = str(section["profile"])
            given.values[key] = read_profile(folder / given.as_given[key], not given.in_us_units)
    cycling = read_cycling(file.cycling, solution, folder, given)
    if file.cycling or file.growth or not solution.allows_bare:
        solution.refuse_bare(
            {name: unit for name, unit in given.units.items() if given.values.get(name, 1)}
        )
    master_curve = {"T0", "T27J"} & keys.keys() and "fractile" not in keys
    if master_curve and (given.uncertain or file.sampling):
        # Its own scatter is sampled with the rest; the margins stay at the 5 % fractile.
        given.uncertain["fractile"] = distribution(
            "fractile", "1", {"distribution": "uniform", "low": 0, "high": 1}
        )
    if "shelf" in keys and "charpy" not in keys:
        raise InputError("shelf goes with charpy.")
    sampling = file.sampling or _Sampling()
    return Case(
        title=file.title,
        solution=solution,
        given=given,
        curve=curve,
        tensile=tensile,
        tearing=tearing_law(keys["J_R"], name, given.in_us_units) if "J_R" in keys else None,
        plateau=_plateau(keys.get("plateau"), tensile),
        upper_shelf=_choice("shelf", keys.get("shelf", "lower"), ("lower", "upper")) == "upper",
        weld=weld,
        cycling=cycling,
        growth=file.growth,
        folder=folder,
        samples=sampling.samples,
        seed=sampling.seed,
    )
