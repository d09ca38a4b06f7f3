"""How often `audit` ranks a planted fault first, in the bundled tables.

    python tests/benchmarks/planted_faults.py [FAULTS_PER_KIND]

Only faults that change a value by 20 % or more count. Exits 1 below 9 in 10.
"""

import sys

import numpy as np

from workbench import audit, load_table

TABLES = {
    "elbow_k": "k",
    "axial_F": "F",
    "axial_h1": "h1",
    "sent_clamped_f": "f",
    "deep_axial_kij": "k00",
}
KINDS = ("decimal point", "lost digit", "swapped digits", "sign", "copied")


def damaged(values, row, kind, random):
    text = f"{values[row]:g}"
    digits = [i for i, character in enumerate(text) if character.isdigit()]
    if kind == "decimal point":
        return values[row] * random.choice([0.1, 10])
    if kind == "sign":
        return -values[row]
    if kind == "copied":
        return values[row - 1] if row else values[1]
    if len(digits) < 2:
        return values[row]
    if kind == "lost digit":
        place = random.choice(digits)
        return float(text[:place] + text[place + 1 :])
    place = random.integers(len(digits) - 1)
    characters, (i, j) = list(text), digits[place : place + 2]
    characters[i], characters[j] = text[j], text[i]
    return float("".join(characters))


def ranked_first(name, column, per_kind, seed=0):
    """For each planted fault, whether it heads the list."""
    table, random = load_table(name), np.random.default_rng(seed)
    values, outcomes = table[column].to_numpy(), []
    for kind in KINDS:
        faults = (
            (row, damaged(values, row, kind, random))
            for row in random.integers(len(values), size=500)
        )
        large = [(row, value) for row, value in faults if abs(value / values[row] - 1) >= 0.2]
        for row, value in large[:per_kind]:
            faulty = table.copy()
            faulty.loc[row, column] = value
            suspects = audit(faulty, column).suspects
            outcomes.append(bool(suspects) and suspects[0].row == row + 1)
    return outcomes


def main(per_kind):
    everything = []
    for name, column in TABLES.items():
        outcomes = ranked_first(name, column, per_kind)
        alarms = len(audit(load_table(name), column).suspects)
        print(
            f"{name:16} {sum(outcomes)} of {len(outcomes)} first; {alarms} alarm(s) when clean",
            flush=True,
        )
        everything += outcomes
    print(f"all: {sum(everything)} of {len(everything)}")
    return 0 if np.mean(everything) >= 0.9 else 1


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if len(sys.argv) > 1 else 20))
