"""Which tests were stopped before they failed, and which column holds their lives."""

import re
from typing import Any

import numpy as np

from workbench.core.arrays import Array, Mask
from workbench.core.errors import InputError
from workbench.core.names import shorten
from workbench.core.trade import TRADE, squeezed
from workbench.fitting.formula import Formula
from workbench.fitting.laws import columns_for
from workbench.fitting.observations import Observations
from workbench.reading.table import Table, split_unit

NONE = "none"
_WORDS = TRADE["runouts"]
_REMARK = re.compile(f"{_WORDS['remark']}|{_WORDS['halt'].removeprefix('(?i)')}")


def _is(kind: str, text: str) -> bool:
    return bool(re.fullmatch(_WORDS[kind], squeezed(text)))


def texts_of(cells: Any) -> Any:
    return (
        cells.map(lambda c: f"{c:g}" if isinstance(c, float) else str(c).strip())
        .where(cells.notna(), "")
        .str.strip("-–")
    )


def _texts(table: Table, heading: str) -> Any:
    return texts_of(table.frame[heading])


def _said(text: str) -> float:
    """1 if these words tell of a run-out, 0 if of a failure, and NaN if of neither or both."""
    rest, remarks = _REMARK.subn("", text)
    broke = re.search(_WORDS["breakage"], rest) or _is("failure", text)
    if remarks or _is("runout", text) or text in (">", "→"):
        return np.nan if broke or re.search(_WORDS["denial"], text) else 1.0
    return 0.0 if broke else np.nan


def _words(table: Table, heading: str) -> list[str]:
    return [text for text in _texts(table, heading).unique()[:1000] if text]


def _speaks_of_runouts(table: Table, heading: str, formula: Formula) -> bool:
    words, life = _words(table, heading), named_life(formula) or ""
    if any(re.search(_WORDS["remark"], word) for word in words):
        return True
    if any(map(_REMARK.search, words)):  # but in a record over time, a pump may be "running"
        in_time = life != formula.response and _is("plain_time", split_unit(life)[0])
        return not in_time or 0 in map(_said, words)
    return {_said(word) for word in words} == {0, 1}


def _holds_marks(table: Table, heading: str) -> bool:
    """A column `failure` may as well say where it broke."""
    return any(_is("yes", w) or _is("no", w) or _said(w) == 1 for w in _words(table, heading)) and (
        table.frame[heading].nunique() < 10
    )


def headed_as_life(column: str) -> bool:
    name, unit = split_unit(column)
    return _is("life", name) or bool(re.fullmatch(_WORDS["life_unit"], unit.lower()))


def counts_cycles(column: str) -> bool:
    return headed_as_life(column) and not re.search(_WORDS["in_time"], column)


def named_life(formula: Formula) -> str | None:
    """A time among the variables is a life only under a load; else it is a test condition."""
    if headed_as_life(formula.response):
        return formula.response
    lives = [c for c in formula.variables if counts_cycles(c)]
    if not lives and re.search(_WORDS["load"], split_unit(formula.response)[0]):
        lives = [c for c in formula.variables if headed_as_life(c)]
    return lives[0] if len(lives) == 1 else None


def _others(table: Table, formula: Formula) -> list[str]:
    return [c for c in table.frame if c not in (formula.response, *formula.variables)]


def marking_column(table: Table, formula: Formula, named: str | None) -> str | None:
    """The one that is named; else one whose heading or words speak of run-outs."""
    if named is not None:
        return None if named.lower() == NONE else table.column(named)
    names = {c: split_unit(c)[0] for c in _others(table, formula)}
    found = [c for c, name in names.items() if _is("heading", name)]
    if not found and named_life(formula):
        found = [
            c
            for c, name in names.items()
            if (_is("opposite_heading", name) or _is("short_heading", name))
            and _holds_marks(table, c)
        ] or [
            c
            for c in names
            if table.frame[c].dtype.kind not in "fiuM" and _speaks_of_runouts(table, c, formula)
        ]
    if len(found) > 1:
        raise InputError(
            f"Both {' and '.join(map(shorten, found[:2]))} may mark run-outs; name one with "
            "--censored."
        )
    return next(iter(found), None)


def marks_in(seen: Observations, formula: Formula, heading: str) -> Array:
    """1 for a run-out and 0 for a failure, for each row of the table."""
    texts, name = _texts(seen.table, heading), split_unit(heading)[0]
    opposite, is_status = _is("opposite_heading", name), _is("status_heading", name)
    tells = not (is_status or _is("vague_heading", name))  # there, a 1 could mean either
    remarks = any(map(_REMARK.search, _words(seen.table, heading)))

    legend = {
        key.strip(): _said(words.strip())
        for key, words in re.findall(r"(\w+) *= *([^,;=)\]]+)", heading[:300])
    }
    if tells and {word.lower() for word in _words(seen.table, heading)} == {"t", "f"}:
        texts = texts.str.lower().replace("f", "false")

    def meaning(text: str) -> float:
        if legend:
            return legend.get(text, np.nan)
        if not np.isnan(said := _said(text)) or _REMARK.search(text):
            return said
        if tells and (_is("yes", text) or _is("no", text)):
            return float(_is("yes", text) != opposite)
        is_aside = remarks and not (is_status or _is("heading", name) or _is("yes", text))
        return 0.0 if is_aside else np.nan

    meanings = {text: meaning(text) for text in texts.unique() if text}
    # A blank is the other state, where only one is ever written.
    written = {meanings[text] for text in texts.iloc[seen.rows].unique() if text}
    blank = 0.0 if remarks or not written else 1 - written.pop() if len(written) == 1 else np.nan
    marks = texts.map(meanings | {"": blank}).to_numpy(float)
    unclear = (
        f"{shorten(heading)} does not say whether this test ran out. Write runout or failure; or "
        "head a column of 1 and 0 runout or failed; or, if none ran out, give --censored none"
    )
    is_blank = (texts == "").to_numpy()[seen.rows]
    for rows in (~is_blank, is_blank):  # a strange word may be why the blanks are unclear
        seen.require(~(rows & np.isnan(marks[seen.rows])), unclear)
    if blank == 1:  # but a cell may as well have been forgotten, unless its life bears that out
        life = named_life(formula)
        columns = [life] if life else [formula.response, *formula.variables]
        lives = [c for c in columns if c == life or not re.search(_WORDS["load"], split_unit(c)[0])]
        seen.require(~is_blank | any(_are_longest(seen[c], is_blank, 1.1) for c in lives), unclear)
    blanks = np.isnan(np.column_stack([*seen.numbers.values()])).any(axis=1)
    if (lost := np.flatnonzero(blanks & (marks == 1) & (texts != ""))).size:
        raise InputError(
            f"{seen.table.place(int(lost[0]))}: this run-out lacks a number. Give the life at "
            "which it was stopped."
        )
    return np.asarray(marks)


def _are_longest(lives: Array, marked: Mask, slack: float) -> bool:
    return bool(marked.any() and lives[marked].min() * slack >= lives[~marked].max(initial=0))


def check_marks(seen: Observations, formula: Formula, heading: str, marks: Array) -> None:
    """Of a column that nobody named. A failure that is taken for a run-out raises the curve.

    So unless the heading leaves no doubt, the marked tests must be the longest.
    """
    (name, unit), life = split_unit(heading), named_life(formula)
    is_plain = _is("heading", name) or _is("opposite_heading", name) or _is("status_heading", name)
    if life is None or not marks.any():
        return
    if not marks.all() and _are_longest(seen[life], marks == 0, 1.1):
        raise InputError(
            f"The tests that {shorten(heading)} marks as run-outs are the shortest. If it marks "
            f"the failures, head it failed; if it is right, give --censored '{heading}'."
        )
    if not ((is_plain and not unit) or _are_longest(seen[life], marks > 0, 2)):
        raise InputError(
            f"{shorten(heading)} seems to mark run-outs, but those tests are not the longest. If "
            f"it does, give --censored '{heading}'; if all tests failed, --censored none."
        )


def _sets_longest_apart(seen: Observations, heading: str, life: str, marks: Array) -> bool:
    """A column of two values, of which one stands beside the longest lives alone."""
    texts, lives = (
        _texts(seen.table, heading).to_numpy()[seen.rows][marks == 0],
        seen[life][marks == 0],
    )
    longest = texts == texts[lives.argmax()]
    alike = lives[longest].max() < 1.5 * lives[longest].min()
    # A remark that only long tests have may say that they were stopped, however unevenly.
    remarked = texts != ""
    if 1 < remarked.sum() < len(texts) and lives[remarked].min() > np.quantile(lives, 0.6):
        return True
    return len(set(texts)) == 2 and alike and _are_longest(lives, longest, 1.1)


def _marked_aside(seen: Observations, formula: Formula) -> list[str]:
    """A note that speaks of run-outs, or a footnote's sign beside some of the tests."""
    table = seen.table
    notes = [
        text
        for _, text in (*table.skipped, *table.asides)
        if _REMARK.search(re.sub(_WORDS["no_mark"], "", text[:300]))
    ]
    said = [
        f"The file says '{shorten(text)}', but all tests were fitted as failures." for text in notes
    ]
    for heading in (
        c for c in _others(table, formula) if table.frame[c].dtype.kind not in "fiubmM"
    ):
        signed = _texts(table, heading).iloc[seen.rows].str.contains(_WORDS["footnote"])
        if 0 < signed.sum() < len(signed):
            said.append(
                f"{signed.sum()} test(s) have a footnote's sign under {shorten(heading)}, and were "
                "fitted as failures."
            )
    return said


def life_column(seen: Observations, formula: Formula, marks: Array) -> str:
    """By its heading; else where all run-outs share the greatest value; else the fitted column."""
    if named := named_life(formula):
        return named
    columns = [formula.response, *formula.variables]
    tied = [c for c in columns if np.ptp(seen[c]) and seen[c][marks > 0].min() == seen[c].max()]
    response = seen[formula.response]
    is_load = any(columns_for(role, columns[:1]) for role in ("stress", "strain", "dK"))
    if not (tied or is_load or response[marks > 0].max() == response.min()):
        tied = [formula.response]
    if not tied or columns_for("rate", columns):
        raise InputError(
            "A run-out is a life that was cut short, and no column of the model is headed as a "
            "life, such as cycles or hours. Head it so; or, if the marks mean something else, "
            "such as a limit of detection, leave those rows out or give --censored none."
        )
    return tied[0]


def check_lives(table: Table, formula: Formula) -> None:
    if (life := named_life(formula)) is None or table.frame[life].dtype.kind in "fiumM":
        return
    texts = table.frame[life].astype(str).str.strip()
    if (rows := np.flatnonzero(texts.str.fullmatch(r"[>≥].*\d|\d.*[+*→]"))).size:
        raise InputError(
            f"{table.place(int(rows[0]))}: {shorten(life)} is '{shorten(texts.iloc[rows[0]])}'. If "
            "that test ran out, write the number alone, and yes beside it in a column headed "
            "runout."
        )


def unmarked(seen: Observations, formula: Formula, column: str | None, marks: Array) -> list[str]:
    """Signs of run-outs among the rows that count as failures."""
    if (life := named_life(formula)) is None or not (lives := seen[life][marks == 0]).size:
        return []
    said = [
        f"{shorten(c)} was not understood, so all tests were fitted as failures."
        for c in _others(seen.table, formula)
        if column is None and seen.table.frame[c].nunique() > 1 - seen.table.frame[c].hasnans
        if _is("status_heading", split_unit(c)[0])
    ]
    said += [
        f"{shorten(c)} sets the longest tests apart, and they were fitted as failures."
        for c in _others(seen.table, formula)
        if column is None
        and seen.table.frame[c].nunique() <= 2
        and _sets_longest_apart(seen, c, life, marks)
    ]
    said += [
        f"{seen.table.place(row)} has the mark '{shorten(text)}', and was fitted as a failure."
        for row, text in seen.table.comments.items()
        if row in seen.rows[marks == 0]
        if _REMARK.search(text)
        or re.search("[>≥→]|\\d[+*]", text)
        or seen.numbers[life][row] > np.quantile(lives, 0.8)
    ]
    if column is None:
        said += _marked_aside(seen, formula)
    # Tests are stopped at a round number, or just past it. Lives do not end there by chance.
    stop = np.array([float(f"{x:.2g}") for x in lives])
    at_stop = (stop >= max(1e5, lives.max() / 3)) & (np.abs(lives - stop) <= 2e-4 * stop)
    stops, counts = np.unique(stop[at_stop], return_counts=True)
    usual = np.median(np.unique(lives, return_counts=True)[1])  # of a grid
    if counts.size and (tied := counts.max()) > max(usual, 0.02 * len(lives)):
        said.append(
            f"{tied} rows have {shorten(life)} = {stops[counts.argmax()]:g} or nearly, and were "
            "fitted as failures."
        )
    if (alike := np.sum(lives > lives.max() / 1.005)) > max(2, usual, 0.02 * len(lives)):
        said.append(f"{alike} rows share the longest {shorten(life)}, and were fitted as failures.")
    return [f"{text} If some ran out, mark them in a column named runout." for text in said[:1]]
