"""Where the door stops taking a value, and where it begins to doubt a bare one."""

import numpy as np
import pytest
from pytest import approx

import workbench as wb
from workbench.cases.case_file import from_case
from workbench.cases.door import make_case, samples_of

STRENGTH = {"E": 2e5, "sigma_y": 300, "sigma_u": 520, "plateau": False}
PIPE = {"ri": 200, "t": 10, "a": 3, "c": 12, "orientation": "circumferential", "side": "inside"}
PARIS = {"law": "paris", "C": 1e-8, "m": 3}
CASE = {"solution": "pipe-surface", "component": PIPE | {"pressure": 8}}
CASE |= {"material": STRENGTH | {"K_mat": 80}}
LIFE = CASE | {"component": PIPE, "cycling": {"pressure": [1, 8]}, "growth": PARIS}
STEADY = {"law": "stress-corrosion", "C": 1e-8, "m": 3, "rate_unit": "mm/hour"}


def made(base=CASE, **changes):
    """Each section is merged into the base's, and a key that is None is taken out."""
    content = base | changes
    for key in (key for key in changes if isinstance(base.get(key), dict)):
        content[key] = {k: v for k, v in (base[key] | changes[key]).items() if v is not None}
    return make_case(from_case(content), "life" if "growth" in content else "assess")


def refusal(base=CASE, **changes):
    try:
        return " ".join(fault.about(0, (1,)) for fault in made(base, **changes).faults)
    except wb.InputError as error:
        return str(error)


def tearing(**law):
    return {"K_mat": None, "J_R": {"C": 250, "m": 0.5} | law}


@pytest.mark.parametrize(
    ("section", "taken", "refused", "why"),
    [
        ("material", {"plateau": "10 %"}, {"plateau": "10.1 %"}, "true, false, or a strain"),
        ("material", {"plateau": 0.001}, {"plateau": "0 %"}, "true, false, or a strain"),
        ("material", {"plateau": "true"}, {"plateau": "3 kg"}, "true, false, or a strain"),
        ("material", {"grade": "X52"}, {"grade": "S355"}, "Unknown grade 'S355'.*X42, X46"),
        ("material", {}, {"J_mat": 50}, "needs one toughness"),
        ("material", {}, {"K_mat": None}, "needs one toughness"),
        ("material", {}, {"K_mat": None, "T27J": "0 C"}, "needs the service temperature"),
        ("material", {}, {"fractile": 0.5}, "fractile goes with"),
        ("material", {}, {"temperature": "0 C"}, "temperature goes with"),
        ("material", {"K_mat": None, "charpy": 9, "shelf": "lower"}, {"shelf": "upper"}, "shelf"),
        ("material", {"sigma_u": 300}, {"sigma_u": 299}, "sigma_u = 299 is below"),
        ("material", tearing(m=1), tearing(m=1.01), "at most 1"),
        ("material", tearing(m=0.01), tearing(m=0), "m above 0"),
        ("material", tearing(C=0.5), tearing(C=0), "C and initiation above 0"),
        ("material", tearing(initiation=0.01), tearing(initiation=0), "initiation above 0"),
        ("material", tearing(limit=0.21), tearing(limit=0.2), "limit beyond"),
        ("material", tearing(), tearing(n=1), "key of J_R: 'n'"),
        ("material", tearing(), {"K_mat": None, "J_R": {"C": 1}}, "table with C and m"),
        ("material", tearing(C="250 kJ/m^2"), tearing(C="900 lbf/in"), "Add growth_unit"),
        ("material", tearing(growth_unit="mm"), tearing(growth_unit="in"), "its own unit"),
        ("material", tearing(limit="2 mm"), tearing(limit="1 in"), "Add growth_unit"),
        ("material", tearing(initiation="2 mm"), tearing(initiation="1 in"), "Add growth_unit"),
        ("assessment", {"curve": "general"}, {"curve": "stress-strain"}, "needs alpha and n"),
        ("assessment", {}, {"curve": "J"}, "from J needs alpha and n"),
        ("assessment", {}, {"Lr": 0.5}, "takes no Lr"),
        ("component", {"a_t": 0.319}, {"a_t": 0.321}, "3 mm and of 32.1 % of a wall of 10 mm"),
        ("component", {"a_t": 0.281}, {"a_t": 0.279}, "disagree"),
        ("component", {"a": "30 %"}, {"a": "30 %", "a_t": 0.3}, "say the same thing"),
        ("component", {}, {"length": 24}, "c and length say the same thing"),
        ("component", {}, {"t": None, "c": None}, r"needs \w \(.*\), \w \("),
        ("component", {"pressure": 0}, {"pressure": None}, r"needs pressure \("),
        ("component", {}, {"a": np.ones(2), "c": np.ones(3)}, r"a \(2,\), c \(3,\)"),
        ("component", {"ri": None, "od": 60}, {"ri": None, "od": 20}, "ri = 0 is impossible"),
        ("sampling", {"samples": 100}, {"samples": 99}, "from 100 to 1,000,000,000"),
        ("sampling", {"samples": 10**9}, {"samples": 10**9 + 1}, "whole number"),
        ("sampling", {"seed": 0}, {"seed": -1}, r"whole number from 0\."),
        ("sampling", {"seed": 2.0}, {"seed": 2.5}, "whole number"),
        ("secondary", {"K": 5}, {"Ks": 5}, r"key of \[secondary\] 'Ks'"),
    ],
)
def test_the_limits_of_a_case(section, taken, refused, why):
    assert refusal(**{section: taken}) == ""
    with pytest.raises(wb.InputError, match=why):
        raise wb.InputError(refusal(**{section: refused}))


def blocks(*more, count=1):
    return {"pressure": None, "blocks": [{"count": count, "pressure": [1, 8]}, *more]}


CUBED = (20 * 200 / 207) ** 3  # the ΔK at which a law is checked, for this modulus
BLOCK = {"count": 1, "pressure": [2, 3]}


@pytest.mark.parametrize(
    ("section", "taken", "refused", "why"),
    [
        ("cycling", {"pressure": [8, -7]}, {"pressure": [1, 2, 3]}, "as its two ends"),
        ("cycling", {"peak": {"force": 1e5}}, {"peak": 9}, "write peak as a table"),
        (
            "cycling",
            {"steady": {"bending": 9}},
            {"steady": {"speed": 9}},
            "[cycling.steady] 'speed'",
        ),
        ("cycling", {"per_year": 0.5}, {"per_year": 0}, "must be above 0"),
        ("cycling", {"per_year": 9, "service_years": 1}, {"service_years": 1}, "needs per_year"),
        ("cycling", {}, {"per_year": 9, "service_years": 1, "service_cycles": 9}, "in place of"),
        ("cycling", {}, {"until_a": {"distribution": "normal"}}, "takes no distribution"),
        ("cycling", blocks(count=0.5), blocks(count=0), "count of a block"),
        ("cycling", blocks(*[BLOCK] * 999), blocks(*[BLOCK] * 1000), "1 to 1000 tables"),
        ("cycling", blocks(), blocks() | {"blocks": []}, "1 to 1000 tables"),
        ("cycling", blocks(), blocks(3), "1 to 1000 tables"),
        ("cycling", blocks(), blocks({"count": 1}), "the same loads"),
        ("cycling", blocks(), blocks(BLOCK | {"speed": 1}), "key of a block 'speed'"),
        ("cycling", blocks(), blocks(BLOCK | {"pressure": [1]}), "as its two ends"),
        ("cycling", blocks(), blocks(BLOCK | {"pressure": [1, np.inf]}), "of block 2 must be"),
        ("cycling", blocks(), blocks() | {"force": [1, 2]}, "takes one of"),
        ("growth", {"C": 1.01e-6 / CUBED}, {"C": 0.99e-6 / CUBED}, "9.9e-07 mm a cycle"),
        ("growth", {"C": 0.199 / CUBED}, {"C": 0.201 / CUBED}, "0.2 mm a cycle"),
        ("growth", {"factor": 1e-3, "threshold": 19}, {"m": None}, "needs m in [growth]"),
        ("growth", {"m": 2}, {"m": 0, "C": 1e-4}, "must be above 0"),
        ("growth", {"law": "walker", "gamma": 0.5}, {"gamma": 0.5}, "key of the law paris"),
        ("growth", {"law": "forman", "C": 2e-9, "Kc": 30}, {"law": "forman"}, "needs Kc"),
        ("growth", {"rate_unit": "mm per cycle"}, {"rate_unit": "in/cycle"}, '"in/cycle" and'),
        ("growth", {"K_unit": "MPa√m"}, {"K_unit": "ksi√in"}, "has US units"),
        ("growth", {}, {"law": None}, "Unknown growth law"),
        ("growth", {}, STEADY, "for a steady load"),
    ],
)
def test_the_limits_of_a_life(section, taken, refused, why):
    assert refusal(LIFE, **{section: taken}) == ""
    assert why in refusal(LIFE, **{section: refused})


@pytest.mark.parametrize(
    ("speed", "absurd"), [(0.9e-9, True), (1.1e-9, False), (0.99e4, False), (1.00005e4, True)]
)
def test_the_limits_of_growth_in_time(speed, absurd):
    case = made(growth=STEADY | {"C": speed / 8000})
    assert ["mm an hour" in fault.text for fault in case.faults] == [True] * absurd
    assert not case.notes


@pytest.mark.parametrize(("rate", "noted"), [(4.9e-6, True), (5.1e-6, False)])
def test_a_law_that_is_slow_for_a_metal_is_noted(rate, noted):
    assumed = made(LIFE, growth={"C": rate / CUBED}).assumed
    assert ["slow for a metal" in each.text for each in assumed] == [True] * noted


def test_a_J_R_curve_is_converted_whole():
    law = tearing(C="1000 lbf/in", growth_unit="in", initiation="0.01 in", limit="0.1 in")
    case = made(material=law, assessment={"toughness_factor": 2})
    assert (case.tearing.J(25.4), case.tearing.limit) == approx((175.12684, 2.54))
    assert (case.material.toughness.value, case.material.toughness.factor) == approx((17.512684, 2))


def test_a_threshold_is_in_the_unit_of_its_law():
    growth = {"law": "forman", "C": 1e-10, "K_unit": "N/mm^1.5", "threshold": 100, "Kc": 3000}
    law = made(LIFE, growth=growth).law
    assert (law.threshold, law.Kc) == approx((100 / 1000**0.5, 3000 / 1000**0.5))


def test_hydrogen_is_at_the_greatest_pressure_of_the_pipe():
    growth = {"law": "hydrogen", "hydrogen_fraction": 0.2, "temperature": "20 C", "factor": 3}
    law = made(LIFE | {"growth": growth}).law
    assert (law.pressure, law.share, law.celsius, law.factor) == (8, 0.2, 20, 3)
    assert "pressure of the gas" in refusal(
        LIFE | {"growth": growth, "cycling": {"membrane": [0, 90]}}
    )


def other_units(**changes):
    return {k: u for a in made(**changes).assumed if a.other for k, u in a.other.bare_as.items()}


AREA = np.pi * (210**2 - 200**2)
SMALL = {"ri": 8, "a": 0.01, "c": 0.04}


@pytest.mark.parametrize(
    ("section", "plain", "doubted", "other"),
    [
        ("material", {"K_mat": 599}, {"K_mat": 600}, {"K_mat": "N/mm^1.5"}),
        ("material", {"J_mat": 4999}, {"J_mat": 5000}, {"J_mat": "J/m^2"}),
        ("material", {"CTOD": 2.99}, {"CTOD": 3}, {"CTOD": "mils"}),
        ("component", {"force": 1.01 * AREA}, {"force": 0.99 * AREA}, {"force": "kN"}),
        ("component", {"moment": 0}, {"moment": 12_000}, {"moment": "kN*m"}),
        ("component", {"moment": 1.4e6}, {"moment": 14_000}, {"moment": "N*m"}),
        ("component", SMALL | {"t": 1}, SMALL | {"t": 0.99}, dict.fromkeys([*SMALL, "t"], "in")),
    ],
)
def test_where_a_bare_number_begins_to_be_doubted(section, plain, doubted, other):
    alone = {"K_mat": None} if section == "material" else {}
    assert other_units(**{section: alone | plain}) == {}
    assert other_units(**{section: alone | doubted}) == other
    still = {name: unit for name, unit in other.items() if name in ("force", "moment")}
    assert other_units(**{section: alone | doubted}, units="metric") == still


@pytest.mark.parametrize(("t", "unit"), [(0.05, "in"), (0.049, "m")])
def test_a_very_thin_wall_is_in_inches_or_in_metres(t, unit):
    assert other_units(component=SMALL | {"t": t, "ri": 0.5})["t"] == unit


@pytest.mark.parametrize(("E", "in_us"), [(9000, 0), (9001, 1), (32_999, 1), (33_000, 0)])
def test_a_modulus_that_looks_like_ksi_casts_doubt_on_every_bare_number(E, in_us):
    other = other_units(material={"E": E})
    assert [other.get(k) for k in ("t", "pressure", "sigma_y") if other] == [
        "in",
        "psi",
        "ksi",
    ] * in_us


US = {"solution": "pipe-surface", "units": "US"}
US |= {"component": PIPE | {"ri": 12, "t": 0.5, "a": 0.1, "c": 1, "pressure": 900}}
US |= {"material": {"E": 30_000, "sigma_y": 52, "sigma_u": 66, "K_mat": 80}}


@pytest.mark.parametrize(
    ("base", "section", "taken", "refused", "why"),
    [
        (US, "material", {"sigma_u": 350}, {"sigma_u": 351}, "351 ksi is more than any metal"),
        (US, "material", {"E": 60_000}, {"E": 60_001}, "more than any metal"),
        (US, "component", {"ri": 200, "t": 4}, {"ri": 200, "t": 4.1}, "too thick"),
        (US, "component", {"ri": 147, "t": 5}, {"ri": 148, "t": 5}, "too thick"),
        (CASE, "component", SMALL | {"t": 0.4}, SMALL | {"t": 0.36}, "0.36 mm is too thin"),
        (CASE, "component", {"force": 13}, {"force": 12}, "12 N is all but no load"),
        (CASE, "component", {"force": -1}, {"force": -2}, "all but no load"),
    ],
)
def test_where_a_bare_number_begins_to_be_absurd(base, section, taken, refused, why):
    assert refusal(base, **{section: taken}) == ""
    said = refusal(base, **{section: refused})
    assert why in said
    assert ("--units" in said) == (base is CASE)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"component": {"force": -1e5}}, "buckling"),
        ({"component": {"pressure": -0.5}}, "buckling"),
        ({"component": {"moment": -1e7}}, "negative moment"),
        ({"material": {"plateau": None}}, "no yield plateau"),
        ({"material": {"K_mat": None, "charpy": 40, "sigma_y": 481}}, "used above it"),
        ({"material": {"K_mat": None, "charpy": 40, "sigma_y": 480}}, None),
        ({"material": {"K_mat": None, "charpy": 40, "sigma_y": 481, "shelf": "upper"}}, None),
        ({"material": {"grade": "X42"}}, "sigma_y and sigma_u as given"),
        ({"secondary": {"weld": "heat-treated"}}, "0.3 times sigma_y, with no relaxation. That"),
        ({"secondary": {"weld": "none"}}, None),
        (
            {"secondary": {"weld": "as-welded"}}
            | {"material": {"grade": "X42", "sigma_y": None, "sigma_u": None}},
            "raised by 69 MPa",
        ),
    ],
)
def test_what_is_assumed_and_no_more(changes, words):
    assert [words in each.text for each in made(**changes).assumed] == [True] * bool(words)


@pytest.mark.parametrize(
    ("loads", "leading"),
    [
        ({"pressure": 0, "force": 1e5, "membrane": 9e5}, "force"),
        ({"pressure": None, "membrane": 20, "bending": -30}, "bending"),
        ({"pressure": 0, "force": 0}, "pressure"),
        ({"pressure": 0.5, "moment": 1e7}, "pressure"),
    ],
)
def test_margins_are_quoted_on_the_first_load_or_the_largest_stress(loads, leading):
    assert made(component=loads).leading == leading


@pytest.mark.parametrize("radius", [{"rm": 205}, {"od": 420}, {"bore": 400}])
def test_each_way_to_give_a_radius(radius):
    assert made(component={"ri": None} | radius).body.ri == 200


def test_a_length_round_a_pipe_is_along_its_mean_radius():
    assert wb.pipe_twc(ri=95, t=10, length=50 * np.pi)._case.body.theta_deg == approx(45)


def test_the_tail_of_a_sample_is_held_at_what_can_be():
    wide = {"distribution": "normal", "cov": 0.5}
    case = made(component={"a": wide | {"mean": 3}}, material={"sigma_y": wide | {"mean": 300}})
    setup, _ = samples_of(case, np.array([[-4.0, 4], [0.2, 0.2]]), raised=False)
    assert [*setup.body.a, *setup.material.sigma_y] == approx([3e-6, 3.3, 520, 330])
    assert (case.samples, case.seed) == (100_000, 0)


@pytest.mark.parametrize("kind", ["T0", "T27J"])
def test_sampling_draws_the_master_curves_own_scatter(kind):
    steel = {"K_mat": None, kind: "-20 C", "temperature": "0 C"}
    assert not made(material=steel).uncertain
    assert not made(material=steel | {"fractile": 0.1}, sampling={}).uncertain
    fractile = made(material=steel, sampling={}).uncertain["fractile"]
    assert fractile.at_score(np.array([-9, 0, 9])) == approx([0, 0.5, 1])


def test_a_deviation_of_temperature_has_no_shift_of_zero():
    T0 = {"distribution": "normal", "mean": "14 F", "sd": "9 F"}
    case = made(material={"K_mat": None, "T0": T0, "temperature": "0 C"})
    assert case.uncertain["T0"].at_score(1) == approx(-10 + 5)
