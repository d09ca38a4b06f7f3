"""The route of a list: each row is its case, with the row's cells in place of the case's values."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from workbench.bodies import all_solutions, find_solution
from workbench.cases.case import Assumption, Reading
from workbench.cases.cells import against_the_case, as_above, cells_of, take_units
from workbench.cases.columns import (
    INPUT,
    LABEL,
    UNITS,
    UNUSED,
    Column,
    ColumnChoices,
    Known,
    refuse_doubtful,
    understood,
)
from workbench.cases.door import read_values
from workbench.cases.given import LIST, Entry, Given, Stated
from workbench.cases.load_states import cycled_loads, in_written_order
from workbench.cases.unused_text import cells_tried, lines_tried, tried, units_mentioned
from workbench.cases.vocabulary import (
    CHOICES,
    CYCLING,
    ENDS,
    SAMPLING,
    STATED_STRESS,
    TENSILE,
    Purpose,
    check_names,
    load_of,
    names_for,
    overlaid,
    replaced_by,
    unit_for,
)
from workbench.core.arrays import Index, some_of
from workbench.core.errors import InputError
from workbench.core.names import shorten, to_type
from workbench.core.trade import TRADE, choice_meant
from workbench.core.units import fits
from workbench.model.body import ThroughCrack
from workbench.model.cycling import SEQUENCES
from workbench.model.glossary import INPUTS
from workbench.model.loading import WALL_STRESSES
from workbench.model.solution import Solution
from workbench.reading.table import Guess, Table

_NO_COLUMN = (TENSILE, "J_R", *SEQUENCES, "growth_fit", "growth_file", *SAMPLING)
_TURNS_THE_STRESS = {
    "side": (("bending", "S1", "S2", "S3", "S4"), "from either face"),
    "orientation": ((*WALL_STRESSES, "profile"), "across either plane"),
}


def known_in_a_list(solutions: Sequence[Solution], purpose: Purpose) -> Known:
    """The inputs that a column may be, with their choices."""
    known: dict[str, Sequence[str]] = {}
    for solution in solutions:
        for name in names_for(solution, purpose):
            of_life = name in CYCLING or name.startswith("growth_") or name.endswith(ENDS)
            if name not in _NO_COLUMN and (purpose == "life" or not of_life):
                known[name] = solution.choices.get(name) or CHOICES.get(name, ())
    return known | ({} if purpose == "eval" else {"solution": [*all_solutions()]})


class FlawList:
    """A table's rows in groups that can pass the door together; `errors` has each bad row's."""

    def __init__(
        self,
        given: Given,
        table: Table,
        purpose: Purpose,
        choices: ColumnChoices,
        spared: Collection[str] = (),
    ) -> None:
        self.given, self.table, self.purpose = given, table, purpose
        self.own = read_values(given, purpose, complete=False)
        self.solution, self.count = self.own.solution, len(table.frame)
        self.errors = np.full(self.count, "", dtype=object)
        self._known = known_in_a_list([self.solution], purpose)
        self._titles: dict[frozenset[str], list[Assumption]] = {}
        self.columns = understood(table, self._known, choices, spared)
        if any(column.name == "solution" and column.role == INPUT for column in self.columns):
            every = [self.solution, *all_solutions().values()]
            self.columns = understood(table, known_in_a_list(every[::-1], purpose), choices, spared)
        asked = {table.column(str(heading)) for heading in (*choices.inputs, *choices.labels)}
        self._levels = {*table.from_index} - asked
        self.columns = [self._as_level(c) if c.heading in self._levels else c for c in self.columns]
        refuse_doubtful(table, self.columns)
        inputs = [column for column in self.columns if column.role == INPUT]
        self._check_names(inputs)
        self.cells = [cells_of(table, column, self.errors) for column in inputs]
        for place, units in [
            (k, each) for k, each in enumerate(self.columns) if each.role == UNITS
        ]:
            if not take_units(table, units, self.columns, self.cells, self.errors):
                self.columns[place] = units._replace(role=UNUSED)
        self.stated = [*self.own.rule.stated, *self._stated()]
        self.notes, self.hints = list(table.notes), (*units_mentioned(table), *table.lost_units)
        self.assumed = [*self._assumed({column.name for column in inputs})]

    def _meant(self, name: str) -> str:
        return self.solution.stand_ins.get(name, name)

    def _as_level(self, column: Column) -> Column:
        """An index is often a count or a time, so is an input only if plainly so, or lacking."""
        name = self._meant(column.name)
        given = [self._meant(each.name) for each in self.columns if each.role == INPUT]
        lacking = name in self.solution.sizes and given.count(name) == 1
        overrules = column.heading in INPUTS and name in map(self._meant, self.given.entries)
        worded = self.table.frame[column.heading].dtype.kind not in "fiuMm"  # as with a unit
        plain = column.unit or worded or (len(column.heading) > 1 and not overrules)
        if column.role == INPUT and (plain or lacking):
            return column
        if column.role == INPUT:
            return column._replace(role=UNUSED)
        return Column(column.heading, LABEL if column.role == UNUSED else UNUSED)

    def _titles_tried(self, given: frozenset[str]) -> list[Assumption]:
        """For the inputs that some rows do not give themselves."""
        if given not in self._titles:
            taken = replaced_by(self.solution, given, self._known) | {
                "grade" * ("sigma_y" in given)
            }
            self._titles[given] = [*lines_tried(self.table, self._known.keys() - taken)]
        return self._titles[given]

    def _check_names(self, inputs: Sequence[Column]) -> None:
        """What no row could mend is one error, not one for each row."""
        names, seen = [column.name for column in inputs], dict[str, Column]()
        for column in inputs:
            first = seen.setdefault(self._meant(column.name), column)
            both_depths = {first.name, column.name} == {"a", "a_t"} and names.count(
                column.name
            ) == 1
            if first is not column and not both_depths:
                raise InputError(
                    f"{self.table.name} has two columns for {self._meant(column.name)}: "
                    f"'{shorten(first.heading)}' and '{shorten(column.heading)}'. Keep the one "
                    f"that governs, and set the other aside: {to_type('label', first.heading)} or "
                    f"{to_type('label', column.heading)}."
                )
            cycled = cycled_loads(self.solution, self.own.values) if self.purpose == "life" else ()
            if (load := self._meant(column.name)) in cycled:
                raise InputError(
                    f"{load} cycles, so one column of it cannot say how. Name the columns "
                    f"{load}_least and {load}_greatest; or add "
                    f"{to_type('map', f'{column.heading}=peak_{load}')} if it is a peak, or "
                    f" {to_type('label', column.heading)}."
                )
        if "solution" not in names:
            entries = self.given.entries.keys() - replaced_by(
                self.solution, names, self.given.entries
            )
            check_names(self.solution, [*entries, *names], self.purpose)

    def _stated(self) -> Iterator[Stated]:
        for column, numbers, kinds in self.cells:
            units = () if numbers is None else set(kinds) - {None, ""}
            yield from (
                Stated(column.name, u, LIST)
                for u in sorted(units)
                if fits(u, unit_for(column.name))
            )

    def _other_flaws(self) -> dict[str, str]:
        """The words for each kind of flaw that this body does not stand for."""
        kinds, telling = dict(TRADE["columns"]["unmodelled"]), TRADE["columns"]["telling"]
        if issubclass(self.solution.body, ThroughCrack):
            del kinds["a through-wall crack"]
        if "solution" not in {column.name for column in self.columns if column.role == INPUT}:
            own = "orientation" not in self._known and self.solution.orientation
            kinds |= {k: form for k, form in telling["orientation"].items() if own and k != own}
        return kinds

    def _assumed(self, names: Collection[str]) -> Iterator[str | Assumption]:
        table = self.table
        yield from (note for note in table.notes if isinstance(note, Guess))
        if unused := [c.heading for c in self.columns if c.role == UNUSED]:
            quoted = ", ".join(f"'{shorten(heading, 40)}'" for heading in unused)
            yield f"Taken for no input, and not used: {quoted}."
        known, other_flaws = self._known, self._other_flaws()
        levels = [c.heading for c in self.columns if c.role == LABEL and c.heading in self._levels]
        for heading in [*unused, *levels]:
            yield from cells_tried(table.frame[heading], heading, known, other_flaws)
        if table.comments:
            comments = pd.Series(table.comments, index=range(self.count), dtype=object)
            yield from cells_tried(comments, "cell comments", known, other_flaws)
        for label in (c.heading for c in self.columns if c.role == LABEL):
            yield from cells_tried(table.frame[label], label, (), other_flaws)
        for level in (c for c in self.columns if c.heading in self._levels and c.role == UNUSED):
            if level.name and (cells := table.frame[level.heading]).dtype.kind in "fiu":
                told = {level.name: (cells.to_numpy(float), "")}
                yield tried(told, f"the index '{shorten(level.heading, 40)}'")
        listed, own = set(map(self._meant, names)), set(map(self._meant, self.given.entries))
        if sizes := [name for name in self.solution.sizes if name in own - listed]:
            text = f"{table.name} has no column {', '.join(sizes)}, so all rows share one value."
            self.notes.append(text)
            # A list of lengths has depths too, which may be among the numbers that were not used.
            lost = listed & {*self.solution.sizes} and any(map(table.is_numeric, unused))
            yield Assumption(text, f"no unused column holds {', '.join(sizes)}" * bool(lost))
        if {"sigma_y", "grade"} & listed and self.purpose != "eval":
            stays = own - listed - replaced_by(self.solution, names, own)
            if others := [
                name for name in ("sigma_u", "grade", "alpha", "n", TENSILE) if name in stays
            ]:
                yield f"The rows give their own strength, but {', '.join(others)} is the case's."

    def _cells_of_rows(self, rows: Index) -> tuple[Solution, dict[str, Entry], list[str]]:
        """Their body, what they give, and the inputs that they leave blank."""
        entries, blank, solution = dict[str, Entry](), list[str](), self.solution
        for column, numbers, kinds in self.cells:
            kind = kinds[rows[0]]
            place = f"The column {shorten(column.heading)} of {self.table.name}"
            if kind is None:
                blank.append(column.name)
            elif column.name == "solution":
                solution = find_solution(choice_meant(kind, all_solutions()) or kind)
            elif numbers is None:
                entries[column.name] = Entry(kind, place, "", LIST)
            else:
                hints = [*self.hints, *re.findall(r"\bin\b", column.heading.lower())]
                entry = Entry(numbers[rows], place, kind, LIST, column.heading, hints)
                entries[column.name] = entry
        return solution, entries, [k for k in blank if not replaced_by(solution, entries, [k])]

    def _of_the_case(self, solution: Solution, entries: Mapping[str, Entry]) -> dict[str, Entry]:
        """Without the shape of another body, or the constants of another growth law."""
        own, taken = dict(self.given.entries), names_for(solution, self.purpose)
        if solution is not self.solution:
            shape = {*self.solution.geometry, *self.solution.stand_ins}
            own = {k: v for k, v in own.items() if k not in shape or k in taken}
            if foreign := [k for k in own if k not in taken]:
                raise InputError(
                    f"The case gives {', '.join(foreign)}, which {solution.name} does not take. "
                    "Give that in a column instead, or this row a case of its own."
                )
        if (law := entries.get("growth_law")) is not None and (
            choice_meant(law.value, CHOICES["growth_law"]) != self.own.values["growth"].name
        ):
            own = {
                k: v for k, v in own.items() if not k.startswith("growth_") or k == "growth_factor"
            }
        return own

    def _stress_carried_over(
        self, solution: Solution, entries: Mapping[str, Entry]
    ) -> Iterator[Assumption]:
        """The case's stress was written for the face and the plane of its own crack."""
        own = self.own.values
        for choice, (stresses, words) in _TURNS_THE_STRESS.items():
            if choice in own and choice in entries and choice in solution.choices:
                meant = choice_meant(entries[choice].value, solution.choices[choice])
                acting = (k for k in own.keys() - entries.keys() if k.endswith(stresses))
                if meant != own[choice] and any(k not in INPUTS or np.any(own[k]) for k in acting):
                    text = f"The case's stress was kept for this row, whose {choice} is another."
                    yield Assumption(text, f"that stress is the same {words}")

    def of_rows(self, rows: Index) -> tuple[Given, list[str]]:
        """For rows of one kind; and the inputs that they left blank, and take from the case."""
        solution, entries, blank = self._cells_of_rows(rows)
        own, taken = self._of_the_case(solution, entries), names_for(solution, self.purpose)
        borrowed = _borrowed(solution, blank, entries, own)
        from_above = [
            assumed
            for cells in self.cells
            if cells.column.name in blank and cells.column.name in taken
            for assumed in as_above(cells, rows, f"The column {shorten(cells.column.heading)}")
        ]
        doubted = [
            assumed
            for cells in self.cells
            if (name := cells.column.name) in entries
            for replaced in [{k: own[k] for k in replaced_by(solution, [name], own)}]
            for assumed in against_the_case(
                self.table, cells, rows, replaced, name in solution.loads
            )
        ]
        doubted += self._stress_carried_over(solution, entries)
        placed = in_written_order(self.own.values, entries)
        if moved := [name for name in placed if placed[name] is not entries.get(name)]:
            ends = {k: each for k, each in (own | entries).items() if k.endswith(ENDS)}
            text = (
                f"The case's cycle falls, so the row's {load_of(moved[0])} was put in that order."
            )
            other = Reading(entries=ends)
            doubted.append(Assumption(text, "it falls too", "if it rises", other, if_worse=True))
        return replace(
            self.given,
            solution=solution.name,
            entries=overlaid(solution, own, placed),
            beside=self.stated,
            nominal=None if entries.keys() & STATED_STRESS else self.own.values,
            assumed=[
                *(_of_rows(each, rows) for each in self.assumed),
                *map(taken_from_case, borrowed),
                *from_above,
                *doubted,
                *self._titles_tried(frozenset(entries)),
            ],
        ), borrowed

    def groups(self) -> Iterator[Index]:
        """Rows that give the same inputs, in the same units, and make the same choices."""
        good = np.flatnonzero(self.errors == "")
        kinds = pd.DataFrame({place: cells.kinds[good] for place, cells in enumerate(self.cells)})
        numbered = kinds.groupby(list(kinds), dropna=False, sort=False).ngroup().to_numpy()
        order = np.argsort(numbered, kind="stable")
        yield from (
            np.split(good[order], np.flatnonzero(np.diff(numbered[order])) + 1) if good.size else ()
        )


def _borrowed(
    solution: Solution, blank: Sequence[str], filled: Collection[str], own: Collection[str]
) -> list[str]:
    """A flaw that was not measured must not borrow another's size, nor a load become zero."""
    borrowed, given = [], {solution.stand_ins.get(name, name) for name in filled}
    for name in dict.fromkeys(solution.stand_ins.get(name, name) for name in blank):
        if name in given:
            continue
        in_case = bool(replaced_by(solution, [name], own))
        if name in solution.sizes or (name in solution.loads and not in_case):
            raise InputError(f"{name} is blank.")
        borrowed += [name] * in_case
    return borrowed


def _of_rows(assumed: str | Assumption, rows: Index) -> str | Assumption:
    if isinstance(assumed, str) or not np.ndim(assumed.where):
        return assumed
    if (other := assumed.other) is not None:
        entries = {k: e._replace(value=some_of(e.value, rows)) for k, e in other.entries.items()}
        other = other._replace(entries=entries)
    return assumed._replace(where=assumed.where[rows], other=other)


def taken_from_case(name: str) -> str:
    return f"{name} is blank, so the value for all rows was used."
