"""A safety net: this checkout's answers to some thousands of seeded cases, against a commit's.

    python tests/benchmarks/answers.py COMMIT [FOLDER]

It covers every body, route and command, through the released interface alone. FOLDER keeps the
commit's answers for the next run, and both sets to look into. Wording is not compared.
"""

import io
import json
import math
import os
import subprocess
import sys
import tempfile
from collections import defaultdict
from contextlib import redirect_stderr, redirect_stdout
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import tomli_w

TOP = Path(__file__).resolve().parents[2]
EACH = 24  # flaws of each body, for each route
US = {
    **dict.fromkeys(["ri", "rm", "t", "a", "c", "W", "B", "bend_radius"], (25.4, "in")),
    **dict.fromkeys(["membrane", "bending", "A0", "A1", "E", "sigma_y"], (6.894757, "ksi")),
    **{"sigma_u": (6.894757, "ksi"), "pressure": (0.006894757, "psi")},
    **{"force": (4448.222, "kip"), "load": (4.448222, "lbf"), "moment": (1355818, "kip*ft")},
    **{"weld_length": (25.4, "in"), "K_mat": (1.098843, "ksi√in")},
}
WORDING = ("warnings", "notes", "error", "law")


def flaw_of(body, random):
    """Sizes and choices, and loads of some 30 to 250 MPa."""
    between, pick = random.uniform, lambda *options: options[random.integers(len(options))]
    t, stress = between(6, 30), between(30, 250)
    r, a = t * between(5.6, 19), t * between(0.12, 0.74)
    pressure, force = stress * t / r, stress * 2 * np.pi * r * t
    wall = pick({"membrane": stress}, {"membrane": stress / 2, "bending": between(-1, 1) * stress})
    round_it = pick({"force": force}, {"moment": force * r / 2}, {"pressure": pressure}, wall)
    family = {"orientation": pick("axial", "circumferential"), "side": pick("inside", "outside")}
    of_pipe = pick({"pressure": pressure}, wall) if family["orientation"] == "axial" else round_it
    c, theta = min(a * np.exp(between(-0.6, 3.5)), 3 * r), between(23, 85)
    ring, specimen = {"rm": r, "t": t, "theta_deg": theta}, {"a": a, "W": t, "B": t / 2}
    return {
        "pipe-surface": ({"ri": r, "t": t, "a": a, "c": c} | family, of_pipe),
        "pipe-long": ({"ri": r, "t": t, "a": a} | family, of_pipe),
        "pipe-axial-twc": ({"ri": r, "t": t, "c": 3 * a}, {"pressure": pressure / 2}),
        "plate-surface": ({"t": t, "a": a, "c": c} | pick({}, {"W": 4 * c}), wall),
        "plate-through": ({"t": t, "c": c} | pick({}, {"W": 4 * c}), wall),
        "elbow": (ring | {"bend_radius": r * between(2, 6)}, {"pressure": pressure / 2}),
        "pipe-twc": (ring, {k: v / 3 for k, v in round_it.items()}),
        "pipe-weld": (ring | {"weld_length": t}, {"moment": force * r / 6}),
        "pipe-fcc": ({"ri": 5 * t, "t": t, "a": a}, {"load": stress * 25 * t * t}),
        "senb": (specimen, {"load": stress * t * t / 30}),
        "sent-pin": (specimen, {"load": stress * t * t / 6}),
        "sent-clamped": (specimen, {"load": stress * t * t / 3}),
        "axial-surface": (
            {"rm": r, "t": t, "a": a, "c": between(0.5, 3) * (r * t) ** 0.5},
            {"pressure": pressure},
        ),
        "deep-surface": (
            {"ri": r, "t": t, "a": a, "c": a / between(1, 8)},
            {"A0": stress} | pick({}, {"A1": -stress / 4}),
        ),
    }[body]


def extras_of(body, random):
    """A toughness, a law of growth, and the other sections of a case."""

    def pick(*options):
        return options[random.integers(len(options))]

    toughness = pick(
        *[{"K_mat": random.uniform(40, 200)}] * 4,
        *({"J_mat": 80}, {"CTOD": "0.15 mm"}, {"charpy": "40 J"}),
        *({"charpy": "90 J", "shelf": "upper"}, {"J_R": {"C": 200, "m": 0.5, "limit": 4}}),
        *({"T0": "-50 C", "temperature": "0 C"}, {"T27J": "-40 C", "temperature": "0 C"}),
    )
    toughness |= pick({}, {"plateau": False}, {"plateau": True})
    stressed = [{"membrane": "80 MPa"}, {"weld": "as-welded"}, {"weld": "heat-treated"}]
    takes_stress = not body.startswith(("sen", "elbow"))
    sections = {
        "secondary": pick(*[{}] * 6, {"K": "8 MPa√m"}, *stressed * takes_stress),
        "assessment": pick({}, {}, {}, {"load_factor": 1.2, "toughness_factor": 1.1}),
    }
    units = {"rate_unit": "mm/cycle", "K_unit": "MPa√m"}
    growth = pick(
        {"law": "paris", "C": 1e-8, "m": 3} | units,
        {"law": "walker", "C": 1e-8, "m": 3, "gamma": 0.5, "threshold": 2} | units,
        *({"law": law} for law in ("bs7910-air", "bs7910-marine", "asme-xi-air")),
    )
    return toughness, sections, growth


def in_us_units(values):
    return {k: f"{v / US[k][0]:.8g} {US[k][1]}" if k in US else v for k, v in values.items()}


def printed(*words):
    from workbench.cli.main import main

    with redirect_stdout(io.StringIO()) as text, redirect_stderr(io.StringIO()):
        status = main([*map(str, words), "--json"])
    return {"status": status} | json.loads(text.getvalue())


def saved(case, table=None):
    Path("case.toml").write_text(tomli_w.dumps(case), "utf-8")
    if table is None:
        return ["case.toml"]
    table.to_csv("list.csv", index=False)
    return ["case.toml", "--cases", "list.csv"]


def jobs_of(body, number, random):
    """What was asked, and each route's way to ask it."""
    import workbench as wb

    sizes, loads = flaw_of(body, random)
    toughness, sections, growth = extras_of(body, random)
    steel = {"E": 207e3, "sigma_y": random.uniform(280, 470)}
    steel |= {"alpha": 1.3, "n": random.uniform(6, 10)} if number % 2 else {}
    spelt = in_us_units if number % 3 == 0 else dict
    size = next(name for name in ("a", "c", "theta_deg") if name in sizes)
    several = sizes[size] * np.array([1, 1.02, 0.97, 30])
    unit = "deg" if size == "theta_deg" else "mm"
    table = pd.DataFrame({"id": list("pqrs"), f"{size} ({unit})": several})
    inputs, load = spelt(sizes | loads | steel), next(iter(loads))
    words = [f"{name}={value}" for name, value in inputs.items()]
    material = spelt(steel | {"sigma_u": 1.3 * steel["sigma_y"]} | toughness)
    if "J_R" in material:
        material["J_R"] = material["J_R"] | {"C": "200 N/mm", "growth_unit": "mm"}
    case = {"solution": body, "component": spelt(sizes | loads), "material": material} | sections
    scatter = {"distribution": "lognormal", "median": spelt(loads)[load], "cov": 0.2}
    sampled = case | {"component": case["component"] | {load: scatter}}
    sampled |= {"sampling": {"samples": 400}}
    low = spelt({name: value / 5 for name, value in loads.items()})
    cycles = {name: [low[name], high] for name, high in spelt(loads).items()}
    if number % 4 == 1:
        half = {name: [0, end] for name, end in low.items()}
        cycles = {"blocks": [{"count": 1} | cycles, {"count": 50} | half]}
    life = case | {"component": spelt(sizes), "cycling": cycles, "growth": growth}
    call, fixed = getattr(wb, body.replace("-", "_")), {k: inputs[k] for k in inputs if k != size}
    jobs = {
        "keywords": lambda: call(**inputs),
        "arrays": lambda: call(**sizes | loads | steel | {size: several[:3]}),
        "words": lambda: printed("eval", body, *words),
        "frame": lambda: wb.evaluate_cases(body, table, **fixed),
        "assess mapping": lambda: wb.assess(case),
        "assess file": lambda: printed("assess", *saved(case)),
        "assess list": lambda: printed("assess", *saved(case, table)),
        "assess frame": lambda: wb.assess_cases(case, table),
        "assess samples": lambda: wb.assess(sampled),
        "life file": lambda: printed("life", *saved(life)),
        "life frame": lambda: wb.life_cases(life, table),
    }
    if number % 6 == 2:
        spread = {"factor": {"distribution": "lognormal", "median": 1, "cov": 0.3}}
        lives = life | {"growth": growth | spread, "sampling": {"samples": 200}}
        lives["cycling"] = cycles | {"service_cycles": 20_000}
        jobs["life samples"] = lambda: wb.life(lives)
    if body in ("senb", "sent-pin", "pipe-fcc", "pipe-twc"):
        shape = [f"{name}={value}" for name, value in sizes.items()]
        jobs["match"] = lambda: printed("match", body, *shape, "--specimen", "senb")
    return case, jobs


def flattened(value, path=""):
    if isinstance(value, pd.DataFrame):
        value = {"cases": value.to_dict("records")}
    value = value.tolist() if hasattr(value, "tolist") else value
    if hasattr(value, "items"):
        yield from [(f"{path} refused", bool(value.get("error")))]
        for key in (key for key in value if key not in WORDING):
            yield from flattened(value[key], f"{path} {key}")
    elif isinstance(value, list | tuple):
        for place, item in enumerate(value):
            yield from flattened(item, f"{path} {place}")
    else:
        yield path, None if value != value else value


def record(path):
    import workbench as wb

    def answer(job):
        try:
            return dict(flattened(job()))
        except (wb.InputError, wb.NoSolutionError) as error:
            return {" refused": True, "why": str(error)}

    found, examples = {}, Path(wb.__file__).parents[1] / "docs/examples"
    for seed, body in enumerate(sorted(printed("list")["solutions"].keys() & BODIES)):
        random = np.random.default_rng(seed)
        for number in range(EACH):
            case, jobs = jobs_of(body, number, random)
            for route, job in jobs.items():
                found[f"{route}|{body}|{number}"] = answer(job) | {"asked": case}
    commands = [
        *(
            ["life" if "[cycling]" in p.read_text("utf-8") else "assess", p]
            for p in examples.glob("*.toml")
        ),
        *(["fit", name] for name in ("elbow_k", "axial_F", "weld_length", "pipe_fcc_f")),
        *(["show", name] for name in BODIES),
        ["fit", "elbow_k", "--value", "k", "--search", 5],
        ["audit", "sent_clamped_f", "--value", "f"],
        ["material", examples / "tensile.csv", "--area", 78.54],
        ["refit", "weld", "axial", "elbow", "deep", "constraint"],
        ["compute", "ellipse", "a_l=0.5"],
    ]
    for words in commands:
        found[f"command|{words[0]}|{Path(words[1]).name}"] = answer(partial(printed, *words))
    Path(path).write_text(json.dumps(found), "utf-8")


BODIES = [
    *("pipe-surface", "pipe-long", "pipe-axial-twc", "plate-surface", "plate-through", "elbow"),
    *("pipe-twc", "pipe-weld", "pipe-fcc", "senb", "sent-pin", "sent-clamped", "axial-surface"),
    "deep-surface",
]


def answers_of(checkout, path):
    with tempfile.TemporaryDirectory() as scratch:
        words, env = [sys.executable, __file__, "record", path], {"PYTHONPATH": str(checkout)}
        subprocess.run(words, cwd=scratch, env=os.environ | env, check=True)


def same(old, new):
    if isinstance(old, float) and isinstance(new, float):
        return math.isclose(old, new, rel_tol=1e-6, abs_tol=1e-12)
    return old == new


def compare(commit, folder):
    folder.mkdir(parents=True, exist_ok=True)
    then, now = folder / f"{commit}.json", folder / "now.json"
    if not then.exists():
        archive = subprocess.run(
            ["git", "archive", commit], cwd=TOP, capture_output=True, check=True
        )
        with tempfile.TemporaryDirectory() as checkout:
            subprocess.run(["tar", "-xC", checkout], input=archive.stdout, check=True)
            answers_of(checkout, then)
    answers_of(TOP, now)
    old, new = (json.loads(path.read_text("utf-8")) for path in (then, now))
    changed = defaultdict(list)
    for job, answer in old.items():
        keys = [
            k for k in answer if k not in ("asked", "why") and not same(answer[k], new[job].get(k))
        ]
        if keys:
            changed[job.rpartition("|")[0]].append((job.rpartition("|")[2], keys))
    for kind, jobs in sorted(changed.items()):
        names = dict.fromkeys(key.split()[-1] for _, keys in jobs for key in keys)
        print(f"{kind} {', '.join(number for number, _ in jobs)}: {' '.join([*names][:8])}")
    refused = sum(answer[" refused"] for answer in old.values())
    print(
        f"{sum(map(len, changed.values()))} of {len(old)} answers differ; {refused} were refusals."
    )


if __name__ == "__main__":
    if sys.argv[1] == "record":
        record(sys.argv[2])
    else:
        with tempfile.TemporaryDirectory() as scratch:
            compare(sys.argv[1], Path(sys.argv[2] if sys.argv[2:] else scratch).resolve())
