"""The laws of the field, fitted with no starts: seeded random parameters, units and 2 % noise.

A fit is at the true minimum if its cost is no higher than that of SciPy's solver started from the
true parameters. Usage: laws.py [CASES]
"""

import sys
import time
import warnings

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from workbench import NoSolutionError, fit


def spread(random, low, high):
    return low * (high / low) ** random.random()


def ramberg_osgood(random, turn):
    unit = random.choice([1, 1e6, 0.145, 145, 1e-3])
    E, proof = spread(random, 7e4, 2.1e5) * unit, spread(random, 200, 900) * unit
    n, stress = random.uniform(4, 15), np.linspace(0.1, 1.35, 25) * proof
    spellings = [
        ("y ~ x/E + (x/K)^n", {"E": E, "K": proof * 0.002 ** (-1 / n), "n": n}),
        ("y ~ x/E + 0.002*(x/s)^n", {"E": E, "s": proof, "n": n}),
        ("y ~ x/E + (x/K)^(1/n)", {"E": E, "K": proof * 0.002 ** (-1 / n), "n": 1 / n}),
        ("y ~ x/E*(1 + 3/7*(x/s)^(n - 1))", {"E": E, "s": proof, "n": n}),
    ]
    return *spellings[turn % 4], {"x": stress}


def growth(random):
    """Ranges of K in some unit, and C in some unit for them."""
    unit, m = random.choice([1, 31.62, 0.91]), random.uniform(2.4, 4)
    return unit, m, spread(random, 1e-12, 1e-8) / unit**m


def paris_threshold(random, turn):
    unit, m, C = growth(random)
    threshold = random.uniform(2, 7) * unit
    model = ["y ~ C*(x - th)^m", "y ~ C*(x^m - th^m)", "log(y) ~ log(C*(x^m - th^m))"][turn % 3]
    return model, {"C": C, "m": m, "th": threshold}, {"x": threshold * np.geomspace(1.1, 8, 30)}


def walker(random, turn):
    unit, m, C = growth(random)
    dK, R = np.meshgrid(np.geomspace(8, 40, 10) * unit, [0.1, 0.4, 0.7])
    model = ["y ~ C*(x/(1 - R)^(1 - g))^m", "log(y) ~ log(C*(x/(1 - R)^(1 - g))^m)"][turn % 2]
    return model, {"C": C, "m": m, "g": random.uniform(0.3, 0.8)}, {"x": dK.ravel(), "R": R.ravel()}


def forman(random, turn):
    unit, m, C = growth(random)
    Kc = random.uniform(40, 150) * unit
    model = ["y ~ C*x^m/(0.9*Kc - x)", "log(y) ~ log(C*x^m/(0.9*Kc - x))"][turn % 2]
    return model, {"C": C, "m": m, "Kc": Kc}, {"x": Kc * np.geomspace(0.08, 0.82, 25)}


def strain_life(random, turn):
    unit = random.choice([1, 100, 1e6])
    true = {"s": random.uniform(0.003, 0.009) * unit, "b": -random.uniform(0.06, 0.13)}
    true |= {"e": random.uniform(0.2, 1) * unit, "c": -random.uniform(0.5, 0.7)}
    model = ["y ~ s*(2*x)^b + e*(2*x)^c", "log(y) ~ log(s*(2*x)^b + e*(2*x)^c)"][turn % 2]
    return model, true, {"x": np.geomspace(100, 1e7, 25)}


def voce(random, turn):
    stress, strain = random.choice([1, 1e6, 0.145]), random.choice([1, 100])
    true = {"s": random.uniform(200, 600) * stress, "Q": random.uniform(150, 500) * stress}
    rate = random.uniform(10, 40) / strain
    spellings = [
        ("y ~ s + Q*(1 - exp(-b*x))", true | {"b": rate}),
        ("y ~ s + Q - Q*exp(-x/b)", true | {"b": 1 / rate}),
    ]
    return *spellings[turn % 2], {"x": np.linspace(0, 0.25, 30) * strain}


def charpy(random, turn):
    (scale, zero), half = [(1, 0), (1, 273.15), (1.8, 32)][turn % 3], random.uniform(30, 120)
    middle = random.uniform(-80, 40)
    true = {
        "A": half + 5,
        "B": half,
        "T": middle * scale + zero,
        "C": random.uniform(10, 40) * scale,
    }
    temperature = (middle + random.uniform(-30, 30) + np.linspace(-100, 100, 20)) * scale + zero
    return "y ~ A + B*tanh((x - T)/C)", true, {"x": temperature}


def j_r(random, turn):
    true = {"C": spread(random, 50, 2e4), "m": random.uniform(0.3, 0.8)}
    return "y ~ C*x^m", true, {"x": np.linspace(0.2, 3, 15) * random.choice([1, 1e-3, 1 / 25.4])}


LAWS = [ramberg_osgood, paris_threshold, walker, forman, strain_life, voce, charpy, j_r]


def trial(case):
    """Whether the fit reached the true minimum, whether it was flagged, and the model."""
    random = np.random.default_rng(case)
    model, true, columns = LAWS[case % len(LAWS)](random, case // len(LAWS))
    left, right = model.replace("^", "**").split(" ~ ")
    known = {"log": np.log, "exp": np.exp, "tanh": np.tanh} | columns
    exact = eval(right, known | true)
    y = (np.exp(exact) if left != "y" else exact) * random.normal(1, 0.02, len(exact))
    target, scale = eval(left, known | {"y": y}), np.array(list(true.values()))

    def residuals(values):
        fitted = eval(right, known | dict(zip(true, values, strict=True)))
        return np.nan_to_num((fitted - target) / np.abs(target).max(), nan=1e3)

    with warnings.catch_warnings(action="ignore"):
        best = least_squares(lambda z: residuals(z * scale), np.ones(len(true)), gtol=1e-14).cost
        try:
            found = fit(pd.DataFrame(columns | {"y": y}), model)
        except NoSolutionError:
            return False, True, model
        cost = np.sum(residuals([found.parameters[name] for name in true]) ** 2) / 2
    return cost <= best * (1 + 1e-4), bool(found.warnings), model


def main(count):
    start, hits, silent = time.perf_counter(), 0, 0
    for case in range(count):
        hit, flagged, model = trial(case)
        hits, silent = hits + hit, silent + (not hit and not flagged)
        if not hit:
            print(f"case {case}, {model}: missed,", "flagged" if flagged else "NOT FLAGGED")
    each = (time.perf_counter() - start) / count
    print(f"{hits} of {count} at the true minimum, {silent} silent misses, {each:.2f} s a fit")
    return int(hits < 0.98 * count or silent > 0)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if len(sys.argv) > 1 else 400))
