"""What each solution says of itself is true of it."""

import inspect

import numpy as np
import pytest
from pytest import approx

import workbench as wb
from workbench.assessment.evaluate import solution_function
from workbench.bodies import all_solutions
from workbench.bodies.derived import any_table
from workbench.bodies.papers.axial_surface import FRONT_DEG
from workbench.bodies.specimens.edge_cracked import printed_cases
from workbench.datasets.manifest import datasets, sources

each_body = pytest.mark.parametrize("name", all_solutions())
STEEL = {"E": 2e5, "sigma_y": 300, "sigma_u": 520, "K_mat": 80, "plateau": False}


def solve(name, **changes):
    return solution_function(name)(**dict(all_solutions()[name].example) | changes)


@each_body
def test_its_sources_and_tables_are_known(name):
    solution = all_solutions()[name]
    assert {solution.source, *solution.references} <= sources().keys()
    assert set(solution.tables) <= datasets().keys()
    assert all(isinstance(note, str) for note in (*solution.notes, *solution.cautions))
    assert solution.notes


@each_body
def test_its_function_shows_its_name_and_its_inputs(name):
    function, solution = solution_function(name), all_solutions()[name]
    assert (repr(function), function.__doc__) == (f"<solution {name}>", solution.body.__doc__)
    defaults = {k: p.default for k, p in inspect.signature(function).parameters.items()}
    assert list(defaults) == [*solution.inputs, "units", "extrapolate"]
    assert (defaults["units"], defaults["extrapolate"], defaults["nu"]) == (None, False, 0.3)


@each_body
def test_naming_a_default_choice_changes_nothing(name):
    solution = all_solutions()[name]
    named = {k: solution.defaults[k] for k in solution.choices if solution.defaults.get(k)}
    assert all(default in solution.choices[key] for key, default in named.items())
    assert dict(solve(name, E=2e5, **named)) == dict(solve(name, E=2e5))


@each_body
def test_with_no_load_the_results_of_the_shape_are_the_same(name):
    unloaded = solve(name, **dict.fromkeys(all_solutions()[name].loads))
    shared = {k: v for k, v in unloaded.items() if k not in ("K", "enlargement_ratio")}
    assert shared == {key: solve(name)[key] for key in shared}
    assert not unloaded.get("K")


@pytest.mark.parametrize("name", ["plate-surface", "plate-through", "senb"])
def test_a_flat_body_has_the_section_of_a_rectangle(name):
    body = solve(name)._case.body
    width, height = (body.B, body.W) if name == "senb" else (body.W, body.t)
    assert tuple(body.section) == approx((width * height, width * height**2 / 6))


def assess(name, material=STEEL, **changes):
    component = dict(all_solutions()[name].example) | changes
    return wb.assess({"solution": name, "component": component, "material": material})


def test_the_published_reference_pressure_is_warned_of_where_it_is_3_per_cent_high():
    said = []
    for a in (2, 8, 15):
        k = [
            solve("axial-surface", a=a, source=source, phi_deg=FRONT_DEG).k.min()
            for source in ("published", "computed")
        ]
        above = 100 * (k[0] / k[1] - 1)
        said.append(f"{above:.0f} % above ours" in " ".join(assess("axial-surface", a=a).warnings))
        assert said[-1] == (above > 3)
    assert any(said)


@pytest.mark.parametrize("curve", ["J", "stress-strain"])
@pytest.mark.parametrize(
    ("name", "why"), [("axial-surface", "n = 11 is outside"), ("elbow", "has no h1 for this n")]
)
def test_only_the_curve_from_J_needs_n_within_the_table_of_h1(name, why, curve):
    case = {"solution": name, "component": dict(all_solutions()[name].example)}
    case |= {"material": STEEL | {"alpha": 1.3, "n": 11}, "assessment": {"curve": curve}}
    if curve == "J":
        with pytest.raises(wb.InputError, match=why):
            wb.assess(case)
    else:
        assert wb.assess(case).reserve_factor > 0


@pytest.mark.parametrize("c", [3.0, 4.0, 4.1, 9.0])
def test_a_growing_deep_crack_is_a_pipe_surface_once_it_is_longer_than_a_semicircle(c):
    case = wb.deep_surface(ri=100, t=10, a=4, c=2, A0=100)._case
    K = case.body.for_growth().grown_to(4.0, c).K(case.loading)
    if c <= 4:
        assert K.max() == approx(wb.deep_surface(ri=100, t=10, a=4, c=c, A0=100, point="maximum").K)
    else:
        crack = {"ri": 100, "t": 10, "a": 4, "c": c, "orientation": "axial", "side": "inside"}
        other = wb.pipe_surface(**crack, membrane=100)
        assert (K[0], K[1], K[-1]) == approx((other.K_surface, other.K, other.K_deepest))


def test_each_printed_case_of_the_constraint_paper_names_its_solution():
    names = {"senb", "sent-pin", "sent-clamped", "pipe-twc", "pipe-fcc"}
    assert set(printed_cases().solution.dropna()) == names


def test_the_ends_of_the_deep_crack_are_listed_term_by_term():
    rows = any_table("deep_G").query("point == 'deepest' and orientation == 'axial'")[::97]
    for row in rows.query("a_t >= 0.01 and a_l >= 0.5").itertuples():
        sizes = {"ri": row.ri_t, "t": 1, "a": row.a_t, "c": row.a_t / row.a_l / 2}
        assert wb.deep_surface(**sizes, point="deepest")[f"G{row.i:g}"] == approx(row.G)
    assert set(rows.i) == set(np.arange(5))


def test_a_plates_reference_stress_goes_on_rising_past_the_longest_tabulated_crack():
    stress = wb.plate_surface(t=10, a=5, c=np.array([80, 160, 320]), membrane=100).reference_stress
    assert stress[0] < stress[1] < stress[2]


def test_the_computed_axial_crack_has_none_of_the_papers_warnings():
    assert not solve("axial-surface", rm=200, c=35, source="computed").warnings
