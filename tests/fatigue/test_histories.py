"""Records of loads as they come. Each right life is that of the same loads typed out."""

import re
import tomllib

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import workbench as wb

STEEL = {"E": 2e5, "sigma_y": 400, "sigma_u": 550, "K_mat": 100, "plateau": False}
PIPE = {"od": 600, "t": 10, "a": 2, "c": 10, "orientation": "axial", "side": "outside"}
CASE = {"solution": "pipe-surface", "component": PIPE, "material": STEEL}
CASE["growth"] = {"law": "walker", "C": 1e-8, "m": 3, "gamma": 0.5}
TIMES = pd.date_range("2024-03-01", periods=96, freq="h")
LOG = pd.DataFrame({"time": TIMES, "pressure (bar)": [40, 70] * 48})
GAPS = "if the gaps in log.csv hide no shutdown"
A_YEAR = 8766 / 2  # cycles


def typed_out(**cycling):
    return wb.life(CASE | {"cycling": cycling or {"pressure": [4, 7]}}).cycles


@pytest.fixture
def life(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(content, key="history", cycling=(), **named):
        text = content if isinstance(content, str) else content.to_csv(index=False)
        (tmp_path / "log.csv").write_text(text, "utf-8")
        return wb.life(CASE | {"cycling": {key: {"file": "log.csv"} | named} | dict(cycling)})

    return run


def with_cell(value, row=10):
    log = LOG.astype(object)
    log.iloc[row, 1] = value
    return log


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%dT%H:%M:%SZ",
        "%Y-%m-%d %H:%M:%S.000+01:00",
        "%m/%d/%Y %I:%M:%S %p",
        "%d/%m/%Y %H:%M",
        "%d.%m.%y %H:%M:%S",
        "%d-%b-%y %H:%M:%S",
        "%b %d, %Y %H:%M",
        "%Y/%m/%d %H:%M",
    ],
)
def test_timestamps_give_the_order_and_the_years(life, form):
    found = life(LOG.assign(time=TIMES.strftime(form)).sample(frac=1, random_state=0))
    assert found.years == approx(typed_out() / A_YEAR, rel=1e-4)
    assert (found.record["hours_covered"], found.record["gaps"]) == (approx(96), 0)
    assert any("read with the" in text for text in found.assumed) == (
        "/%Y" in form or ".%y" in form
    )


@pytest.mark.parametrize(
    "columns",
    [
        {"Date": TIMES.strftime("%Y-%m-%d"), "Time": TIMES.strftime("%H:%M")},
        {"Elapsed time (min)": 60 * np.arange(96)},
        {"time_s": 3600 * np.arange(96)},
        {"hours": np.arange(96)},
    ],
)
def test_other_clocks(life, columns):
    found = life(
        pd.DataFrame(columns | {"pressure (bar)": LOG["pressure (bar)"]}),
        cycling={"service_years": 9},
    )
    assert (found.years, found.lasts_service) == (approx(typed_out() / A_YEAR, rel=1e-4), True)


def test_an_hour_of_the_day_is_no_clock(life):
    found = life(LOG.assign(time=TIMES.hour).rename(columns={"time": "hour"}))
    assert (found.cycles, "years" in found) == (approx(typed_out(), rel=1e-4), False)


def test_a_workbook(tmp_path):
    LOG.to_excel(tmp_path / "log.xlsx", index=False)
    found = wb.life(CASE | {"cycling": {"history": str(tmp_path / "log.xlsx")}})
    assert found.years == approx(typed_out() / A_YEAR, rel=1e-4)


def test_a_gap_is_not_counted_as_quiet(life):
    log = LOG.drop(index=range(20, 44))
    found = life(log)
    assert found.years == approx(typed_out() / A_YEAR, rel=1e-4)
    assert found.record["longest_gaps"] == [{"from": "2024-03-01T19:00:00", "hours": approx(24)}]
    assert found.assumed[0].startswith("25 % of log.csv is missing")
    assert life(log, gap="2 days").years == approx(found.years * 96 / 72, rel=1e-4)
    assert life(log, cycling={"per_year": 8766 / 96}).years == approx(found.years, rel=1e-4)
    assert "comes only 12 times a year" in life(log, cycling={"per_year": 12}).conditions[1]


def test_the_years_of_a_short_life_follow_the_record(life):
    log = pd.DataFrame({"time (h)": range(2000), "pressure (bar)": [0, 70] * 500 + [70] * 1000})
    found = life(log, cycling={"until_a": 2.004})
    assert 50 < found.cycles < 400
    assert found.years == approx(found.cycles / A_YEAR, rel=0.02)


@pytest.mark.parametrize("cell", ["Bad Input", "I/O Timeout", "", "NaN"])
@pytest.mark.parametrize("row", [0, 10, 94])
def test_a_word_is_no_reading(life, cell, row):
    found = life(with_cell(cell, row))
    assert (found.cycles, found.record["missing"]) == (approx(typed_out(), rel=1e-4), 1)


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        (-999.25, "code for no reading"),
        (32767, "code for no reading"),
        (3.4e38, "code for no reading"),
        ("Over Range", "may hide a peak"),
        (">100", "may hide a peak"),
        (-50, "below a vacuum"),
        (700, "past its strength"),
    ],
)
def test_a_spike_is_refused_by_its_row(life, cell, cause):
    with pytest.raises(wb.InputError, match=rf"row 11 \(line 12\).*{cause}"):
        life(with_cell(cell))
    assert life(with_cell(cell), missing=cell).cycles == approx(typed_out(), rel=1e-4)


def test_a_surge_that_a_plant_could_have_is_borne(life):
    assert life(with_cell(160)).ended_by in ("fracture", "collapse")


def test_tags_under_one_another(life):
    tagged = [LOG.assign(Tag="PT-1"), LOG.assign(Tag="PT-2", **{"pressure (bar)": 10})]
    log = pd.concat(tagged).sort_values("time").rename(columns={"pressure (bar)": "Value"})
    named = {"column": "Value", "load": "pressure", "unit": "bar"}
    with pytest.raises(wb.InputError, match="several records") as refusal:
        life(log, **named)
    offer = tomllib.loads(re.search(r"history = \{.*\}", str(refusal.value))[0])["history"]
    assert life(log, **offer).years == approx(typed_out() / A_YEAR, rel=1e-4)


def test_tags_side_by_side(life):
    log = LOG.assign(**{"TT-7 (°C)": 15, "Flow (m3/h)": 900, "Quality": "Good"})
    assert life(log).assumed == ["Of log.csv, TT-7 (°C), Flow (m3/h) was not used."]
    log = log.rename(columns={"pressure (bar)": "PT-1.PV (barg)"}).assign(**{"PT-2.PV (barg)": 9})
    assert life(log, column="PT-1.PV (barg)").cycles == approx(typed_out(), rel=1e-4)


def test_loads_that_vary_together(life):
    log = LOG.assign(**{"M": [80, -20] * 48})
    log.loc[[4, 5], "M"] = log.loc[[4, 5], "pressure (bar)"] = None
    found = life(log, map={"M": "bending (MPa)"})
    assert found.cycles == approx(typed_out(pressure=[4, 7], bending=[80, -20]), rel=1e-3)
    with pytest.raises(wb.InputError, match="one column for each load"):
        life(log, map={"M": "pressure (bar)"})


@pytest.mark.parametrize("named", [{"scale": "70 bar"}, {"scale": 7}, {"scale": 70, "unit": "bar"}])
def test_a_laboratorys_sequence(life, named):
    found = life("1\n0\n0.5\n0\n", load="pressure", **named)
    blocks = [{"count": 1, "pressure": [0, 7]}, {"count": 1, "pressure": [0, 3.5]}]
    assert found.cycles == approx(typed_out(blocks=blocks), rel=1e-4)


def test_a_unit_may_not_go_against_its_heading(life):
    with pytest.raises(wb.InputError, match="both psi and bar"):
        life(LOG, unit="psi")


BLOCKS = [{"count": 90, "pressure": [5, 7]}, {"count": 10, "pressure": [0, 7]}]


@pytest.mark.parametrize(
    ("content", "cycling"),
    [
        ("Min pressure (bar),Max pressure (bar),Count\n50,70,90\n0,70,10\n", {}),
        ("Range (barg),Mean (barg),cycles\n20,60,90\n70,35,10\n5,9,0\n", {}),
        ("pressure amplitude (MPa),mean (MPa),n\n1,6,90\n3.5,3.5,10\n", {}),
        ("pressure range (bar),count\n20,90\n70,10\n", {"peak": {"pressure": 7}}),
        ("pressure range (bar),count\n20,90\n70,10\n", {}),
    ],
)
def test_a_histogram(life, content, cycling):
    found = life(content, "histogram", cycling | {"per_year": 2})
    assert found.years == approx(typed_out(blocks=BLOCKS) / 200, rel=1e-3)
    assert bool(found.conditions) == (content.startswith("pressure range") and not cycling)
    harm = np.array([90 * 2**1.5, 10 * 7**1.5])  # by Walker's law, at the same peak
    assert pd.DataFrame(found.spectrum).to_numpy() == approx(
        np.transpose([[2, 7], [90, 10], harm / harm.sum()])
    )


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("range (bar),cumulative count\n20,100\n70,10\n", "not cumulative"),
        ("range (MPa),count\n2,100\n7,10\n", "which load it counts"),
        ("range (bar),count\n20,100\n70,\n", "row 2 .*empty cell"),
        ("range (bar),count\n20,-1\n70,3\n", "row 1 .*not positive"),
        ("range (bar),mean (psi),count\n20,500,1\n", "one unit"),
    ],
)
def test_a_histogram_that_is_refused(life, content, cause):
    with pytest.raises(wb.InputError, match=cause):
        life(content, "histogram")


def test_read_and_the_sheet_tell_of_the_record(cli, life, tmp_path):
    life(LOG.drop(index=range(20, 44)))
    assert "Gaps: 1, with 24 h missing" in cli("read log.csv --as history").out
    case = wb.Case(
        wb.PipeSurface(**PIPE),
        material=wb.Material(**STEEL),
        cycling=wb.Cycling(history="log.csv"),
        growth=wb.Growth("bs7910-air"),
    )
    case.save(tmp_path / "case.toml")
    said = cli("life case.toml --out sheet").out
    assert "Time covered" in said and "Share of the growth" in said


DAYS = pd.date_range("2024-01-01", periods=12, freq="D")


@pytest.mark.parametrize(
    "time",
    [
        *({"time": DAYS.strftime(form)} for form in ("%y-%m-%d", "%y/%m/%d %H:%M", "%m.%d.%Y")),
        {"exported": "2024-06-30", "timestamp": DAYS},
        {"Timestamp": 45292 + np.arange(12)},
        {"Timestamp": 1704067200 + 86400 * np.arange(12)},
        {"time (d)": np.arange(12)},
    ],
)
def test_each_clock_of_a_daily_record(life, time):
    log = pd.DataFrame(time | {"pressure (bar)": [40, 70] * 6}).sort_values("pressure (bar)")
    found = life(pd.concat([log, log.tail(1)]))
    assert found.years == approx(24 * typed_out() / A_YEAR, rel=1e-3)


def test_a_time_without_a_unit_gives_the_order(life):
    found = life(LOG.assign(time=range(96)).sort_values("pressure (bar)"))
    assert (found.repeats, "years" in found) == (approx(typed_out() / 48, rel=1e-4), False)


def test_gaps_that_recur_and_a_date_may_stand_once(life):
    day = LOG[(TIMES.hour > 7) & (TIMES.hour < 14)]
    dates = day.time.dt.strftime("%Y-%m-%d")
    log = day.assign(date=dates.mask(dates.duplicated()), time=day.time.dt.strftime("%H:%M"))
    stated = life(log, cycling={"per_year": 100})
    assert (stated.years, len(stated.conditions)) == (approx(typed_out() / 1200, rel=1e-4), 2)
    assert life(log).years == approx(typed_out() / A_YEAR, rel=1e-4)
    blanked = LOG.assign(**{"pressure (bar)": day["pressure (bar)"]})
    assert life(blanked, cycling={"per_year": 100}).years == approx(stated.years / 4, rel=1e-4)


def test_a_frozen_gauge(life):
    log = LOG.assign(**{"pressure (bar)": LOG["pressure (bar)"] + np.arange(96) / 100})
    log.iloc[40:70, 1] = log.iloc[39, 1]
    assert life(log).conditions == ["if the pressure was really steady for 31 readings"]
    log.iloc[40:70, 1] = np.linspace(65, 45, 30)  # as an export fills an outage
    coded = life(log.assign(Quality=[192] * 40 + [0] * 30 + [192] * 26))
    assert coded.record["missing"] == 30
    flagged = life(log.assign(Quality=["Good"] * 40 + ["Bad"] * 30 + ["Good"] * 26))
    assert (flagged.years, flagged.conditions) == (
        life(log.drop(index=range(40, 70))).years,
        [GAPS],
    )


def test_a_column_of_units(life):
    log = LOG.rename(columns={"pressure (bar)": "Value"}).assign(UOM="barg")
    assert life(log, column="Value", load="pressure").cycles == approx(typed_out(), rel=1e-4)
    with pytest.raises(wb.InputError, match="no column of numbers"):
        life(LOG[["time"]].assign(tag="A"))


def test_the_edges_of_bins_are_no_ends_of_cycles(life):
    edges = pd.DataFrame({"Min (bar)": [0, 10, 20], "Max (bar)": [10, 20, 30], "Count": [9, 5, 1]})
    for table in (
        edges,
        edges.assign(**{"Range (bar)": [10, 20, 30]})[:2],
        edges.replace({"Min (bar)": {20: 40}, "Max (bar)": {30: 50}}),
    ):
        with pytest.raises(wb.InputError, match="edges of bins"):
            life(table, "histogram")
    content = "For 31 days\nAmplitude (bar),count\n15,1\n"
    found = life(content, "histogram", {"peak": {"pressure": 7}}, column="Amplitude")
    assert (found.cycles, "For 31 days" in str(found.assumed)) == (approx(typed_out()), True)


@pytest.mark.parametrize("heading", ["T (°C)", "T", "duration (h)", "time (%)"])
def test_what_is_no_clock_sorts_nothing(life, heading):
    log = LOG.drop(columns="time").assign(**{heading: LOG["pressure (bar)"] + np.arange(96) / 99})
    assert life(log, column="pressure (bar)").repeats == approx(typed_out() / 48, rel=1e-4)


def test_a_late_change_of_unit_and_tags_in_step(life):
    log = pd.DataFrame({"pressure": [40, 70] * 3000 + [4, 7], "unit": ["bar"] * 6000 + ["MPa"] * 2})
    with pytest.raises(wb.InputError, match="changes its unit"):
        life(log)
    with pytest.raises(wb.InputError, match="several records"):
        life(pd.concat([LOG.assign(Name="A"), LOG.assign(Name="B")]).sort_values("time"))


def test_a_gauge_at_the_end_of_its_scale_or_at_zero(life):
    wave = 50 + 20 * np.sin(np.arange(96) / 2.1)
    assert life(LOG.assign(**{"pressure (bar)": wave})).conditions == []
    clipped = life(LOG.assign(**{"pressure (bar)": np.minimum(wave, 60)}))
    assert "never reached the end of its scale" in clipped.conditions[0]
    assert (
        "taken as a shutdown"
        in life(LOG.assign(**{"pressure (bar)": wave * (TIMES.day != 2)})).assumed[0]
    )


def test_a_flagged_surge_is_kept(life):
    log = with_cell(160).assign(Quality=["Good"] * 10 + ["Bad"] + ["Good"] * 85)
    assert life(log).cycles == life(with_cell(160)).cycles


def test_each_tag_may_have_a_clock_of_its_own(life):
    log = pd.concat(
        [pd.Series(pd.date_range("2024-03-01", periods=96, freq="6h"), name="TT time"), LOG], axis=1
    )
    with pytest.raises(wb.InputError, match=r'two clocks.*label = "TT time"'):
        life(log)
    assert life(log, label="TT time").years == approx(typed_out() / A_YEAR, rel=1e-4)


def test_an_outage_that_was_filled_in(life):
    wave = 50 + 20 * np.sin(np.arange(96) / 2.1)
    wave[30:70] = np.linspace(45, 55, 40).round(2)
    log = LOG.assign(**{"pressure (bar)": wave})
    assert "readings of the pressure were measured" in life(log).conditions[0]
    flagged = life(log.assign(Status=["Good"] * 30 + ["Estimated"] * 40 + ["Good"] * 26))
    assert (flagged.record["missing"], flagged.conditions) == (
        40,
        [GAPS],
    )
    peaks = life(LOG.assign(Quality=["Good", "Bad"] * 48))
    assert peaks.years == approx(typed_out() / A_YEAR, rel=1e-4)


@pytest.mark.parametrize(("digits", "fills"), [(0, [(30, 330)]), (2, [(30, 54), (200, 224)])])
def test_an_outage_that_was_filled_in_and_rounded(life, digits, fills):
    wave = 5000 + 2000 * np.sin(np.arange(600) / 2) + np.random.default_rng(0).normal(0, 80, 600)
    log = pd.DataFrame({"time": pd.date_range("2024-03-01", periods=600, freq="h")})
    assert not life(log.assign(**{"pressure (kPa)": wave.round(digits)})).conditions
    for start, end in fills:
        wave[start:end] = np.linspace(wave[start], wave[end], end - start)
    assert (
        "were measured" in life(log.assign(**{"pressure (kPa)": wave.round(digits)})).conditions[0]
    )


@pytest.mark.parametrize("heading", ["Pump status", "FT101 Quality", "Status"])
def test_a_flag_never_takes_the_troughs_away(life, heading):
    wave = 50 + 20 * np.sin(np.arange(96) / 2.1)
    log = LOG.assign(**{"pressure (bar)": wave})
    flagged = log.assign(**{heading: np.where(wave < 45, "Bad", "Good")})
    assert life(flagged).years == approx(life(log).years)


def test_shutdowns_that_are_marked_keep_their_cycles(life):
    wave, down = 50 + 10 * np.sin(np.arange(96) / 2.1), np.arange(96) % 24 > 20
    log = LOG.assign(**{"pressure (bar)": wave * ~down})
    plain = life(log)
    assert life(log.assign(Status=np.where(down, "Shutdown", "Good"))).years == plain.years
    flagged = log.assign(Quality=np.where(down, "Bad", "Good"))
    assert "4 falls of the pressure were the gauge's" in life(flagged).conditions[1]
    assert life(flagged, label=["Quality"]).years == plain.years
    worded = LOG.assign(**{"pressure (bar)": np.where(down, "Shutdown", wave)})
    assert "hide no shutdown" in life(worded).conditions[0]


DOWN = np.arange(96) % 24 > 20


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"pressure (bar)": LOG["pressure (bar)"].mask(np.arange(96) == 9, "Shutdown")}, GAPS),
        ({"Status": np.where(DOWN, "Shutdown", "Running")}, "under load during 'Shutdown'"),
        ({"Unit": np.where(DOWN, "Outage", "Normal")}, "under load during 'Outage'"),
        ({"IsGood": np.where(DOWN, "False", "True")}, "IsGood shows nothing"),
        ({"ESD": 1 * DOWN}, "ESD shows nothing"),
        ({"Min": 40.0 * ~DOWN}, "Min shows nothing"),
    ],
)
def test_what_a_record_says_beside_its_load_is_a_condition(life, changes, said):
    assert said in " ".join(life(LOG.assign(**changes), column="pressure (bar)").conditions)


def test_daily_maxima_are_no_record_of_the_load(life):
    log = LOG.rename(columns={"pressure (bar)": "Max Pressure (bar)"})
    assert "every peak and trough" in life(log).conditions[0]


def test_one_shutdown_that_is_seen_hides_none_that_are_not(life):
    marked = LOG.assign(Status=np.where(DOWN, "Shutdown", "Running"))
    marked.loc[21:23, "pressure (bar)"] = 0
    found = life(marked)
    assert found.conditions == ["if the part stayed under load during 'Shutdown'"]
    assert any("3 time(s)" in text and "row 46 " in text for text in found.assumed)
    marked.loc[DOWN, "pressure (bar)"] = 0
    assert not life(marked).conditions


def test_each_load_must_fall_in_a_shutdown(life):
    log = LOG.assign(Status=np.where(DOWN, "Shutdown", "Running"))
    log.loc[DOWN, "pressure (bar)"] = 0
    found = life(log.assign(**{"membrane (MPa)": [20, 30] * 48}))
    assert any("the membrane does not fall" in text for text in found.assumed)


@pytest.mark.parametrize(
    "states", [("Running", "Standby"), (1, 0), ("Betrieb", "Stillstand"), ("A", "B")]
)
def test_a_status_that_is_not_understood_is_a_condition(life, states):
    found = life(LOG.assign(Status=np.where(DOWN, *states[::-1])))
    assert found.conditions == ["if Status shows nothing that the load's own column misses"]


@pytest.mark.parametrize("ripple", [1.5, 3.0, 3.2])
def test_a_small_quick_load_is_counted_beside_a_large_slow_one(life, ripple):
    steps = np.arange(40_000)
    slow, quick = 200.0 * (steps >= 20_000), ripple * (-1) ** steps
    plate = CASE | {"solution": "plate-through", "component": {"t": 10, "c": 5}}

    def repeats(**loads):
        pd.DataFrame(loads).to_csv("log.csv", index=False)
        cycling = {"history": "log.csv", "until_c": 10}
        return wb.life(plate | {"units": "metric", "cycling": cycling}).repeats

    assert repeats(membrane=slow, bending=quick) == approx(repeats(membrane=slow + quick), rel=0.01)


def test_several_loads_have_no_one_count_of_cycles(life):
    log = LOG.assign(**{"membrane (MPa)": [0, 0, 10] * 32})
    with pytest.raises(wb.InputError, match="own number of cycles"):
        life(log, cycling={"service_cycles": 1000})
    found = life(log, cycling={"service_years": 1})
    assert found.cycles == approx(48 * found.repeats, rel=1e-3)


@pytest.mark.parametrize(
    "form",
    [
        "%Y%m%d%H%M%S",
        "%Y%m%d%H%M",
        "%Y-%m-%d %H:%M:%S EST",
        "%m/%d/%Y %I:%M %p CDT",
        "%d-%b-%y %I.%M.%S %p",
        "%d%b%Y:%H:%M:%S",
        "%a %b %d %H:%M:%S %Y",
        "%Y-%m-%d_%H-%M-%S",
        "%d.%m.%Y %H.%M",
    ],
)
def test_other_spellings_of_a_time_show_a_gap(life, form):
    log = LOG.drop(range(30, 60))
    found = life(log.assign(time=log.time.dt.strftime(form)))
    assert (found.record["hours_missing"], found.years) == approx((30, life(log).years))


@pytest.mark.parametrize(
    ("times", "said"),
    [
        (TIMES.strftime("day %j, %Hh"), "if time shows no gap, and the rows are in order"),
        (np.arange(96) + 500 * (np.arange(96) > 40), "if the long steps of time hide no cycle"),
        (TIMES[:20].append(pd.date_range("2024-03-02", periods=76)), "sparser readings miss no"),
    ],
)
def test_times_that_may_hide_cycles_are_a_condition(life, times, said):
    assert said in " ".join(life(LOG.assign(time=times)).conditions)
    assert not life(LOG.assign(time=np.arange(96))).conditions


def test_joined_exports_keep_one_unit(life):
    first = LOG.to_csv(index=False)
    later = LOG.assign(time=TIMES + pd.Timedelta("96h")).to_csv(index=False)
    assert life(first + later).years == approx(life(LOG).years, rel=1e-4)
    with pytest.raises(wb.InputError, match=r"line 98.*changes from bar to MPa"):
        life(first + later.replace("(bar)", "(MPa)"))


def test_a_sheet_that_was_not_read_is_a_condition(life, tmp_path):
    with pd.ExcelWriter(tmp_path / "log.xlsx") as book:
        for month in ("Jan", "Feb"):
            LOG.to_excel(book, sheet_name=month, index=False)
    assert "hold no more of its loads" in life("", file="log.xlsx").conditions[0]
    assert not life("", file="log.xlsx", sheet="Feb").conditions


def test_a_histogram_swings_between_its_levels(life):
    rows = "min (bar),max (bar),count\n0,5,10\n65,70,10\n"
    found = life(rows, "histogram", load="pressure")
    cycles = [([0, 0.5], 10), ([6.5, 7], 10), ([0, 7], 1)]
    assert 1 / found.repeats == approx(sum(n / typed_out(pressure=x) for x, n in cycles), rel=0.01)
    assert "only once a repeat" in found.conditions[0]
    listed = life(rows + "0,70,1\n", "histogram", load="pressure")
    assert (listed.repeats, listed.conditions) == (approx(found.repeats), [])


def test_the_scale_of_a_histogram_may_bring_its_unit(life):
    found = life("min,max,count\n0.4,0.7,1\n", "histogram", load="pressure", scale="100 bar")
    assert found.cycles == approx(typed_out())


@pytest.mark.parametrize(("zero", "per_hour"), [(25569, 1 / 24), (0, 3600), (0, 3.6e6)])
def test_a_timestamp_that_is_a_number(life, zero, per_hour):
    hours = (TIMES - pd.Timestamp(0)) / pd.Timedelta("1h")
    found = life(LOG.drop(columns="time").assign(Timestamp=zero + hours * per_hour))
    assert (found.record["start"], found.years) == ("2024-03-01T00:00:00", approx(life(LOG).years))


def test_flagged_lows_are_told_from_readings_that_were_never_there(life):
    log = LOG.assign(Quality=np.where(DOWN, "Bad", "Good"))
    log.loc[DOWN, "pressure (bar)"] = 0
    assert "4 falls of the pressure" in " ".join(life(log).conditions)


def test_a_title_over_a_history_gives_no_input(life):
    found = life("# Line 4, wall 8 mm\n" + LOG.to_csv(index=False))
    assert any("No input was taken from line 1" in text for text in found.assumed)


def test_a_histogram_with_a_label_and_its_count_first(life):
    rows = "count,station,min (bar),max (bar)\n1,7,40,70\n"
    assert life(rows, "histogram", load="pressure", label="station").cycles == approx(typed_out())
    with pytest.raises(wb.InputError, match=r"m(in|ax) \(kN\)"):
        life("count,min (kN),max (kN)\n1,40,70\n", "histogram", load="pressure")


def test_a_further_row_never_lengthens_a_histograms_life(life):
    rows = "min (bar),max (bar),count\n0,5,10\n65,70,10\n"
    plain = life(rows, "histogram", load="pressure").repeats
    for row in ("0,70,0.01", "0,63,1", "0,75,0.01", "0,70,0.5", "0,71,0.5", "0,71,0.6"):
        assert life(rows + row, "histogram", load="pressure").repeats < plain * (1 + 1e-6)
    counted = "min (bar),max (bar),count\n0,70,0.5\n0,40,0.5\n30,50,9\n"  # with its halves
    assert not life(counted, "histogram", load="pressure").conditions


@pytest.mark.parametrize(
    "title", ["Hourly averages", "Mode: Average", "Cycles per day", "Pressure in psi", "Log (MPa)"]
)
def test_a_title_that_says_how_to_read_the_loads_is_a_condition(life, title):
    assert life(f"{title}\n{LOG.to_csv(index=False)}").conditions == [
        f"if '{title}' changes nothing"
    ]
    rows = f"{title}\nmin (bar),max (bar),count\n40,70,1\n"
    assert title in life(rows, "histogram", load="pressure").conditions[0]


@pytest.mark.parametrize("title", ["Units: barg", "EngUnits,bar"])
def test_a_titles_unit_must_be_the_loads(life, title):
    text = f"{title}\n" + LOG.rename(columns={"pressure (bar)": "PT-101"}).to_csv(index=False)
    assert life(text, load="pressure", unit="bar").cycles == approx(typed_out(), rel=1e-3)
    with pytest.raises(wb.InputError, match="gives the unit bar"):
        life(text, load="pressure", unit="psi")


def test_a_word_for_no_reading_that_is_a_unit_of_another_kind(life):
    assert (
        life(with_cell("m")).record["missing"] == life(with_cell("Bad (N)")).record["missing"] == 1
    )


def test_the_column_of_the_tag_is_used_and_a_shared_time_is_a_condition(life):
    both = pd.concat([LOG.assign(Tag=tag) for tag in ("PT-1", "PT-2")])
    assert not life(both, tag="PT-2").conditions
    assert "of one time are in order" in life(LOG.assign(time=TIMES.normalize())).conditions[0]


@pytest.mark.parametrize(
    ("heading", "times", "doubted"),
    [
        ("Pressure ± (bar)", 2, False),
        ("Alternating pressure (bar)", 2, False),
        ("Pressure range (bar)", 1, False),
        ("Pressure (bar)", 1, True),
        ("Bin centre (bar)", 1, True),
    ],
)
def test_ranges_are_told_from_amplitudes(life, heading, times, doubted):
    peak = {"peak": {"pressure": 7}}
    found = life(f"{heading},count\n15,1\n", "histogram", peak, load="pressure", column=heading)
    assert found.cycles == approx(typed_out(pressure=[7 - 1.5 * times, 7]))
    assert found.conditions == [f"if {heading} holds whole ranges"] * doubted


@pytest.mark.parametrize(
    "title",
    [
        "Monitoring period: 7 days",
        "Count for March 2024",
        "Total for 7 days",
        "Cycles in thousands",
    ],
)
def test_a_histograms_title_is_a_condition(life, title):
    rows = f"{title}\nmin (bar),max (bar),count\n40,70,1\n"
    assert title in life(rows, "histogram", load="pressure").conditions[0]


def test_the_milder_of_two_gauges_is_a_condition(life):
    wave = np.sin(np.arange(96) / 2.1)
    log = LOG.assign(**{"pressure (bar)": 55 + 15 * wave, "Suction pressure (bar)": 30 + wave})
    assert life(log, column="Suction pressure (bar)").conditions == [
        "if pressure (bar) does not act"
    ]
    assert not life(log, column="pressure (bar)").conditions


def test_the_advice_for_numbered_points_with_no_header_works(life):
    text = "".join(f"{place} {40 + 30 * (place % 2)}\n" for place in range(20))
    with pytest.raises(wb.InputError, match="Name its columns") as error:
        life(text, load="pressure", unit="bar")
    advised = tomllib.loads(str(error.value).partition("as in ")[2].rstrip("."))["history"]
    assert life(text, **advised).cycles == approx(typed_out(), rel=1e-3)


def test_a_steady_load_does_not_say_how_high_a_histogram_hangs(life):
    found = life("pressure range (bar),count\n20,1\n", "histogram", {"steady": {"pressure": 0.5}})
    assert "largest range above the steady" in found.conditions[0]


def test_one_cycle_a_line_is_not_taken_for_numbered_points(life):
    with pytest.raises(wb.InputError, match="one under another"):
        life("70 0\n50 20\n60 10\n", load="pressure", unit="bar")


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"time": 45292 + np.arange(96) / 24}, "agrees with per_year"),
        ({"Temperature (degF)": 330 + np.arange(96) % 27}, "hold at 180 °C"),
        ({"Bending stress (MPa)": np.arange(96) % 27}, "(MPa) of that record does not act"),
    ],
)
def test_other_numbers_of_a_record_that_bear_on_the_life(life, changes, said):
    assert said in " ".join(life(LOG.assign(**changes), column="pressure (bar)").conditions)


def test_sparse_readings_are_a_condition(life):
    close, sparse = (
        life(LOG.assign(time=pd.date_range("2024-03-01", periods=96, freq=x)))
        for x in ("4h", "12h")
    )
    assert (close.conditions, sparse.conditions) == (
        [],
        ["if no cycle falls between readings 12 h apart"],
    )


def test_the_advice_picks_the_gauge_that_varies_most(life):
    wave = np.sin(np.arange(96) / 2.1)
    log = pd.DataFrame({"PT-1 (bar)": 30 + wave, "PT-2 (bar)": 55 + 15 * wave})
    with pytest.raises(wb.InputError, match='column = "PT-2'):
        life(log)


@pytest.mark.parametrize(
    ("quiet", "other", "size"), [("PT-1 (bar)", "PT-2 (MPa)", 0.1), ("PT-1", "PT-2", 1)]
)
def test_the_milder_gauge_in_another_unit_or_none(life, quiet, other, size):
    wave = np.sin(np.arange(96) / 2.1)
    log = pd.DataFrame({quiet: 30 + wave, other: size * (55 + 5 * wave)})
    found = life(log, column=quiet, load="pressure", unit="bar")
    assert f"if {other} does not act" in found.conditions


def test_a_title_of_several_units_does_not_refuse_a_headed_column(life):
    text = "Units: psi (PT-2); bar (PT-1)\n" + LOG.to_csv(index=False)
    assert life(text).years == approx(life(LOG).years)


def test_counts_by_the_year_come_once_a_year(life):
    rows = "min (bar),max (bar),Cycles per year\n40,70,9\n"
    once, less = (life(rows, "histogram", {"per_year": x}, load="pressure") for x in (1, 0.2))
    assert (once.conditions, "how often the whole" in less.conditions[0]) == ([], True)


@pytest.mark.parametrize("heading", ["Cycles/day", "Cycles (per day)", "Weekly starts"])
def test_a_count_by_the_day_is_not_one_by_the_year(heading):
    rows, case = pd.DataFrame({heading: [20]}), CASE | {"cycling": {"pressure": [4, 7]}}
    with pytest.raises(wb.InputError, match="by the year"):
        wb.life_cases(case, rows, columns={heading: "per_year"})


def test_an_unused_bending_stress_beside_a_membrane_one_is_a_condition(life):
    log = pd.DataFrame({"Stress (MPa)": [0, 50, 20] * 9, "Bending stress (MPa)": [0, 9, 4] * 9})
    assert "Bending stress" in life(log, column="Stress (MPa)", load="membrane").conditions[0]


@pytest.mark.parametrize(("notes", "said"), [(40, "Hourly averages"), (300, "its notes")])
def test_a_title_is_heeded_after_many_others(life, notes, said):
    preamble = "".join(f"#note{number}\n" for number in range(notes)) + "#Hourly averages\n"
    assert said in " ".join(life(LOG.to_csv(index=False) + preamble).conditions)
