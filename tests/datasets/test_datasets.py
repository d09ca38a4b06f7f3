import pytest

from workbench import InputError, load_table
from workbench.datasets.manifest import DATA, altered_tables, computation, datasets, errata
from workbench.fe.models import MODELS


@pytest.mark.parametrize("name", datasets())
def test_each_table_has_its_manifest_columns(name):
    table = load_table(name)
    assert list(table) == list(datasets()[name].columns)
    assert len(table) >= 2


def test_no_published_digit_has_changed_and_each_file_is_listed():
    assert altered_tables() == []
    listed = {entry.file for entry in datasets().values() if entry.sha256}
    assert listed == {f"published/{path.name}" for path in (DATA / "published").iterdir()}


@pytest.mark.parametrize("erratum", [e for e in errata() if e.table], ids=lambda e: e.claim)
def test_an_erratum_changes_exactly_its_cell(erratum):
    changes = load_table(erratum.table, as_printed=True).compare(load_table(erratum.table))
    assert changes.to_numpy().tolist() == [[float(erratum.printed), float(erratum.used)]]


def test_a_loaded_table_is_the_callers_own():
    table = load_table("elbow_k")
    table["k"] = 0
    assert load_table("elbow_k").k[0] == 0.733


def test_a_misspelt_table_gets_a_suggestion():
    with pytest.raises(InputError, match="did you mean 'elbow_k'"):
        load_table("elbow_kk")


@pytest.mark.parametrize("name", [n for n, entry in datasets().items() if entry.kind == "computed"])
def test_each_computed_table_is_whole_and_has_a_measured_error(name):
    record = computation(name)
    model = MODELS[record["model"]]
    assert (record["cases"], record["cases_on_fine_mesh"]) == (len(model.grid), len(model.checks))
    assert record["failures"] == {}
    errors = record["discretisation_error_pct"].values()
    assert all((error is not None) == bool(model.checks) for error in errors)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("5,2,0.25,0.901\n", "", "0 rows at rm_t = 5.0, bend_rm = 2.0, theta_pi = 0.25"),
        ("0.901", "O.901", "row 2: k is not a number"),
        ("theta_pi", "theta", "must have the columns"),
    ],
)
def test_a_damaged_table_is_refused(copy_of_project, old, new, message):
    package, run = copy_of_project
    path = package / "data/published/elbow_k.csv"
    path.write_text(path.read_text().replace(old, new, 1))
    ran = run("show elbow_k")
    assert ran.status == 2
    assert message in ran.err
