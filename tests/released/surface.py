"""Everything that a program can lean on, as a set of lines. Run it to print those of a release."""

import contextlib
import inspect
import io
import json
import re
from pathlib import Path

import pandas as pd

import workbench
from workbench.cli.main import main

MATERIAL = "E=200e3 sigma_y=300 alpha=1.2 n=6"
PIPE, SPECIMEN = "rm=120 t=10 theta_deg=40", "a=6 W=20 B=10 load=8e3"
BODIES = {
    "axial-surface": "rm=200 t=10 a=3 c=60 phi_deg=50 pressure=9",
    "deep-surface": "ri=150 t=10 a=3 c=1 A0=100 point=maximum",
    "elbow": f"{PIPE} bend_radius=400 pressure=10",
    "pipe-fcc": "ri=50 t=10 a=3 load=5e5",
    "pipe-twc": f"{PIPE} moment=6e7",
    "pipe-weld": f"{PIPE} moment=6e7 weld_length=8 weld_sigma_y=400 weld_alpha=1 weld_n=9",
    **dict.fromkeys(["senb", "sent-clamped", "sent-pin"], SPECIMEN),
    "pipe-surface": "ri=150 t=10 a=3 c=9 orientation=axial side=inside pressure=9",
    "pipe-long": "ri=150 t=10 a=3 orientation=axial side=inside pressure=9",
    "pipe-axial-twc": "ri=150 t=10 c=9 pressure=9",
    "plate-surface": "t=10 a=3 c=9 membrane=90",
    "plate-through": "t=10 c=9 membrane=90",
}
EXAMPLES = [
    "axial-surface",
    "deep-surface",
    "elbow",
    "pipe-fcc",
    "pipe-twc",
    "pipe-weld",
    "specimen",
    "pipeline",
    "damper-long",
    "damper-through",
]
COMMANDS = [
    *(f"eval {name} {inputs} {MATERIAL}" for name, inputs in BODIES.items()),
    *(f"assess @/{name}.toml" for name in EXAMPLES),
    "assess @/axial-surface.toml --cases @/inspection.csv",
    "eval axial-surface rm=200 t=10 pressure=10 --cases @/inspection.csv",
    *(f"life @/{name}.toml" for name in ("pipeline-life", "hydrogen-life", "deep-corrosion")),
    "life @/deep-corrosion-enlarged.toml --cases @/inspection.csv --extrapolate",
    "match senb a=1.669 W=10 --specimen sent-clamped",
    "fit elbow_k",
    "fit weld_length",
    "fit pipe_fcc_f --value f --search 2",
    "audit sent_clamped_f --value f",
    "material @/tensile.csv --area 78.54",
    "refit weld",
    "show elbow",
    "list",
]


def printed(words):
    with contextlib.redirect_stdout(io.StringIO()) as text, contextlib.suppress(SystemExit):
        main(words)
    return text.getvalue()


def keys(document, path):
    if isinstance(document, dict):
        for key, value in document.items():
            yield f"{path}.{key}"
            if path.count(".") < 3 and key not in ("columns", "define", "parameters", "stderr"):
                yield from keys(value, f"{path}.{key}")
    elif isinstance(document, list):
        for item in document:
            yield from keys(item, path)


def surface(examples):
    found = set()
    for name in dir(workbench):
        member = getattr(workbench, name)
        found.add(f"python {name}")
        if not isinstance(member, type):
            for place, each in enumerate(inspect.signature(member).parameters.values()):
                position = (
                    "" if each.kind in (each.KEYWORD_ONLY, each.VAR_KEYWORD) else f" at {place}"
                )
                found.add(f"python {name}({each.name}){position}")
    fitted = workbench.fit(pd.DataFrame({"x": [1, 2, 3], "y": [2, 4.1, 6]}), "y ~ b*x")
    results = {"fit": fitted, "assess": workbench.assess(examples / "elbow.toml")}
    results["life"] = workbench.life(examples / "hydrogen-life.toml")
    for label, result in results.items():
        found |= {f"python {label}().{name}" for name in dir(result) if name[0] != "_"}
    for command in COMMANDS:
        words = [word.replace("@", str(examples)) for word in command.split()]
        found |= set(
            keys(
                json.loads(printed([*words, "--json"])),
                " ".join(command.split()[:2]).replace(".toml", ""),
            )
        )
    for command in {*(command.split()[0] for command in COMMANDS), "compute"}:
        found |= {
            f"flag {command} {flag}"
            for flag in re.findall(r"\[(--[\w-]+)", printed([command, "--help"]))
        }
    return found


if __name__ == "__main__":
    print(*sorted(surface(Path("docs/examples"))), sep="\n")
