"""The keywords of each typed object, from the bodies and the door's vocabulary.

`python -m workbench.objects.fields` writes them to parts.pyi, where an editor finds them.
"""

import inspect
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from workbench.bodies import all_solutions
from workbench.cases.vocabulary import CHOICES, CYCLING, GROWTH, MATERIAL, section_and_key
from workbench.model.glossary import INPUTS, LOAD_ROLES
from workbench.model.solution import MATERIAL as OF_EVERY_BODY
from workbench.model.solution import Solution

_TYPES = {
    "profile": "File",
    "curve": "File",
    "history": "File",
    "histogram": "File",
    "fit": "File",
    "file": "File",
    "through_wall": "bool",
    "J_R": "Mapping[str, Any]",
    "blocks": "Sequence[Mapping[str, Any]]",
    "plateau": "bool | float | str",
    "welded": "bool",
    **dict.fromkeys(["per_year", "service_cycles", "service_years"], "float"),
}


class Keyword(NamedTuple):
    name: str
    annotation: str
    required: bool = False
    positional: bool = False


class Part(NamedTuple):
    base: str
    about: str
    keywords: list[Keyword]
    solution: str = ""


def _keywords(names: Iterable[str], solutions: Iterable[Solution] = ()) -> Iterator[Keyword]:
    choices = dict(CHOICES) | {k: v for each in solutions for k, v in each.choices.items()}
    for name in dict.fromkeys(names):
        key, words = section_and_key(name)[1], choices.get(name)
        if words and key not in ("welded", "through_wall"):
            yield Keyword(key, f"Literal[{', '.join(map(repr, words))}] | str")
        elif key.isidentifier():
            yield Keyword(key, "Value" if name in INPUTS else _TYPES.get(key, "str"))


def _flaw(solution: Solution) -> Part:
    others = {
        other: name for other, name in solution.stand_ins.items() if name in solution.geometry
    }
    needed = solution.required - set(others.values())
    keywords = _keywords([*solution.geometry, *others], [solution])
    about = f"{solution.title}. `help(workbench.{solution.name.replace('-', '_')})` has its method."
    return Part(
        "Flaw", about, [k._replace(required=k.name in needed) for k in keywords], solution.name
    )


def parts() -> dict[str, Part]:
    solutions = list(all_solutions().values())
    loads = list(dict.fromkeys(load for each in solutions for load in each.loads))
    options = [name for each in solutions for name in each.options]
    of_weld = [*(name for name in options if name.startswith("weld_")), "weld_sigma_u"]
    loading = _keywords([*loads, *(name for name in options if name not in of_weld)], solutions)
    law, *constants = _keywords(GROWTH)
    ends = [Keyword(load, "tuple[Value, Value]") for load in loads]
    return {each.class_name: _flaw(each) for each in solutions} | {
        "Loading": Part("Inputs", "The primary loads, which add; each has its sign.", [*loading]),
        "Material": Part(
            "Inputs",
            "The keys of [material]: stiffness, strength, hardening and one toughness.",
            [*_keywords([*OF_EVERY_BODY, "grade", *MATERIAL, *of_weld])],
        ),
        "Cycling": Part(
            "Section",
            "The keys of [cycling]: the two ends of each load, blocks, a history or a histogram.",
            [*ends, *_keywords(CYCLING), *(Keyword(k, "Mapping[str, Value]") for k in LOAD_ROLES)],
        ),
        "Growth": Part(
            "Section",
            "The keys of [growth]: a law by name, and its constants.",
            [law._replace(positional=True), *constants],
        ),
    }


def stub() -> str:
    lines = [
        "# Written by `python -m workbench.objects.fields`.",
        "from collections.abc import Mapping, Sequence",
        "from dataclasses import KW_ONLY, dataclass",
        "from typing import Any, Literal",
        "",
        "from workbench.objects.inputs import File, Flaw, Inputs, Section, Value",
    ]
    for name, part in parts().items():
        lines += [
            "",
            "@dataclass(frozen=True, repr=False, eq=False)",
            f"class {name}({part.base}):",
        ]
        lines += [f'    """{inspect.cleandoc(part.about)}"""', ""]
        for place, each in enumerate(part.keywords):
            if not each.positional and all(k.positional for k in part.keywords[:place]):
                lines.append("    _: KW_ONLY")
            lines.append(
                f"    {each.name}: {each.annotation}{' | None = None' * (not each.required)}"
            )
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    Path(__file__).with_name("parts.pyi").write_text(stub(), "utf-8")
