"""Through the wall, the last load, and lives that are only lower bounds."""

import pickle

import numpy as np
import pandas as pd
import pytest
import tomli_w
from pytest import approx

import workbench as wb

STEEL = {"E": 2e5, "sigma_y": 400, "sigma_u": 600, "K_mat": 100, "plateau": False}
REST = {"material": STEEL, "growth": {"law": "paris", "C": 1e-8, "m": 3}}
PLATE = {"solution": "plate-surface", "component": {"t": 10, "a": 2, "c": 8}} | REST
THROUGH = {"solution": "plate-through", "component": {"t": 10, "c": 1}} | REST
PIPE = {"ri": 280, "t": 10, "a": 2, "c": 8, "side": "outside"}


def life(case, sections=(), **cycling):
    return wb.life(case | {"cycling": cycling} | dict(sections))


def exact(first, last, stress=100):
    return 2 * (first**-0.5 - last**-0.5) / (1e-8 * (stress * (np.pi / 1000) ** 0.5) ** 3)


def test_a_surface_crack_goes_on_as_a_through_crack():
    edge, found = (
        life(PLATE, membrane=[0, 100], through_wall=on, per_year=10) for on in (False, True)
    )
    assert (edge.ended_by, found.ended_by, found.lower_bound) == ("range", "fracture", False)
    assert (found.cycles_to_leak, found.years_to_leak) == approx((edge.cycles, edge.cycles / 10))
    assert found.cycles - edge.cycles == approx(exact(edge.final_c + 5, found.final_c), rel=1e-4)
    assert found.final_c == approx(life(THROUGH, membrane=[0, 100]).final_c, rel=1e-5)
    assert (found.final_a, found.leak_or_break) == (10, "leak")
    assert (np.diff([row["cycles"] for row in found.history]) >= 0).all()
    stopped = life(PLATE, membrane=[0, 100], through_wall=True, until_c=40)
    assert (stopped.ended_by, stopped.final_c) == ("size", approx(40))
    assert "cycles_to_leak" not in life(PLATE, membrane=[0, 100], through_wall=True, until_a=5)


@pytest.mark.parametrize("orientation", ["axial", "circumferential"])
def test_an_outside_crack_keeps_its_stress_where_it_was(orientation):
    surface = {"solution": "pipe-surface", "component": PIPE | {"orientation": orientation}} | REST
    loads = {"membrane": [0, 40], "bending": [0, 60], "peak": {"membrane": 45, "bending": 70}}
    edge, found = (life(surface, **loads, through_wall=on) for on in (False, True))
    through = {
        "solution": "pipe-axial-twc",
        "component": {"ri": 280, "t": 10, "c": edge.final_c + 5},
    }
    if orientation == "circumferential":  # shorter than its table, so it starts at the edge
        through = {
            "solution": "pipe-twc",
            "component": {"ri": 280, "t": 10, "theta_deg": 9, "wall": "worst"},
        }
    later = life(
        through | REST, membrane=[0, 40], bending=[0, -60], peak={"membrane": 45, "bending": -70}
    )
    assert found.cycles == approx(edge.cycles + later.cycles, rel=1e-4)
    assert found.lower_bound == (orientation == "circumferential" or later.lower_bound)


def test_a_through_crack_that_breaks_at_once():
    found = life(PLATE | {"material": STEEL | {"K_mat": 20}}, membrane=[0, 100], through_wall=True)
    assert (found.cycles, found.leak_or_break) == (found.cycles_to_leak, "break")


def test_a_ligament_that_fractures_must_stop_and_a_leak_be_allowed():
    flaw = {"ri": 100, "t": 10, "a": 5.8, "c": 44, "orientation": "axial", "side": "inside"}
    case = {"solution": "pipe-surface", "component": flaw} | REST
    loads = {"membrane": [0, 20], "peak": {"membrane": 93, "bending": 79}}
    edge = life(case, **loads)
    found = life(case, **loads, through_wall=True, service_cycles=edge.cycles + 1)
    assert (edge.ended_by, found.lasts_service) == ("fracture", True)
    assert found.conditions == [
        "if the crack stops once its ligament has fractured",
        "if it may leak within the service",
    ]


def test_the_blocks_go_on_where_the_leak_left_them():
    blocks = [{"count": 4e5, "membrane": [0, 100]}, {"count": 1e6, "membrane": [99, 100]}]
    plain, found = (
        life(PLATE, through_wall=True, **x) for x in ({"membrane": [0, 100]}, {"blocks": blocks})
    )
    assert found.cycles == approx(plain.cycles + 1e6 * (plain.cycles // 4e5), rel=1e-3)


def test_a_lower_bound_neither_lasts_nor_fails():
    cycling = {"membrane": [0, 100], "service_cycles": 1e6}
    found = life(PLATE, **cycling)
    assert (found.lasts_service, found.service) == (None, "not shown to last")
    assert "NOT SHOWN to last" in found._repr_html_()
    rows = pd.DataFrame({"membrane_greatest": [30, 100, 100], "K_mat": [100, 100, 12]})
    rows = wb.life_cases(PLATE | {"cycling": cycling}, rows).sort_index()
    assert rows.service.tolist() == ["lasts", "not shown to last", "does not last"]
    assert rows.lasts_service.tolist() == [True, False, False]


def critical_c(stress):
    return wb.assess({**THROUGH, "component": {"t": 10, "c": 1, "membrane": stress}}).critical_size


@pytest.mark.parametrize(("share", "lasts"), [(0.99, True), (1.01, False)])
def test_then_is_borne_at_the_end_of_the_service_alone(share, lasts):
    bearing = exact(1, critical_c(300))
    found = life(THROUGH, membrane=[0, 100], then={"membrane": 300}, service_cycles=share * bearing)
    assert (found.lasts_service, found.cycles_bearing_then) == (lasts, approx(bearing, rel=1e-4))
    assert found.cycles == approx(exact(1, critical_c(100)), rel=1e-4)
    assert (found.largest_c > 1) == lasts
    assert life(THROUGH, membrane=[0, 100], peak={"membrane": 300}).cycles == approx(
        bearing, rel=1e-4
    )


def test_the_chance_of_failing_under_the_last_load():
    factor = {"distribution": "uniform", "low": 1, "high": 2}
    sections = {"growth": REST["growth"] | {"factor": factor}, "sampling": {"samples": 4000}}
    service = exact(1, critical_c(300)) / 1.9
    found = life(
        THROUGH, sections, membrane=[0, 100], then={"membrane": 300}, service_cycles=service
    )
    assert found.confidence_interval[0] < 0.1 < found.confidence_interval[1]
    with pytest.raises(wb.InputError, match="end of a service"):
        life(THROUGH, membrane=[0, 100], then={"membrane": 300})


def test_a_peak_beside_a_steady_load_of_its_name():
    found = life(THROUGH, membrane=[0, 100], steady={"membrane": 100}, peak={"membrane": 250})
    assert found.cycles == approx(exact(1, critical_c(250)), rel=1e-4)
    on_top = exact(1, critical_c(350))
    assert f"On top of it, the life is {on_top:,.0f}"[:-2] in found.assumed[0]


def test_typed_objects_keep_the_new_keys(tmp_path):
    cycling = wb.Cycling(
        membrane=(100, 0),
        steady={"bending": "20 MPa"},
        then={"membrane": 200},
        through_wall=True,
        service_cycles=1e5,
    )
    case = wb.Case(
        wb.PlateSurface(t=10, a=2, c=8),
        material=wb.Material(**STEEL),
        cycling=cycling,
        growth=wb.Growth("formula", rate="1e-8*dK^3"),
    )
    case.replace(peak_membrane=150).save(tmp_path / "case.toml")
    again = wb.Case.load(tmp_path / "case.toml")
    assert again.cycling.peak == {"membrane": 150}
    assert (
        pickle.loads(pickle.dumps(again.life())).cycles
        == case.replace(peak_membrane=150).life().cycles
    )
    assert again.assess().membrane_used == 200


@pytest.mark.parametrize("plateau", [False, True])
def test_many_lives_at_once_are_those_of_a_few(plateau):
    """Many are put on the diagram only now and then; with a plateau it drops without warning."""
    peak = np.linspace(150, 395, 600)
    case = PLATE | {"material": STEEL | {"K_mat": 70, "plateau": plateau}}
    many, *few = (
        life(case, membrane=[0, 100], peak={"membrane": x}) for x in (peak, *np.split(peak, 2))
    )
    assert many.cycles == approx(np.concatenate([each.cycles for each in few]), rel=1e-6)
    assert {"fracture", "range"} <= set(many.ended_by)


def test_a_leak_under_the_last_load_or_among_the_samples_is_a_condition():
    case = PLATE | {"component": {"t": 10, "a": 7.5, "c": 30}, "material": STEEL | {"K_mat": 400}}
    cycling = {"membrane": [0, 50], "through_wall": True, "service_cycles": 1000}
    assert life(case, **cycling).conditions == []
    assert "may leak" in life(case, **cycling, then={"membrane": 240}).conditions[-1]
    leak = life(case, **cycling).cycles_to_leak
    factor = {"distribution": "uniform", "low": 0.5, "high": 1.5}
    sections = {"growth": REST["growth"] | {"factor": factor}, "sampling": {"samples": 2000}}
    found = life(case, sections, **cycling | {"service_cycles": leak / 1.2})
    assert (found.failure_probability, found.leak_probability) == (0, approx(0.3, abs=0.03))
    assert "% of the samples do" in found.conditions[0]


def test_peaks_are_borne_together_and_alone():
    def reserve(component=(), **cycling):
        case = PLATE | {"component": PLATE["component"] | dict(component)}
        return wb.assess(case | {"cycling": {"membrane": [0, 50]} | cycling}).reserve_factor

    assert reserve(peak={"membrane": 280, "bending": -30}) <= reserve(peak={"membrane": 280})
    together = reserve(peak={"membrane": 200, "bending": 100})
    assert reserve({"membrane": 200}, peak={"bending": 100}) == approx(together)


def test_a_life_within_one_repeat_rests_on_the_order():
    blocks = [{"count": 1e6, "membrane": [0, 20]}, {"count": 1e6, "membrane": [0, 200]}]
    found = life(THROUGH, blocks=blocks, service_cycles=9e5)
    assert found.conditions == ["if the cycles come in the order given"]


def test_a_load_that_misses_the_crack_is_named():
    case = {"solution": "pipe-surface", "component": PIPE | {"orientation": "axial"}} | REST
    found = life(case, moment=["0 kN*m", "300 kN*m"])
    assert (found.ended_by, "give it no K" in found.conditions[0]) == ("no growth", True)


@pytest.mark.parametrize(
    ("row", "ends"),
    [
        ({"membrane_greatest": 120}, [120, 40]),
        ({"membrane_least": 10}, [100, 10]),
        ({"membrane_least": 40, "membrane_greatest": 100}, [100, 40]),
    ],
)
def test_new_ends_of_a_cycle_that_was_written_falling(row, ends, tmp_path):
    case = PLATE | {"cycling": {"membrane": [100, 40], "bending": [50, 0]}}
    right = life(PLATE, membrane=ends, bending=[50, 0]).cycles
    (found,) = wb.life_cases(case, pd.DataFrame([row])).to_dict("records")
    assert found["cycles"] == approx(right)
    assert all(found[f"{name}_used"] == value for name, value in row.items())
    (tmp_path / "case.toml").write_text(tomli_w.dumps(case))
    assert wb.Case.load(tmp_path / "case.toml").replace(**row).life().cycles == approx(right)


@pytest.mark.parametrize("own", [{}, {"bending": [0, 0]}])
def test_a_load_added_to_a_falling_cycle_is_greatest_with_it(own, tmp_path):
    case = PLATE | {"cycling": {"membrane": [100, 40]} | own}
    row, right = {"bending_least": 0, "bending_greatest": 80}, [40, 100]
    cycles = life(PLATE, membrane=right, bending=[0, 80]).cycles
    assert wb.life_cases(case, pd.DataFrame([row])).cycles[0] == approx(cycles)
    (tmp_path / "case.toml").write_text(tomli_w.dumps(case))
    assert wb.Case.load(tmp_path / "case.toml").replace(**row).life().cycles == approx(cycles)


def test_a_load_added_to_opposed_ones_is_refused():
    case = PLATE | {"cycling": {"membrane": [100, 40], "bending": [0, 50]}}
    found = wb.life_cases(case, pd.DataFrame([{"S1_least": 0, "S1_greatest": 80}]))
    assert "against each other" in found.error[0]
