"""Solutions, datasets and recipes described as plain data, for `list` and `show`."""

from collections.abc import Iterable
from typing import Any

from workbench.bodies.derived import derived_tables
from workbench.datasets.manifest import Erratum, bundled_recipes, datasets, errata, sources
from workbench.model.glossary import INPUTS
from workbench.model.solution import Solution
from workbench.reading.toml import read_toml


def _described(entries: Iterable[Erratum]) -> list[dict[str, str]]:
    keys = ("claim", "where", "printed", "used", "evidence")
    return [{key: getattr(erratum, key) for key in keys} for erratum in entries]


def describe_solution(solution: Solution) -> dict[str, Any]:
    inputs = {
        name: {
            "unit": INPUTS[name].unit if name in INPUTS else "",
            "meaning": solution.meaning(name),
            "required": name not in solution.defaults,
            "default": solution.defaults.get(name),
        }
        for name in solution.inputs
    }
    return {
        "title": solution.title,
        "source": sources()[solution.source].citation,
        "inputs": inputs,
        "stand_ins": solution.stand_ins,
        "loads": list(solution.loads),
        "ranges": {span.name: [span.low, span.high] for span in solution.ranges},
        "notes": [*solution.notes, *solution.cautions],
        "errata": _described(e for e in errata() if solution.name in e.solutions),
    }


def describe_datasets() -> dict[str, dict[str, Any]]:
    stored = {
        name: {"kind": entry.kind, "title": entry.title, "source": sources()[entry.source].citation}
        | {"table": entry.table, "note": entry.note, "columns": entry.columns}
        | {"errata": _described(e for e in errata() if e.table == name)}
        for name, entry in datasets().items()
    }
    return stored | {
        name: {"kind": "derived", "title": make.__doc__} for name, make in derived_tables().items()
    }


def describe_recipes() -> dict[str, dict[str, Any]]:
    return {name: read_toml(path) for name, path in bundled_recipes().items()}
