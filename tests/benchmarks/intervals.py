"""How often a fit's 95 % intervals hold the true parameter, on seeded data as laboratories have it.

python tests/benchmarks/intervals.py [SETS [SEED]]     200 sets of each kind, from seed 0
"""

import sys

import numpy as np
from scipy import stats

import workbench as wb

PARIS, BASQUIN = {"C": 5e-9, "m": 3.0}, {"sigma_f": 1200.0, "b": -0.1}


def rates(random):
    dK = np.geomspace(8, 50, random.integers(12, 41))
    return dK, PARIS["C"] * dK ** PARIS["m"]


def outliers(random):
    """Up to a fifth of the rows are 4 to 15 deviations off, all to one side, anywhere."""
    dK, rate = rates(random)
    noise = random.normal(0, 1, len(dK))
    wrong = random.choice(len(dK), random.integers(1, len(dK) // 5 + 1), replace=False)
    noise[wrong] = random.choice([-1, 1]) * random.uniform(4, 15, len(wrong))
    rows = {"dK": dK, "rate": rate * np.exp(0.1 * noise)}
    return wb.fit(rows, "paris", objective="robust"), PARIS


def unequal_sigma(random):
    """Each rate has a normal error of its own, from 2 to 20 %."""
    dK, rate = rates(random)
    sd = rate * np.exp(random.uniform(np.log(0.02), np.log(0.2), len(dK)))
    return wb.fit({"dK": dK, "rate": random.normal(rate, sd), "sd": sd}, "paris", sigma="sd"), PARIS


def runouts(random):
    """Three to six tests at each of six levels; a third or so run out."""
    stress = np.repeat([400.0, 350, 310, 280, 250, 230], random.integers(3, 7))
    lives = (stress / BASQUIN["sigma_f"]) ** (1 / BASQUIN["b"]) / 2
    lives *= np.exp(random.normal(0, 0.5, len(stress)))
    rows = {"stress": stress, "cycles": np.minimum(lives, 2e6), "runout": lives > 2e6}
    return wb.fit(rows, "basquin"), BASQUIN


def covered(fit, truth):
    t = stats.t.ppf(0.975, len(fit.errors_pct) - len(truth))
    held = {k: abs(fit.parameters[k] - x) <= t * fit.stderr[k] for k, x in truth.items()}
    if fit.censored:
        cycles = np.array(fit.ranges["cycles"])
        survived = (
            truth["sigma_f"] * (2 * cycles * np.exp(0.5 * stats.norm.ppf(0.95))) ** truth["b"]
        )
        held["design curve on the safe side"] = all(
            fit.design_curve({"cycles": cycles}) <= survived
        )
    return held


if __name__ == "__main__":
    sets, seed = [*map(int, sys.argv[1:]), 0][:2] if sys.argv[1:] else (200, 0)
    missed = False
    for kind in (outliers, runouts, unequal_sigma):
        found = [covered(*kind(np.random.default_rng([seed, each]))) for each in range(sets)]
        for name in found[0]:
            share = 100 * np.mean([each[name] for each in found])
            missed |= name in PARIS | BASQUIN and not 90 <= share <= 98
            print(f"{kind.__name__:15}{name:32}{share:.1f} %", flush=True)
    sys.exit(int(missed))
