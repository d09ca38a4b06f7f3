"""The laws of the field, by name: `rate ~ paris(dK)`, or `paris` where the headings tell."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from workbench.core.arrays import Array
from workbench.core.errors import InputError
from workbench.core.names import shorten
from workbench.fitting.formula import quote
from workbench.reading.table import Table, split_unit

# The headings, without case or punctuation, that each role is known by.
_HEADINGS = {
    "rate": r"rate|dadn|growthrate|crackgrowthrate",
    "dK": r"dk|deltak|δk|krange",
    "R": r"r|ratio|loadratio|stressratio|rratio",
    "stress": r"stress|sigma|σ|[sσ]a?|truestress|stressamplitude",
    "strain": r"strain|eps|epsilon|ε|truestrain|strainamplitude",
    "plastic_strain": r"(true)?plasticstrain|ep|strain",
    "cycles": r"cycles?|cycle(count|number|no)|n|nf|life|cyclestofailure",
    "energy": r"energy|cvn|cv|charpy|kv|absorbedenergy",
    "temperature": r"t|(test)?temp(erature)?",
    "J": r"j|jintegral",
    "da": r"da|deltaa|δa|growth|extension|crackextension|crackgrowth|tearing",
}
_FAILING_THOSE = {  # which are not what a law of lives takes, as a warning or an error then says
    "stress": r"stressrange|δ[sσ]|delta(s|sigma|stress)",
    "strain": r"(total)?strainrange|totalstrain(amplitude)?|δε|deltastrain",
    "cycles": r"2nf?|reversals(tofailure)?",
}
_A_PEAK = r"(?i)max|peak|upper"
_FROM_A_PEAK = r"(?i)1 *- *[`a-z]|min"
_MOST_STRAIN = 0.15  # of the middle row of a test
Constants = Mapping[str, float]


@dataclass(frozen=True)
class NamedLaw:
    """`roles` are the fitted column, then the variables; the equation has a field for each."""

    title: str
    roles: Sequence[str]
    equation: str
    # The same curve by constants that mean what they say, if those that were found do not.
    in_order: Callable[[Constants], dict[str, float] | None] = lambda _: None
    for_the_life: str = ""  # the equation turned round, to be ranked with models of the life

    @property
    def text(self) -> str:
        return self.equation.format(**{role: role for role in self.roles})

    def doubts_of_data(self, model: str, headings: list[str], values: Array) -> Iterator[str]:
        """Where a column is not the one that the handbooks' constants are for.

        `values` are those of the first.
        """
        name, heading, call = law_named(model), headings[0], _CALL.fullmatch(model[:500])
        assert call is not None
        load = _arguments(call[3] or "")[:1] if "dK" in self.roles else [call[1] or heading]
        written = "".join(load)
        is_peak = re.search(_A_PEAK, written) and not re.search(_FROM_A_PEAK, written)
        if is_peak and {"dK", "cycles"} & {*self.roles}:
            wanted = "the range of K" if "dK" in self.roles else "amplitudes"
            yield (
                f"The constants of {name} are for {wanted}, and {shorten(written.strip())} seems "
                "to be a peak. Those of this fit hold for that peak alone."
            )
        ranges = [h for h in headings if re.search(r"(?i)range|Δ|delta", h)]
        if ranges and {"stress", "strain"} & {*self.roles}:
            factors = "are twice" if "cycles" in self.roles else "are not"
            yield (
                f"The constants of {name} are for amplitudes. Unless you have halved "
                f"{shorten(ranges[0])}, the factors here {factors} the usual ones."
            )
        is_strain = self.roles[0] == "strain" and "*" not in model
        if is_strain and values.size and np.median(np.abs(values)) > _MOST_STRAIN:
            yield f"{shorten(heading)} seems to be in per cent, but {name} takes a plain strain."

    def doubts_of_constants(self, found: Constants, highest: float) -> Iterator[str]:
        """`highest` is of the fitted curve's right side, among the data."""
        if "temperature" in self.roles and highest < found["A"] + abs(found["B"]) * np.tanh(1):
            yield "No test lies on the upper shelf, so neither that nor T0 is fixed by these data."
        if usual := self.in_order(found):
            listed = ", ".join(f"{name} = {value:.6g}" for name, value in usual.items())
            yield (
                "The bounds keep the constants from their usual meaning. By that, the same curve "
                f"has {listed}."
            )
        if "cycles" in self.roles and found["b"] >= 0:
            yield "b is not negative, as that of every metal is. Use no constant past these lives."


def _flatter_term_first(found: Constants) -> dict[str, float] | None:
    swapped = {"elastic": "plastic", "b": "c", "plastic": "elastic", "c": "b"}
    return {k: found[other] for k, other in swapped.items()} if found["b"] < found["c"] else None


def _positive_width(found: Constants) -> dict[str, float] | None:
    return {**found, "B": -found["B"], "C": -found["C"]} if found["C"] < 0 else None


# Laws whose values span decades are fitted in logarithms, so that every point counts.
LAWS = {
    "ramberg-osgood": NamedLaw(
        "Ramberg-Osgood", ["strain", "stress"], "log({strain}) ~ log({stress}/E + ({stress}/K)^n)"
    ),
    "voce": NamedLaw(
        "Voce hardening",
        ["stress", "plastic_strain"],
        "{stress} ~ sigma_0 + Q*(1 - exp(-b*{plastic_strain}))",
    ),
    "paris": NamedLaw("Paris", ["rate", "dK"], "log({rate}) ~ log(C*{dK}^m)"),
    "paris-threshold": NamedLaw(
        "Paris with a threshold", ["rate", "dK"], "log({rate}) ~ log(C*({dK}^m - threshold^m))"
    ),
    "walker": NamedLaw(
        "Walker", ["rate", "dK", "R"], "log({rate}) ~ log(C*({dK}/(1 - {R})^(1 - gamma))^m)"
    ),
    "forman": NamedLaw(
        "Forman", ["rate", "dK", "R"], "log({rate}) ~ log(C*{dK}^m/((1 - {R})*Kc - {dK}))"
    ),
    "basquin": NamedLaw(
        "Basquin",
        ["stress", "cycles"],
        "log({stress}) ~ log(sigma_f*(2*{cycles})^b)",
        for_the_life="log({cycles}) ~ log(({stress}/sigma_f)^(1/b)/2)",
    ),
    "coffin-manson": NamedLaw(
        "Basquin with Coffin-Manson; elastic is σ_f′/E",
        ["strain", "cycles"],
        "log({strain}) ~ log(elastic*(2*{cycles})^b + plastic*(2*{cycles})^c)",
        _flatter_term_first,
    ),
    "charpy": NamedLaw(
        "Charpy transition",
        ["energy", "temperature"],
        "{energy} ~ A + B*tanh(({temperature} - T0)/C)",
        _positive_width,
    ),
    "j-r": NamedLaw("J-R power law", ["J", "da"], "log({J}) ~ log(C*{da}^m)"),
}
_STRAIN_IN = {
    r"%|per ?cent": "0.01",
    r"[µμu](ε|e\b|strain|m/m|in/in)|micro": "1e-6",
    "mm/m\\b": "0.001",
}
_MULTIPLIERS = {  # the size of one unit of a column so headed
    "strain": _STRAIN_IN,
    "plastic_strain": _STRAIN_IN,
    "cycles": {
        r"thousand|(?<![a-z])k(ilo)?[- ]?c(ycles|\b)": "1000",
        r"million|(?<![a-z])m(ega)?[- ]?c(ycles|\b)": "1e6",
        r"(?:10 ?\^ ?|1e)(\d)": r"1e\1",
        r"(10{3,9})": r"\1",
        r"10[³⁴⁵⁶]": "N",
        r"reversal|2 ?\*? ?n": "0.5",
    },
}
_CALL = re.compile(r"\s*(?:(.+?)\s*[~=]\s*)?([A-Za-z][\w-]*)\s*(?:\((.*)\))?\s*", re.DOTALL)


def _arguments(text: str) -> list[str]:
    return re.findall(r"(?:`.*?`|[^,])+", text)


def _key(word: str) -> str:
    return word.lower().replace("_", "-")


def law_named(model: str) -> str | None:
    """The name of the law that a model calls, if it is one."""
    found = _CALL.fullmatch(model[:500])
    if found is None or _key(found[2]) not in LAWS or (found[1] and found[3] is None):
        return None
    return _key(found[2])


def columns_for(
    role: str, columns: Sequence[str], headings: Mapping[str, str] = _HEADINGS
) -> list[str]:
    """The columns whose headings say that they hold this role."""
    plain = {c: re.sub(r"[\W_]", "", split_unit(c)[0].casefold()) for c in columns}
    return [column for column in columns if re.fullmatch(headings.get(role, "$^"), plain[column])]


def _heading_of(word: str, columns: Sequence[str]) -> str:
    """Empty for a formula of columns."""
    return next((c for c in columns if word.strip("`") in (c, split_unit(c)[0])), "")


def _check_multipliers(name: str, filled: Mapping[str, str], table: Table) -> None:
    """A law's constants are those of plain strains and single cycles."""
    scaled = dict(filled)
    for role, word in filled.items():
        heading = _heading_of(word, list(table.frame))
        with_unit = f"{heading} ({table.units.get(heading, '')})"
        for form, size in _MULTIPLIERS.get(role, {}).items():
            if said := re.search(form, with_unit, re.IGNORECASE):
                scaled[role] = f"{said.expand(size)}*{quote(heading)}"
                break
    if scaled != filled:
        left, *variables = scaled.values()
        raise InputError(
            f"{name} takes plain strains and single cycles, so a column needs its multiplier, as "
            f"in '{left} ~ {name}({', '.join(variables)})'."
        )


def spelt_out(model: str, table: Table, for_the_life: bool = False) -> tuple[str, list[str]]:
    """A named law as a formula of these columns, and its parameters; any other model as it is."""
    name, found = law_named(model), _CALL.fullmatch(model[:500])
    if name is None or found is None:
        return model, []
    law, columns = LAWS[name], list(table.frame)
    usage = f"write '{law.roles[0]} ~ {name}({', '.join(law.roles[1:])})' with your own columns"
    words = [
        found[1],
        *(_arguments(found[3]) if found[3] else [None] * (len(law.roles) - 1)),
    ]
    if len(words) != len(law.roles):
        raise InputError(f"{name} takes {len(law.roles) - 1} variable(s): {usage}.")
    filled, otherwise = {}, _FAILING_THOSE if "cycles" in law.roles else {}
    for role, word in zip(law.roles, words, strict=True):
        if word is not None:
            filled[role] = (
                f"({word.strip()})"
                if re.search(r"[-+*/^]", re.sub("`.*?`", "", word))
                else word.strip()
            )
        elif (
            len(matches := columns_for(role, columns) or columns_for(role, columns, otherwise)) == 1
        ):
            filled[role] = quote(matches[0])
        else:
            raise InputError(f"No one column is plainly the {role} of {name}; {usage}.")
    _check_multipliers(name, filled, table)
    names = re.findall(r"(?<![{\w])[A-Za-z]\w*(?![\w(}])", law.equation)
    if clash := [n for n in names if any(split_unit(c)[0] == n for c in columns)]:
        raise InputError(f"The column {clash[0]} has the name of a parameter of {name}; rename it.")
    equation = (for_the_life and law.for_the_life) or law.equation
    return equation.format(**filled), list(dict.fromkeys(names))
