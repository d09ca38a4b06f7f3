"""The fast life against `plain.py`, and against itself written in other ways."""

import importlib.util
from dataclasses import replace
from itertools import cycle, product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import workbench as wb
from workbench.bodies import all_solutions
from workbench.cases.building import loading_of
from workbench.cases.case_file import from_case
from workbench.cases.door import make_case
from workbench.fatigue.rainflow import cycles_in
from workbench.materials.named_laws import LAWS

spec = importlib.util.spec_from_file_location("plain", Path(__file__).with_name("plain.py"))
spec.loader.exec_module(plain := importlib.util.module_from_spec(spec))

STEEL = {"E": 2e5, "sigma_y": 580, "sigma_u": 900, "K_mat": 590, "plateau": False}
NASGRO = {"C": 3e-8, "n": 3, "p": 0.5, "q": 0.5, "Kc": 300, "alpha": 2, "smax_over_flow": 0.3}
CONSTANTS = {
    "paris": {"C": 1e-8, "m": 3.4},
    "walker": {"C": 1e-8, "m": 3, "gamma": 0.5},
    "forman": {"C": 1e-6, "m": 3, "Kc": 300},
    "nasgro": NASGRO | {"Cth_plus": 1.5, "Cth_minus": 0.1, "dK1": 1.5},
    "formula": {"rate": "1e-8*dK^2*K_max"},
    "table": {"file": "rates.csv"},
    "fit": {"fit": "law"},
    "hydrogen": {"hydrogen_fraction": 1, "temperature": "20 C", "pressure": 10},
}
FATIGUE_LAWS = [name for name in LAWS if name != "stress-corrosion"]
COUNTS = [(1, 4), (15, 40), (100, 400)]  # of a block: many repeats, a few, and hardly one
CYCLES = 700  # in a life; a step of one cycle then costs the plain life some 0.2 %


def bodies():
    for name, solution in all_solutions().items():
        varied = [key for key in ("orientation", "side") if key in solution.choices]
        for words in product(*(solution.choices[key] for key in varied)):
            yield name, dict(zip(varied, words, strict=True))
    yield "pipe-twc", {"wall": "worst"}
    yield "pipe-surface", {"orientation": "circumferential", "c": 190}


def trials():
    """Each body with each way to give loads; the laws go round."""
    laws, ways = cycle(FATIGUE_LAWS), ("constant", "blocks", "history")
    for seed, ((name, choices), way) in enumerate(product(bodies(), ways)):
        law = next(laws)
        yield pytest.param(seed, name, choices, way, law, id=f"{seed}-{name}-{way}-{law}")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    found = tmp_path_factory.mktemp("laws")
    dK, R = (grid.ravel() for grid in np.meshgrid([1, 6, 20, 400], [-1, 0, 0.5, 0.99]))
    rate = 1e-8 * dK**3 * np.minimum(dK / 6, 1) / (1 - R)
    table = pd.DataFrame({"dK (MPa√m)": dK, "R": R, "rate (mm/cycle)": rate})
    table.to_csv(found / "rates.csv", index=False)
    (found / "law").mkdir()
    (found / "law/recipe.toml").write_text('format = 1\nfile = "../rates.csv"\nmodel = "walker"\n')
    return found


def scales_of(name, component):
    """For each load that opens this crack, as much of it as gives a K of 8."""
    solution, found = all_solutions()[name], {}
    function = getattr(wb, name.replace("-", "_"))
    for load in (k for k in solution.loads if k[0] not in "SA" or k in ("S1", "A0", "A1")):
        K = function(**component | {load: 1.0}, units="metric").K
        found |= {load: 8 / K} if K > 1e-12 else {}
    return found


def drawn_case(seed, name, choices, way, law, folder):
    """A case, and its loads at each point of one repeat."""
    random, solution = np.random.default_rng(seed), all_solutions()[name]
    component = {k: v for k, v in (solution.example | choices).items() if k not in solution.loads}
    scales = scales_of(name, component)
    loads = [*random.permutation([*scales])][: random.integers(1, 3)]
    count = {"constant": 2, "blocks": 6, "history": 8}[way]
    points = random.uniform(-0.7, 1, (count, len(loads)))
    points[1] = 1
    points = points * [scales[load] for load in loads]
    cycling = {load: points[:, k].tolist() for k, load in enumerate(loads)}
    if way == "blocks":
        pairs, counts = points.reshape(3, 2, -1), random.integers(*COUNTS[seed // 3 % 3], 3)
        named = [dict(zip(loads, pair.T.tolist(), strict=True)) for pair in pairs]
        cycling = {"blocks": [b | {"count": int(n)} for b, n in zip(named, counts, strict=True)]}
        order = np.argsort([solution.loads.index(load) for load in loads])
        pairs = [sorted(pair.tolist(), key=lambda end: end[order[0]]) for pair in pairs]
        points = np.concatenate([pair * n for pair, n in zip(pairs, counts, strict=True)])
    elif way == "history":
        pd.DataFrame(cycling).to_csv(folder / f"{seed}.csv", index=False)
        cycling = {"history": {"file": str(folder / f"{seed}.csv"), "missing": []}}
    growth = {"law": law} | CONSTANTS.get(law, {})
    growth |= {key: str(folder / growth[key]) for key in ("file", "fit") if key in growth}
    growth |= {"threshold": random.uniform(3, 6)} if "threshold" in LAWS[law].takes else {}
    cycling |= {"shape": "constant"} if seed % 5 == 0 else {}
    steady = str(random.choice([*scales]))
    cycling["steady"] = {steady: scales[steady] * random.uniform(0, 0.5)}
    case = {"solution": name, "units": "metric", "component": component, "material": STEEL}
    if solution.body.TAKES_WALL_STRESS and seed % 2:
        case["secondary"] = {"membrane": 20, "bending": -15}
    return case | {"cycling": cycling, "growth": growth}, dict(zip(loads, points.T, strict=True))


def plain_repeats(case, loads, until):
    checked = make_case(from_case(case), "life")
    body, secondary = checked.body.for_growth(), checked.loading.secondary

    def K_at(sizes, places):
        whole = {load: values[places] for load, values in loads.items()}
        for load, value in case["cycling"]["steady"].items():
            whole[load] = whole.get(load, np.zeros(len(places))) + value
        loading = loading_of(whole, body)
        residual = replace(loading_of({}, body), stress=secondary and secondary.stress)
        K, held = body.grown_to(*sizes[:, None]).K_at_tips([loading, residual])
        return K + np.maximum(held, 0)

    count, constant = len(next(iter(loads.values()))), "shape" in case["cycling"]
    parts = np.arange(count) // 2
    if len(loads) > 1 and (blocks := case["cycling"].get("blocks")):
        parts = np.repeat(range(len(blocks)), [2 * block["count"] for block in blocks])
    return plain.repeats_until(K_at, checked.law, np.ravel(body.extent), until, parts, constant)


@pytest.mark.parametrize(("seed", "name", "choices", "way", "law"), list(trials()))
def test_within_one_per_cent_of_the_plain_life(seed, name, choices, way, law, folder):
    for draw in range(seed, 1000, 90):  # until a crack grows, and is not overloaded
        case, loads = drawn_case(draw, name, choices, way, law, folder)
        body = make_case(from_case(case), "life").body
        until = 1.25 * np.ravel(body.extent)
        case["cycling"] |= {f"until_{t.length}": x for t, x in zip(body.TIPS, until, strict=True)}
        if (found := wb.life(case, extrapolate=True)).ended_by == "size":
            break
    case["growth"]["factor"] = found.cycles / CYCLES
    found = wb.life(case, extrapolate=True)
    assert found.get("repeats", found.cycles) == approx(plain_repeats(case, loads, until), rel=0.01)


@pytest.mark.parametrize("seed", range(0, 60, 3))
def test_the_same_life_written_in_other_ways(seed, folder):
    _, name, choices, way, law = [*trials()][seed].values
    case, loads = drawn_case(seed, name, choices, way, law, folder)
    case["material"] = STEEL | {"K_mat": 22}

    def life(**changes):
        return wb.life(case | changes, extrapolate=True)

    found, rest = life(), {k: v for k, v in case["cycling"].items() if k not in loads}
    swapped = life(cycling=rest | {load: ends[::-1].tolist() for load, ends in loads.items()})
    assert (swapped.cycles, swapped.ended_by) == (approx(found.cycles), found.ended_by)
    block = {load: ends.tolist() for load, ends in loads.items()} | {"count": 7}
    assert life(cycling=rest | {"blocks": [block]}).cycles == approx(found.cycles, rel=1e-3)
    factor = {"distribution": "uniform", "low": 1, "high": 1 + 1e-9}
    sampled = life(growth=case["growth"] | {"factor": factor}, sampling={"samples": 100})
    assert [*sampled.cycles_quantiles.values()] == approx([found.cycles] * 6, rel=1e-6)
    size = all_solutions()[name].sizes[0]
    rows = pd.DataFrame({size: np.array([1.1, 1]) * case["component"][size]})
    assert wb.life_cases(case, rows, extrapolate=True).cycles[1] == approx(found.cycles)
    if found.ended_by in ("fracture", "collapse") and found.cycles and size != "theta_deg":
        last = case["component"] | {k: found[f"final_{k}"] for k in all_solutions()[name].sizes}
        if name != "deep-surface":  # whose stress in x/a would be written anew
            assert wb.assess(case | {"component": last}).reserve_factor == approx(1, rel=1e-3)


PLATE = {"solution": "plate-surface", "component": {"t": 20, "a": 2, "c": 8}, "material": STEEL}


@pytest.mark.parametrize("seed", range(4))
def test_blocks_and_the_same_loads_as_a_history(seed, tmp_path):
    random = np.random.default_rng(seed)
    pairs, counts = np.sort(random.uniform(-100, 200, (5, 2))), random.integers(1, 900, 5)
    blocks = [{"membrane": [*x], "count": int(n)} for x, n in zip(pairs, counts, strict=True)]
    pd.DataFrame({"membrane": np.repeat(pairs, counts, 0).ravel()}).to_csv(
        tmp_path / "h.csv", index=False
    )
    growth = {"growth": {"law": "bs7910-air", "factor": 10**seed}}
    by_blocks, by_history = (
        wb.life(PLATE | growth | {"cycling": cycling}).repeats
        for cycling in ({"blocks": blocks}, {"history": str(tmp_path / "h.csv")})
    )
    assert by_history == approx(by_blocks, rel=0.01)


def test_a_block_that_comes_in_only_some_repeats():
    def life(*counts):
        ends = ([0, 60], [100, 200])
        blocks = [{"membrane": x, "count": n} for x, n in zip(cycle(ends), counts)]
        return wb.life(PLATE | {"growth": {"law": "asme-xi-air"}, "cycling": {"blocks": blocks}})

    assert life(3, 0.25).cycles == approx(life(12, 1).cycles, rel=1e-3)


@pytest.mark.parametrize("kind", ["noise", "steps", "beats", "walk"])
def test_the_counts_are_those_of_the_library_and_of_a_plain_stack(kind):
    import rainflow

    random, time = np.random.default_rng(0), np.arange(3000)
    signal = {
        "noise": random.normal(size=3000),
        "steps": random.integers(0, 4, 3000).astype(float),
        "beats": (-1.0) ** time * np.sin(time / 300),
        "walk": random.normal(size=3000).cumsum().round(),
    }[kind]

    def tally(cycles):
        table = pd.DataFrame(cycles, columns=["range", "mean", "count"]).round(9)
        return table.groupby(["range", "mean"])["count"].sum().to_dict()

    def of_places(first, second, counts):
        ends = signal[first], signal[second]
        return tally(np.transpose([abs(ends[0] - ends[1]), (ends[0] + ends[1]) / 2, counts]))

    closed = np.roll(signal, -signal.argmax())[[*time, 0]]
    first, second = np.transpose(plain.rainflow(signal))
    assert of_places(*cycles_in(signal)) == of_places(first, second, np.ones(len(first)))
    assert of_places(*cycles_in(signal)) == tally([c[:3] for c in rainflow.extract_cycles(closed)])


@pytest.mark.parametrize(
    "growth",
    [
        {"law": "paris", "C": 1e-8, "m": 3, "threshold": 8},
        {"law": "paris", "C": 1e-8, "m": 3, "threshold": 12},
        {"law": "bs7910-air", "welded": False},
        {"law": "hydrogen"} | CONSTANTS["hydrogen"],
    ],
)
def test_the_bins_of_a_long_history_cost_less_than_one_per_cent(growth, tmp_path):
    random = np.random.default_rng(5)
    signal = 130 + 22 * random.normal(size=30_000) + 25 * np.sin(np.arange(30_000) / 500)
    pd.DataFrame({"membrane": signal}).to_csv(tmp_path / "h.csv", index=False)
    case = {"solution": "plate-through", "component": {"t": 10, "c": 2}, "material": STEEL}
    case |= {"growth": growth, "cycling": {"history": str(tmp_path / "h.csv"), "until_c": 6}}
    low, high = np.sort(signal[np.array(plain.rainflow(signal))]).T
    law, c = make_case(from_case(case), "life").law, np.geomspace(2, 6, 600)
    pace = [1 / law.rate((high - low) * np.sqrt(np.pi * x / 1000), low / high).sum() for x in c]
    assert wb.life(case).repeats == approx(np.trapezoid(pace, c), rel=0.01)
