"""Lives that were once wrong. The right ones are exact, or from a separate integration."""

import re
import shutil
import tomllib
from pathlib import Path

import pytest
from pytest import approx

import workbench as wb

FAULTS = Path(__file__).parents[1] / "faults/life"


def content(name, **changes):
    """With each section of `changes` laid over the file's; None takes a key out."""
    case = tomllib.loads((FAULTS / f"{name}.toml").read_text("utf-8"))
    for section, keys in changes.items():
        case[section] = {k: v for k, v in (case.get(section, {}) | keys).items() if v is not None}
    return case


@pytest.mark.parametrize(
    ("name", "result", "right"),
    [
        ("through-crack-negative-bending", "cycles", 121_768),
        ("through-crack-pressure-with-negative-bending", "cycles", 28_913),
        ("through-crack-stress-gradient", "cycles", 46_863),
        ("falling-load-judged-at-second-end", "cycles", 64_051),
        ("least-end-collapse-missed", "cycles", 0),
        ("blocks-with-threshold", "cycles", 3_110_908),
        ("history-bin-straddles-threshold", "cycles", 2_460_971),
        ("history-out-of-time-order", "years", 383),
        ("history-blank-readings", "years", 920 / 2),
        ("blocks_two_levels", "repeats", 41_016),
        ("blocks_as_history", "repeats", 41_016),
        ("weld_in_compression", "cycles", 41_500),
    ],
)
def test_the_right_life(name, result, right):
    assert wb.life(FAULTS / f"{name}.toml")[result] == approx(right, rel=2e-3)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("aluminium-with-steel-law", "whose E is 160 to 235 GPa; this case has 70"),
        ("aluminium-C-in-metres", "no metal does. Check the units"),
        ("threshold-no-metal-has", "more than any metal with E = 200 GPa has"),
        ("history-missing-value-code", r"row 4 \(line 5\): pressure \(bar\) is -9999"),
        ("history-second-stress-unused", "'Pb .*may be a load"),
        ("history-with-count-column", "write histogram ="),
    ],
)
def test_refused_with_its_cause(name, cause):
    with pytest.raises(wb.InputError, match=cause):
        wb.life(FAULTS / f"{name}.toml")


@pytest.mark.parametrize(
    ("name", "changes", "right"),
    [
        ("aluminium-C-in-metres", {"growth": {"rate_unit": "m/cycle"}}, 4_559),
        ("threshold-no-metal-has", {"growth": {"threshold": "63 N/mm^1.5"}}, 549_163),
        (
            "steady-load-of-same-name-dropped",
            {"component": {"membrane": None}, "cycling": {"steady": {"membrane": 200}}},
            236_338,
        ),
        (
            "steady-load-of-same-name-dropped",
            {"component": {"membrane": None}, "cycling": {"peak": {"membrane": 200}}},
            2_977_296,
        ),
    ],
)
def test_said_outright(name, changes, right):
    found = wb.life(content(name, **changes))
    assert (found.cycles, found.conditions) == (approx(right, rel=1e-3), [])


@pytest.mark.parametrize(
    ("name", "right"),
    [("history-missing-value-code", 550_139), ("history-second-stress-unused", 276_691)],
)
def test_the_advice_of_a_history_works(name, right, monkeypatch):
    monkeypatch.chdir(FAULTS)
    with pytest.raises(wb.InputError) as refusal:
        wb.life(content(name))
    offer = re.search(r"history = \{.*?\}(?=;)", str(refusal.value))[0].replace("NAME", "bending")
    assert wb.life(content(name, cycling=tomllib.loads(offer))).cycles == approx(right, rel=2e-3)


@pytest.mark.parametrize(
    ("name", "other"),
    [("steady-load-of-same-name-dropped", "236,338"), ("negative-moment-no-growth", "28,744")],
)
def test_the_other_reading_is_on_the_verdict_line(cli, name, other):
    assert f"the life is {other} cycles" in " ".join(
        cli("life", FAULTS / f"{name}.toml").out.split("\n")[:2]
    )


@pytest.mark.parametrize("name", ["bending-never-fails", "surface-point-ignored"])
def test_a_held_shape_is_no_slower_than_a_free_one(name):
    held, free = (
        wb.life(content(f"constant-shape-{name}", cycling={"shape": shape}))
        for shape in ("constant", "free")
    )
    assert 0 < held.cycles <= free.cycles < 4e6


def test_a_falling_load_is_assessed_at_its_first_end():
    case = content("falling-load-judged-at-second-end")
    found = wb.assess(case)
    del case["cycling"], case["growth"]
    alone = wb.assess(case | {"component": case["component"] | {"bending": 300}})
    for name in ("reserve_factor", "critical_size", "through_wall_reserve_factor"):
        assert found[name] == approx(alone[name])
    assert (found.membrane_used, found.bending_used) == (0, 300)


def test_a_weld_in_compression_has_the_life_of_its_whole_range():
    pressed = wb.life(content("as-welded-in-compression-no-life", cycling={"until_a": 5}))
    pulled = content(
        "as-welded-in-compression-no-life", cycling={"membrane": [1, 150], "until_a": 5}
    )
    assert pressed.cycles == approx(wb.life(pulled | {"secondary": {}}).cycles)


@pytest.mark.parametrize("ends", [[6.5, 7], [5.5, 7], [0, 7]])
def test_hydrogen_is_never_slower_than_air(ends):
    case = content("hydrogen-slower-than-air", cycling={"pressure": ends})
    in_air = wb.life(case | {"growth": {"law": "asme-xi-air"}}).cycles
    assert wb.life(case).cycles <= in_air * (1 + 1e-9)


def test_a_first_reading_that_is_blank_is_a_gap():
    record = wb.life(FAULTS / "history-first-reading-blank.toml").record
    assert (record["readings"], record["missing"], record["hours_missing"]) == (4, 1, 6)


def test_lists():
    def rows(name, case="list"):
        return wb.life_cases(FAULTS / f"{case}.toml", FAULTS / f"list-{name}.csv").sort_index()

    assert rows("ends-swapped").cycles.tolist() == approx([32_101, 32_101, 0, 0], abs=1)
    assert rows("settings-ignored").lasts_service.tolist() == [True, False, False, False, False]
    assert rows("one-C-in-metres").error.map(bool).tolist() == [False, False, True]
    assert rows("threshold-unit", "list-threshold-unit").cycles[0] == approx(549_160, rel=1e-4)


def test_stress_corrosion_on_a_plateau_and_under_residual_stress_alone():
    case = content("threshold-no-metal-has", cycling={"membrane": None})
    law = {"law": "stress-corrosion", "C": 1e-3, "m": 0, "rate_unit": "mm/hour", "threshold": 5}
    case |= {"growth": law, "secondary": {"membrane": 100}}
    assert wb.life(case).hours == approx(18_000)
    assert wb.life(case | {"growth": law | {"threshold": 9}}).ended_by == "no growth"


def test_a_law_from_close_noisy_readings(cli, tmp_path):
    for suffix in ("csv", "toml"):
        shutil.copy(FAULTS / f"dense_lengths_mild.{suffix}", tmp_path)
    fit = "fit dense_lengths_mild.csv --case dense_lengths_mild.toml --model paris --out law --json"
    law = cli(fit).json["growth"]
    assert law["mean"]["m"] == approx(3, abs=0.02)
    assert law["records"][0]["fitted_cycles"] == approx(
        law["records"][0]["measured_cycles"], rel=5e-3
    )
    assert wb.life(tmp_path / "dense_lengths_mild.toml").cycles == approx(27_260, rel=5e-3)
    assert "integrated from its first reading" in (tmp_path / "law/index.html").read_text("utf-8")


def test_a_reversed_test_counts_only_its_tension(cli):
    lengths, case = FAULTS / "lengths_reversed.csv", FAULTS / "test_reversed.toml"
    law = cli("fit --model paris --json", lengths, "--case", case).json["parameters"]
    assert law == approx({"C": 1e-8, "m": 3}, rel=0.01)
