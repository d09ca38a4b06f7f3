"""The typed objects, which give what the case file does."""

import ast
import inspect
import pickle
from dataclasses import FrozenInstanceError
from pathlib import Path

import numpy as np
import pandas as pd
import pint
import pytest
from pytest import approx

import workbench as wb
from workbench import Case, Cycling, Growth, Loading, Material, PipeSurface
from workbench.bodies import all_solutions
from workbench.objects import fields

EXAMPLES = Path(__file__).parents[2] / "docs/examples"
FLAW = PipeSurface(
    od="36 in", t="0.406 in", a="20 %", length="0.5 in", orientation="axial", side="outside"
)
STEEL = Material(E="30000 ksi", sigma_y="52 ksi", sigma_u="66 ksi", K_mat="100 ksi√in")
CASE = Case(FLAW, Loading(pressure="840 psi"), STEEL)
CYCLES = Cycling(pressure=("400 psi", "840 psi")), Growth("bs7910-air")


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.toml")), ids=lambda path: path.stem)
def test_a_case_file_is_loaded_saved_and_pickled_whole(path, tmp_path):
    case = Case.load(path)
    case.save(tmp_path / "saved.toml")
    assert Case.load(tmp_path / "saved.toml") == case == pickle.loads(pickle.dumps(case))
    assert eval(repr(case), {name: getattr(wb, name) for name in dir(wb)}) == case
    assert case.assess().as_dict() == wb.assess(path).as_dict()


def test_a_life_is_that_of_the_case_file(tmp_path):
    CASE.replace(cycling=CYCLES[0], growth=CYCLES[1]).save(tmp_path / "life.toml")
    assert CASE.life(*CYCLES).cycles == wb.life(tmp_path / "life.toml").cycles > 0


def test_arrays_in_and_arrays_out():
    depths, lengths = np.linspace(1, 8, 3)[:, None], [10, 40]
    found = CASE.replace(a=depths, length=pint.Quantity(lengths, "mm")).assess()
    each = [
        [
            CASE.replace(a=f"{a} mm", length=f"{length} mm").assess().reserve_factor
            for length in lengths
        ]
        for a in depths.flat
    ]
    assert found.reserve_factor == approx(np.array(each))
    assert "a has no unit, so was read in mm" in found.assumed[0]
    assert CASE.replace(a=depths.ravel()[:2]).life(*CYCLES).cycles.shape == (2,)


@pytest.mark.parametrize(
    "changes", [{"a": np.array([0.1, 5])}, {"a": 0.9}, {"a": 1.5, "t": "1 in", "length": "6 in"}]
)
def test_a_depth_that_inches_could_be_is_refused(changes):
    with pytest.raises(wb.InputError, match="a has no unit"):
        CASE.replace(**changes)


def test_texts_keep_their_unit():
    for each in (["70 %", "50 %"], np.array(["0.1 in", "0.2 in"]), pd.Series(["2 mm", "3 mm"])):
        singly = [CASE.replace(a=str(a)).evaluate().K for a in each]
        assert CASE.replace(a=each).evaluate().K == approx(singly)


def test_series_are_not_paired_against_their_labels():
    a, c = pd.Series([3, 1], ["B", "A"]), pd.Series([5, 50], ["A", "B"])
    with pytest.raises(wb.InputError, match="a and c have different indexes"):
        wb.plate_surface(t=10, a=a, c=c, membrane=100)
    assert len(wb.plate_surface(t=10, a=a.sort_index(), c=c, membrane=100).K) == 2


@pytest.mark.parametrize("name", all_solutions())
def test_a_result_pickles(name):
    function = getattr(wb, name.replace("-", "_"))
    found = function(**function.example)
    assert dict(pickle.loads(pickle.dumps(found))) == dict(found)


def test_numpy_scalars_and_quantities(tmp_path):
    units = pint.UnitRegistry()
    plate = wb.PlateThrough(t=np.int64(10), c=2.54 * units.cm)
    case = Case(plate, Loading(membrane=np.float32(100) * units.MPa))
    assert approx(100 * (np.pi * 0.0254) ** 0.5) == case.evaluate().K
    case.save(tmp_path / "plate.toml")
    assert Case.load(tmp_path / "plate.toml").evaluate().K == approx(case.evaluate().K)
    with pytest.raises(wb.InputError, match="membrane"):
        Loading(membrane=1 * units.inch)


def test_replace_drops_what_says_the_same_and_leaves_the_original():
    changed = CASE.replace(c="1 in", charpy="40 J")
    assert (changed.flaw.length, changed.material.K_mat, CASE.flaw.length) == (None, None, "0.5 in")
    assert changed != CASE == CASE.replace() and hash(CASE) == hash(CASE.replace())
    assert CASE.replace(pressure=None).loading == Loading()


def test_a_result_taken_for_its_verdict_warns():
    with pytest.warns(UserWarning, match="NOT ACCEPTABLE"):
        assert CASE.replace(pressure="3000 psi").assess()


def test_they_are_frozen():
    depths = np.array([1.0, 2.0])
    case = Case(wb.PlateSurface(t=10, a=depths, c=5), Loading(membrane=100))
    before = case.evaluate().K.copy()
    depths[:], case.evaluate().K[:] = 3, 0
    assert case.evaluate().K == approx(before)
    with pytest.raises(FrozenInstanceError):
        FLAW.a = 3
    with pytest.raises(TypeError, match="frozen"):
        CASE.replace(load_factor=1.1).assessment["load_factor"] = 2


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Case(STEEL), "flaw must be a body"),
        (lambda: Case(FLAW, STEEL), "loading must be a Loading"),
        (lambda: Case(FLAW, Loading(load="1 kN")), "Unknown input"),
        (lambda: CASE.replace(presure=1), "did you mean 'pressure'"),
        (lambda: CASE.replace(a="1 in"), "shallower than the wall"),
        (lambda: CASE.replace(a=["1 mm", "2 in"]), "the same unit"),
        (lambda: CASE.replace(a=[1, 2]).save("never.toml"), "one flaw"),
        (lambda: CASE.life(), "growth"),
    ],
)
def test_bad_input_names_its_cause(make, message):
    with pytest.raises(wb.InputError, match=message):
        make()


def test_a_result_shows_itself():
    many = CASE.replace(a=np.linspace(1, 6, 3))
    assert "ACCEPTABLE" in CASE.assess()._repr_html_()
    for found, label in (
        (CASE.assess(), "Kᵣ"),
        (CASE.evaluate(), "K ("),
        (CASE.life(*CYCLES), "size"),
        (many.assess(), "reserve"),
    ):
        assert label in found.plot().axes[0].get_ylabel()
        assert "<table" in found._repr_html_() and len(repr(found)) < 3000


def test_an_editor_sees_every_name_and_keyword():
    package = Path(wb.__file__).parent
    assert (package / "py.typed").exists()
    assert (package / "objects/parts.pyi").read_text("utf-8") == fields.stub(), (
        "run python -m workbench.objects.fields"
    )
    assert {"od", "length", "side"} <= inspect.signature(PipeSurface).parameters.keys()
    imported = {
        name.name: node.module.removeprefix("workbench.")
        for node in ast.walk(ast.parse((package / "__init__.py").read_text("utf-8")))
        if isinstance(node, ast.ImportFrom)
        for name in node.names
    }
    unseen = {k for k, home in wb._HOMES.items() if home not in (imported.get(k), imported["*"])}
    assert unseen == {"audit"}  # to a type checker, that is the subpackage
