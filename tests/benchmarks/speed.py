"""Time and peak memory of the large jobs, each in a process of its own (Linux).

python tests/benchmarks/speed.py [lives]
"""

import compileall
import os
import subprocess
import sys
import tempfile
import time
import timeit
import tomllib
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import workbench as wb
from workbench.bodies import all_solutions
from workbench.bodies.pipes.pipe_surface import PipeSurface
from workbench.model.loading import Loading

EXAMPLES = Path(__file__).resolve().parents[2] / "docs/examples"
MILLION = 1_000_000


def measure(label, *arguments, repeats=2):
    """The best of a few runs."""
    runs = []
    for _ in range(repeats):
        start = time.perf_counter()
        process = subprocess.Popen(
            [sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL
        )
        _, status, usage = os.wait4(process.pid, 0)
        assert status == 0, label
        runs.append((time.perf_counter() - start, usage.ru_maxrss / 1024))
    print(f"{label:44} {min(runs)[0]:6.2f} s {min(runs)[1]:6.0f} MB", flush=True)
    return min(runs)[0]


def arrays():
    random = np.random.default_rng(0)

    def between(low, high):
        return random.uniform(low, high, MILLION)

    steel = {"E": 200e3, "sigma_y": 300}
    hardening = steel | {"alpha": 1, "n": between(3, 10)}
    pipe = {"rm": between(60, 190), "t": 10, "theta_deg": between(25, 85)}
    elbow = pipe | {"bend_radius": 3.3 * pipe["rm"], "pressure": 5}
    specimen = {"a": between(1, 7), "W": 10, "B": 5, "load": 1000}
    weld = {"weld_length": 8, "weld_sigma_y": 400, "weld_alpha": 1, "weld_n": 9}
    surface = {
        "rm": 100,
        "t": 10,
        "a": between(1, 7),
        "c": between(20, 90),
        "phi_deg": between(0, 90),
    }
    deep = {"ri": between(30, 700), "t": 10, "a": between(2, 8), "c": between(1, 2), "A0": 100}
    crack = {"ri": between(30, 700), "t": 10, "a": between(1, 8), "c": between(5, 60)}
    crack |= {"orientation": "axial", "side": "inside"}
    loaded = crack | {"pressure": 10}
    jobs = {
        "senb K, T, limit load": lambda: wb.senb(**specimen, **steel),
        "pipe-fcc": lambda: wb.pipe_fcc(ri=50, t=10, a=specimen["a"], load=1e5, **steel),
        "elbow K, k by formula": lambda: wb.elbow(**elbow, **steel, k_from="formula"),
        "elbow K, k by table": lambda: wb.elbow(**elbow, **steel),
        "pipe-weld J": lambda: wb.pipe_weld(**pipe, moment=1e7, **weld, **hardening),
        "deep-surface, published": lambda: wb.deep_surface(**deep),
        "deep-surface, computed maximum": lambda: wb.deep_surface(**deep, point="maximum"),
        "senb J": lambda: wb.senb(**specimen, **hardening),
        "elbow J": lambda: wb.elbow(**elbow, **hardening),
        "pipe-twc J": lambda: wb.pipe_twc(**pipe, moment=1e7, **hardening),
        "pipe-surface, K along the front": lambda: wb.pipe_surface(**loaded),
        "pipe-surface, K at both points": lambda: PipeSurface(**crack).K_at_tips(
            [Loading(pressure=10.0)]
        ),
        "axial-surface J": lambda: wb.axial_surface(**surface, pressure=10, **hardening),
    }
    for label, job in jobs.items():
        times = []
        for _ in range(3):
            start = time.perf_counter()
            job()
            times.append(time.perf_counter() - start)
        print(f"{label:44} {min(times):6.2f} µs a case", file=sys.stderr, flush=True)


def single_calls():
    life = tomllib.loads(surface_life())
    jobs = {
        f"one call of {name}": partial(getattr(wb, name.replace("-", "_")), **each.example)
        for name, each in all_solutions().items()
    }
    for name, each in all_solutions().items():
        loads = {key: value for key, value in each.example.items() if key in each.loads}
        body = getattr(wb, name.title().replace("-", ""))
        sizes = {k: v for k, v in each.example.items() if k in body.__dataclass_fields__}
        built = wb.Case(body(**sizes), wb.Loading(**loads), wb.Material(E=200e3, sigma_y=300))
        jobs[f"one call on a built {name}"] = built.evaluate
    for label, job in (jobs | {"one life": partial(wb.life, life)}).items():
        number, repeat = (2, 4) if "life" in label else (20, 300)
        best = min(timeit.repeat(job, number=number, repeat=repeat)) / number
        print(f"{label:44} {1e6 * best:6.0f} µs", file=sys.stderr, flush=True)


def surface_life():
    """The example, but only to the leak, and with no search for the largest flaw."""
    lines = (EXAMPLES / "pipeline-life.toml").read_text("utf-8").splitlines(keepends=True)
    return "".join(line for line in lines if not line.startswith(("service_", "through_wall")))


def counting():
    import rainflow

    from workbench.fatigue.counting import spectrum_of
    from workbench.model.cycling import HISTORY, LoadSequence

    signal = np.random.default_rng(0).normal(size=MILLION)
    closed, ours, theirs = np.append(np.roll(signal, -signal.argmax()), signal.max()), [], []
    for _ in range(3):
        start = time.process_time()
        counts = spectrum_of(LoadSequence(HISTORY, ("membrane",), signal[:, None])).counts
        ours.append(time.process_time() - start)
        start = time.process_time()
        cycles = list(rainflow.extract_cycles(closed))
        theirs.append(time.process_time() - start)
    assert counts.sum() == sum(cycle[2] for cycle in cycles)
    print(
        f"counting a million points: {min(ours):.2f} s, {min(ours) / min(theirs):.2f} of rainflow's"
    )


def write_histories(folder):
    random = np.random.default_rng(0)
    for count in (MILLION, 10 * MILLION):
        times = np.datetime64("2015-01-01T00:00:00") + 30 * np.arange(count)
        log = pd.DataFrame({"time": times, "pressure (psi)": random.uniform(600, 840, count)})
        log.to_csv(folder / f"{count}.csv", index=False, float_format="%.1f")
        case = surface_life().replace("per_year = 365", "")
        case = case.replace('pressure = ["400 psi", "840 psi"]', f'history = "{count}.csv"')
        (folder / f"{count}.case").write_text(case, "utf-8")


def lives(folder):
    spread = 'a = { distribution = "lognormal", median = "0.08 in", cov = 0.2 }'
    (folder / "lives.case").write_text(surface_life().replace('a = "20 %"', spread), "utf-8")
    run = ("-m", "workbench", "life")
    measure("life, 100,000 samples", *run, folder / "lives.case", repeats=3)
    subprocess.run([sys.executable, __file__, "histories", folder], check=True)
    for count in (MILLION, 10 * MILLION):
        measure(f"life, {count:,} timed readings", *run, folder / f"{count}.case", repeats=1)
    counting()


def write_lists(folder):
    random = np.random.default_rng(0)
    spread = 'a = { distribution = "lognormal", median = "0.08 in", cov = 0.2 }'
    line = (EXAMPLES / "pipeline.toml").read_text("utf-8").replace('a = "25 %"', spread)
    (folder / "pipe-surface-1000000.toml").write_text(
        f"{line}[sampling]\nsamples = {MILLION}", "utf-8"
    )
    pd.DataFrame(
        {"a (mm)": random.uniform(1, 7, 10_000), "length (mm)": random.uniform(10, 200, 10_000)}
    ).to_csv(folder / "line.csv", index=False)


def write_inputs(folder):
    random = np.random.default_rng(0)
    x, y = random.uniform(1, 2, (2, MILLION))
    table = pd.DataFrame({"x": x, "y": y, "z": np.exp(x) * y + random.normal(0, 0.01, MILLION)})
    table.to_csv(folder / "large.csv", index=False, float_format="%.6f")
    flaws = {"a": random.uniform(1, 7, 10_000), "c": random.uniform(25, 130, 10_000)}
    pd.DataFrame(flaws).to_csv(folder / "flaws.csv", index=False)
    uncertain = (
        '\nK_mat = { distribution = "weibull", shape = 4, scale = 100 }\n[sampling]\nsamples = '
    )
    for name in ("elbow", "axial-surface"):
        case = (EXAMPLES / f"{name}.toml").read_text("utf-8").partition("\nK_mat")[0]
        case = case.replace("\nt = 1", '\nt = { distribution = "lognormal", cov = 0.01, mean = 1')
        case = case.replace("mean = 15", "mean = 15 }").replace("mean = 10", "mean = 10.5 }")
        (folder / f"{name}-{MILLION}.toml").write_text(f"{case}{uncertain}{MILLION}\n", "utf-8")


def commands(folder):
    run = ("-m", "workbench")
    bare = measure("import numpy", "-c", "import numpy", repeats=7)
    for label, words in {
        "eval senb": ["eval", "senb", "a=8", "W=20", "B=10", "load=4kN"],
        "assess": ["assess", EXAMPLES / "pipeline.toml"],
    }.items():
        print(f"{label} takes {measure(label, *run, *words, repeats=7) / bare:.1f} times as long")
    imports = measure(
        "import lmfit, pandas, pyplot", "-c", "import lmfit, pandas, matplotlib.pyplot"
    )
    refit = measure("refit", *run, "refit", "--out", folder / "reports")
    print(f"refit takes {refit / imports:.1f} times as long as the imports")
    subprocess.run([sys.executable, __file__, "inputs", folder], check=True)  # keeps this one small
    measure("fit, search for 16 terms of k", *run, "fit", "elbow_k", "--value", "k", "--search", 16)
    model = "z ~ " + " + ".join(f"c{i}{j}*x^{i}*y^{j}" for i in range(4) for j in range(3))
    measure("fit, a million rows", *run, "fit", folder / "large.csv", "--model", model)
    for case in sorted(folder.glob("*.toml")):
        measure(f"assess, {case.stem} samples", *run, "assess", case)
    case = EXAMPLES / "axial-surface.toml"
    measure("assess, 10,000 flaws", *run, "assess", case, "--cases", folder / "flaws.csv")
    measure(
        "assess, 10,000 flaws in a line pipe",
        *run,
        "assess",
        EXAMPLES / "pipeline.toml",
        "--cases",
        folder / "line.csv",
    )
    measure("single calls", __file__, "single", repeats=1)
    measure("all solutions on arrays, three times", __file__, "arrays", repeats=1)


if __name__ == "__main__":
    if sys.argv[1:] == ["arrays"]:
        arrays()
    elif sys.argv[1:2] == ["inputs"]:
        write_inputs(Path(sys.argv[2]))
        write_lists(Path(sys.argv[2]))
    elif sys.argv[1:2] == ["histories"]:
        write_histories(Path(sys.argv[2]))
    elif sys.argv[1:] == ["single"]:
        single_calls()
    else:
        compileall.compile_dir(Path(wb.__file__).parent, quiet=1)  # as pip does for the libraries
        with tempfile.TemporaryDirectory() as scratch:
            if sys.argv[1:] != ["lives"]:
                commands(Path(scratch))
            lives(Path(scratch))
