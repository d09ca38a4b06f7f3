"""A fitted formula as Python, as a spreadsheet formula and as LaTeX."""

import keyword
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import replace

from workbench.core.names import printable, shorten
from workbench.fitting.expression import CHOOSERS, Node, apply, number

_BINDING = {"+": 1, "-": 1, "*": 2, "/": 2, "neg": 2, "^": 4}
_GREEK = "alpha beta gamma delta epsilon eta theta lambda mu nu xi rho sigma tau phi psi omega"
_LATEX_SIGNS = {"\\": r"\backslash ", "^": r"\hat{}", "~": r"\sim ", " ": r"\ ", "`": "'"}
_LATEX_SIGNS |= {"<": r"\lt ", ">": r"\gt ", "&": "+", "$": "S", **{c: "\\" + c for c in "{}#%_"}}
# Where Python raises and the fit's own arithmetic gives an infinity, which may cancel further out.
MAY_RAISE = {
    "/": "limit(lambda a, b: a / b, {}, {})",
    "^": "limit(pow, {}, {})",
    "exp": "limit(math.exp, {})",
    "cosh": "limit(math.cosh, {})",
}
_LIMIT = """
    def limit(operation, *values):
        try:
            return operation(*values)
        except (ZeroDivisionError, OverflowError):
            return -math.inf if len(values) == 2 and values[0] < 0 else math.inf
"""


def with_values(node: Node, values: Mapping[str, float]) -> Node:
    """Numbers in place of the parameters, with "+ −x" turned into "− x"."""
    if node.kind == "parameter":
        value = values[node.name]
        return number(value) if value >= 0 else apply("neg", number(-value))
    children = tuple(with_values(child, values) for child in node.children)
    if node.kind in "*/" and children[0].kind == "neg":
        return apply("neg", apply(node.kind, children[0].children[0], children[1]))
    if node.kind in "+-" and children[1].kind == "neg":
        return apply("-" if node.kind == "+" else "+", children[0], children[1].children[0])
    return replace(node, children=children)


def _digits(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


def _needs_brackets(parent: Node, place: int) -> bool:
    child = parent.children[place]
    inner, outer = _BINDING.get(child.kind, 9), _BINDING[parent.kind]
    if parent.kind == "neg":
        return inner < outer or child.kind == "neg"
    # A right operand of equal binding keeps its brackets, and so the order of the arithmetic.
    return (
        inner < outer
        or (inner == outer and (place == 1 or parent.kind == "^"))
        or (child.kind == "neg" and place == 1)
    )


def _infix(
    node: Node, columns: Mapping[str, str], spreadsheet: bool, at_limits: bool = False
) -> str:
    if node.kind == "column":
        return columns[node.name]
    if node.kind == "number":
        return ("PI()" if spreadsheet else "math.pi") if node.name else _digits(node.value)
    parts = [_infix(child, columns, spreadsheet, at_limits) for child in node.children]
    if at_limits and node.kind in MAY_RAISE:
        return MAY_RAISE[node.kind].format(*parts)
    if node.kind in CHOOSERS:
        return (
            f"{node.kind.upper()}({','.join(parts)})"
            if spreadsheet
            else f"{node.kind}({', '.join(parts)})"
        )
    if node.kind not in _BINDING:
        in_sheet = "LN" if node.kind == "log" else node.kind.upper()
        in_python = "abs" if node.kind == "abs" else f"math.{node.kind}"
        return f"{in_sheet if spreadsheet else in_python}({parts[0]})"
    parts = [f"({part})" if _needs_brackets(node, i) else part for i, part in enumerate(parts)]
    if node.kind == "neg":
        # Spreadsheets read -x^2 as (-x)^2.
        exposed = spreadsheet and "^" in parts[0]
        return f"-({parts[0]})" if exposed else f"-{parts[0]}"
    if spreadsheet:
        return node.kind.join(parts)
    return {"^": "**", "+": " + ", "-": " - "}.get(node.kind, node.kind).join(parts)


def identifiers(
    names: Sequence[str],
    reserved: Sequence[str] = ("math", "abs", "min", "max", "ValueError", "limit"),
    ascii_only: bool = False,
) -> list[str]:
    """A distinct Python name for each name."""
    taken = list(reserved)
    for name in names:
        if ascii_only:
            name = "".join(
                c if c.isascii() else f"_{unicodedata.name(c, 'x').split()[-1].lower()}_"
                for c in name
            )
        word = "".join(
            c if f"x{c}".isidentifier() else "_" for c in unicodedata.normalize("NFKC", name)
        )
        word = re.sub("_+", "_", word).strip("_")
        word = word if word.isidentifier() else f"x{word}"
        while keyword.iskeyword(word) or word in taken:
            word += "_"
        taken.append(word)
    return taken[len(reserved) :]


def as_python(
    node: Node, response: str, ranges: Mapping[str, Sequence[float]], summary: str, at_limits: bool
) -> str:
    """A function of scalars that refuses to extrapolate.

    `at_limits` says that a part of the formula is infinite somewhere that the whole is not.
    """
    *arguments, function = identifiers([*ranges, response])
    lines = [
        "import math",
        "",
        "",
        f"def {function}({', '.join(arguments)}):",
        f'    """{summary}"""',
    ]
    for argument, (low, high) in zip(arguments, ranges.values(), strict=True):
        lines += [
            f"    if not {_digits(low)} <= {argument} <= {_digits(high)}:",
            f'        raise ValueError("{argument} is outside the fitted range, '
            f'{low:g} to {high:g}")',
        ]
    body = _infix(node, dict(zip(ranges, arguments, strict=True)), False, at_limits)
    return "\n".join([*lines, *[_LIMIT] * at_limits, f"    return {body}", ""])


def spreadsheet_cells(variables: Sequence[str]) -> dict[str, str]:
    """The cell of each variable: A2, B2 and so on."""
    letters = [chr(64 + i // 26) * (i >= 26) + chr(65 + i % 26) for i in range(len(variables))]
    return {name: f"{letter}2" for name, letter in zip(variables, letters, strict=True)}


def as_spreadsheet(
    node: Node, ranges: Mapping[str, Sequence[float]], days: Mapping[str, str]
) -> str:
    """A formula that gives #N/A outside the fitted range. `days` says how its dates count."""
    cells = spreadsheet_cells(list(ranges))
    inside = [
        f"{cells[n]}>={_digits(low)},{cells[n]}<={_digits(high)}"
        for n, (low, high) in ranges.items()
    ]
    # A comparison that is always true, so that the formula itself says what each cell must hold.
    legend = ", ".join(
        f"{cell} is {shorten(name, 40)}" + (f" in {days[name]}" if name in days else "")
        for name, cell in cells.items()
    )
    legend = printable(legend[:250]).replace('"', "'").replace("\\", "/")
    inside = [f'"{legend}">""', *inside] if inside else []
    body = _infix(node, cells, spreadsheet=True)
    return f"=IF(AND({','.join(inside)}),{body},NA())" if inside else f"={body}"


def latex_name(name: str) -> str:
    if name in _GREEK.split():
        return f"\\{name} "
    if found := re.fullmatch(r"([A-Za-z])_?(\d+)", name):
        return f"{found[1]}_{{{found[2]}}}"
    plain = "".join(_LATEX_SIGNS.get(character, character) for character in " ".join(name.split()))
    return plain if len(name) == 1 and name.isalpha() else rf"\mathrm{{{plain}}}"


def latex_number(value: float, digits: int | None = None) -> str:
    mantissa, _, exponent = (f"{value:.{digits}g}" if digits else _digits(value)).partition("e")
    return mantissa + (rf"\times 10^{{{int(exponent)}}}" if exponent else "")


def as_latex(node: Node, symbols: Mapping[str, str] | None = None) -> str:
    """`symbols` gives the LaTeX of some names."""
    if node.kind in ("column", "parameter"):
        return (symbols or {}).get(node.name) or latex_name(node.name)
    if node.kind == "number":
        return r"\pi " if node.name else latex_number(node.value)
    parts = [as_latex(child, symbols) for child in node.children]
    if node.kind == "/":
        return rf"\frac{{{parts[0]}}}{{{parts[1]}}}"
    if node.kind == "sqrt":
        return rf"\sqrt{{{parts[0]}}}"
    if node.kind == "abs":
        return rf"\left|{parts[0]}\right|"
    if node.kind not in _BINDING:
        name = {
            "log": "ln",
            "log10": "log_{10}",
            "asin": "arcsin",
            "acos": "arccos",
            "atan": "arctan",
        }
        return rf"\{name.get(node.kind, node.kind)}\left({', '.join(parts)}\right)"
    if node.kind == "^":
        simple = not node.children[0].children and "\\times" not in parts[0]
        return (parts[0] if simple else rf"\left({parts[0]}\right)") + f"^{{{parts[1]}}}"
    parts = [
        rf"\left({part}\right)"
        if _needs_brackets(node, i) and node.children[i].kind != "/"
        else part
        for i, part in enumerate(parts)
    ]
    if node.kind == "*":
        return (r" \cdot " if parts[1][0].isdigit() else r"\,").join(parts)
    return f"-{parts[0]}" if node.kind == "neg" else f" {node.kind} ".join(parts)
