"""A column's heading as its words and its unit, wherever the unit stands."""

import re
from collections.abc import Collection

from workbench.core.trade import input_headed
from workbench.core.units import fits, is_unit
from workbench.model.glossary import INPUTS
from workbench.reading.table import Table, split_unit

_PER_CENT = re.compile(
    r"(?i)(?:%|(?<![a-z])(?:pct|per ?cent)(?![a-z]))(?:[ _]*(?:of )?(?:n?wt|wall|t)\b)?"
)


def _last_unit(heading: str) -> tuple[str, str]:
    """As in depth_in, "Depth in mm" or "Stress / MPa"; the longest ending that is a unit."""
    if marked := re.fullmatch(r"""(.*?\w)\s*(["″”]|''|['′’])""", heading[:100]):
        return marked[1], "ft" if marked[2] in "'′’" else "in"
    joined = re.fullmatch(
        r"(?i)([\w ]+?)(in(?:ch|ches)?|mm|mils|psig?|ksi|mpa|barg?)", heading[:100]
    )
    if joined and input_headed(joined[1]) and not input_headed(heading):  # as in LengthIn
        return joined[1].strip(" _"), joined[2]
    for gap in re.finditer(r"\s+in\s+|\s*[/:-]\s*|[\s_]+", heading[:100]):
        ending = heading[gap.end() :].strip("()[] ").replace("_", "*")
        if gap.start() and is_unit(ending):
            return heading[: gap.start()], ending
    return heading, ""


def words_and_unit(table: Table, heading: str) -> tuple[str, str]:
    """The unit of the cells or of a row of units comes before that of the heading.

    >>> table = Table(None)
    >>> [words_and_unit(table, each) for each in ("depth_in", "% Depth", "Depth in mm", "Load")]
    [('depth', 'in'), ('Depth', '%'), ('Depth', 'mm'), ('Load', '')]
    """
    words, unit = split_unit(heading)
    if not unit and (rest := _PER_CENT.sub("", words)) != words:
        words, unit = rest.strip(" _-,") or words.strip("% "), "%"
    elif not unit:
        words, unit = _last_unit(words)
    return words, table.units.get(heading) or unit


def unit_in(heading: str, target: str) -> str:
    """A unit of this kind anywhere in a heading. Amid other words, "in" is only a word."""
    bracketed = re.findall(r"[(\[]([^()\[\]]*)[)\]]", heading[:300])
    words = [word for word in re.split(r"[\s_,()\[\]]+", heading[:300])[1:] if word.lower() != "in"]
    return next((each for each in [*bracketed, *words] if is_unit(each) and fits(each, target)), "")


def load_named(words: str, unit: str, loads: Collection[str]) -> str:
    """The one load that some words name, or that a gauge's unit means; or none."""
    fitting = [k for k in loads if not unit or fits(unit, INPUTS[k].unit)]
    named = [k for k in fitting if re.search(rf"(?<![a-z]){k.lower()}(?![a-z\d])", words.lower())]
    if not named and re.search("(?i)^(psig|bar)", unit):
        named = [k for k in fitting if k == "pressure"]
    return found[0] if len(found := named or fitting) == 1 else ""
