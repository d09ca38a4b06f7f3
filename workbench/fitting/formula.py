"""Parsing 'y ~ a + b*x^c' against a list of what is allowed. Nothing is run as Python."""

import math
import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import partial, reduce

from workbench.core.errors import InputError
from workbench.core.names import nearest, shorten, unknown
from workbench.fitting.expression import CHOOSERS, FUNCTIONS, Node, apply, evaluate, number
from workbench.reading.table import matching_columns, split_unit

MAX_LENGTH = 4000
MAX_NESTING = 30
MAX_PARAMETERS = 100
_MAX_DEPTH = 200  # of the tree, in which each term of a sum is one level
_MAX_NODES = 5000
_SYNONYMS = {"ln": "log", "arcsin": "asin", "arccos": "acos", "arctan": "atan"}
_SIGNS = str.maketrans({"−": "-", "×": "*", "·": "*"})
_NAME = r"[^\W\d²³][^\W²³]*"
_TOKEN = (
    r"`(?P<quoted>(?:[^`]|``)+)`"
    r"|(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?)"
    rf"|(?P<name>{_NAME})"
    r"|(?P<sign>\*\*|[-+*/^(),~=−×·²³])"
)
_COMMA = "; decimals follow a point, and only min and max take several values"
Token = tuple[str, str]


@dataclass(frozen=True)
class Formula:
    """The left side holds columns only; the right side, columns and parameters."""

    text: str
    left: Node
    right: Node
    notes: Sequence[str] = ()

    @property
    def parameters(self) -> list[str]:
        return self.right.names("parameter")

    @property
    def response(self) -> str:
        """The column that is fitted: the first on the left that is not also on the right."""
        on_left = self.left.names("column")
        return next((c for c in on_left if c not in self.right.names("column")), on_left[0])

    @property
    def variables(self) -> list[str]:
        used = self.right.names("column") + self.left.names("column")
        return [column for column in dict.fromkeys(used) if column != self.response]


def quote(column: str) -> str:
    """A column's name as a formula spells it."""
    return column if re.fullmatch(_NAME, column) else "`" + column.replace("`", "``") + "`"


def _tokens(text: str, columns: Sequence[str]) -> list[Token]:
    # A heading such as "wall thickness" or "a/t" needs no quotes, unless it reads as a formula
    # of other columns.
    spellings = {name for column in columns for name in (column, split_unit(column)[0])}
    whole = [
        re.escape(name)
        for name in sorted(spellings, key=len, reverse=True)
        if re.match(_NAME, name) and not set(re.findall(_NAME, name)) <= spellings and name in text
    ]
    heading = rf"(?P<heading>{'|'.join(whole)})(?!\w)|" if whole else ""
    pattern, found, position = re.compile(rf"\s*(?:{heading}{_TOKEN})"), list[Token](), 0
    while position < len(text):
        match = pattern.match(text, position)
        if match is None or match.lastgroup is None:
            rest = text[position:].strip()
            raise InputError(
                f"The formula cannot hold '{rest[0]}' (at '{shorten(rest, 20)}'). A column with "
                "such a name goes in `backticks`."
            )
        if (
            match[0] == ","
            and text[position + 1 :][:1].isdigit()
            and found[-1:]
            and found[-1][1].isdigit()
        ):
            raise InputError(
                "A comma between two digits may be a decimal one. Write a point for that, and else "
                "a space after the comma."
            )
        kind, word, position = match.lastgroup, match[match.lastgroup], match.end()
        if kind == "name" and word.startswith("__") and word not in spellings:
            raise InputError(f"The name '{shorten(word)}' is not allowed in a formula.")
        if kind in ("quoted", "heading"):
            found.append(("quoted", word.replace("``", "`")))
        elif word in ("²", "³"):
            found += [("sign", "^"), ("number", "2" if word == "²" else "3")]
        else:
            found.append((kind, word.translate(_SIGNS).replace("**", "^")))
    return found


class _Parser:
    """Recursive descent: sums of products of signed powers."""

    def __init__(self, tokens: list[Token], names: "_Names", left_side: bool) -> None:
        self.tokens, self.names, self.left_side = [("end", ""), *tokens[::-1]], names, left_side
        self.nesting = 0

    def take(self, *signs: str) -> str:
        kind, word = self.tokens[-1]
        return self.tokens.pop()[1] if kind == "sign" and word in signs else ""

    def whole(self) -> Node:
        node = self.sum()
        if (left_over := self.tokens[-1])[0] != "end":
            advice = {")": "", ",": _COMMA}.get(left_over[1], "; write * for a product")
            raise InputError(f"The formula has an unexpected '{shorten(left_over[1])}'{advice}.")
        return node

    def sum(self) -> Node:
        node = self.product()
        while sign := self.take("+", "-"):
            node = apply(sign, node, self.product())
        return node

    def product(self) -> Node:
        node = self.signed()
        while sign := self.take("*", "/"):
            node = apply(sign, node, self.signed())
        return node

    def signed(self) -> Node:
        self.nesting += 1
        if self.nesting > MAX_NESTING:
            raise InputError(f"The formula nests deeper than the limit of {MAX_NESTING} levels.")
        if sign := self.take("+", "-"):
            node = self.signed() if sign == "+" else apply("neg", self.signed())
        else:
            node = self.atom()
            if self.take("^"):
                node = apply("^", node, self.signed())
        self.nesting -= 1
        return node

    def bracketed(self) -> Node:
        node = self.sum()
        if not self.take(")"):
            advice = _COMMA * bool(self.take(","))
            raise InputError(
                f"The formula has a '(' that is not closed where it should be{advice}."
            )
        return node

    def chosen(self, function: str) -> Node:
        """The least or the greatest of several values."""
        values = [self.sum()]
        while self.take(","):
            values.append(self.sum())
        if len(values) < 2 or not self.take(")"):
            raise InputError(f"Write {function} with two or more values, as in {function}(a, b*x).")
        return reduce(partial(apply, function), values)

    def atom(self) -> Node:
        if self.take("("):
            return self.bracketed()
        kind, word = self.tokens.pop()
        if kind == "number":
            return number(float(word))
        if kind == "name" and self.take("("):
            function = _SYNONYMS.get(word.lower(), word.lower())
            if function in CHOOSERS:
                return self.chosen(function)
            if function not in FUNCTIONS:
                raise unknown("function", word, [*FUNCTIONS, *CHOOSERS], "For a product, write *.")
            return apply(function, self.bracketed())
        if kind in ("name", "quoted"):
            return self.names.meaning(word, must_be_column=kind == "quoted" or self.left_side)
        found = f"'{word}'" if word else "nothing"
        raise InputError(f"The formula has {found} where a number, a name or '(' should be.")


class _Names:
    """Which names are columns and which are parameters."""

    def __init__(
        self, columns: Sequence[str], parameters: Collection[str], words: list[str]
    ) -> None:
        self.columns, self.parameters = columns, parameters
        self.defined: dict[str, Node] = {}
        self.notes: list[str] = []
        self._exact = {c for word in words for c in matching_columns(word, columns, any_case=False)}

    def meaning(self, word: str, must_be_column: bool) -> Node:
        if word in self.defined:
            return self.defined[word]
        found = matching_columns(word, self.columns, any_case=False)
        if not found and word not in self.parameters:
            # Beside a column `A`, the parameter `a` stays a parameter, unless the whole header
            # is in another case than the formula.
            if must_be_column or len(word) > 1 or not self._exact:
                found = matching_columns(word, self.columns)
                found = found if must_be_column else [c for c in found if c not in self._exact]
            if len(found) == 1:
                self.notes.append(f"'{word}' in the formula was taken as the column '{found[0]}'.")
        if len(found) > 1:
            raise InputError(f"'{shorten(word)}' could mean any of the columns {', '.join(found)}.")
        if found:
            return Node("column", name=found[0])
        if word in ("pi", "π") and word not in self.parameters:
            return Node("number", name="pi", value=math.pi)
        if must_be_column:
            raise unknown("column", word, self.columns)
        near = (
            nearest(word, set(self.columns) - self._exact, cutoff=0.75) if len(word) > 2 else None
        )
        if near and word not in self.parameters:
            self.notes.append(
                f"'{word}' was taken as a parameter; did you mean the column '{near}'?"
            )
        return Node("parameter", name=word)


def _check_size(tree: Node) -> None:
    level, depth, count = [tree], 0, 0
    while level:
        depth, count = depth + 1, count + len(level)
        if depth > _MAX_DEPTH or count > _MAX_NODES:
            raise InputError(
                f"The formula has more than the limit of {_MAX_DEPTH} chained operations."
            )
        level = [child for node in level for child in node.children]
    _is_constant(tree)


def _is_constant(node: Node) -> bool:
    constant = all([*map(_is_constant, node.children)]) and node.kind not in ("column", "parameter")
    if constant and not math.isfinite(evaluate(node, {}, {})):
        raise InputError("A constant in the formula is too large, or is not a real number.")
    return constant


def parse(
    text: str,
    columns: Sequence[str],
    parameters: Collection[str] = (),
    definitions: Mapping[str, str] | None = None,
) -> Formula:
    """Columns are variables and other names are parameters.

    `parameters` are known to be such; `definitions` are abbreviations, each may use the earlier.

    >>> parse("log(k) ~ a + b*x^c", ["x", "k"]).parameters
    ['a', 'b', 'c']
    """
    sources = {"": text, **(definitions or {})}
    if sum(map(len, sources.values())) > MAX_LENGTH:
        raise InputError(f"The formula is longer than the limit of {MAX_LENGTH} characters.")
    tokens = {
        k: _tokens(unicodedata.normalize("NFC", v).strip(), columns) for k, v in sources.items()
    }
    words = [word for part in tokens.values() for kind, word in part if kind in ("name", "quoted")]
    names, model = _Names(columns, parameters, words), tokens.pop("")
    for name, part in tokens.items():
        names.defined[name] = _Parser(part, names, left_side=False).whole()
        _check_size(names.defined[name])
    splits = [i for i, token in enumerate(model) if token in (("sign", "~"), ("sign", "="))]
    if len(splits) != 1:
        raise InputError("A model needs one ~ between its two sides, as in 'y ~ a + b*x'.")
    left = _Parser(model[: splits[0]], names, left_side=True).whole()
    right = _Parser(model[splits[0] + 1 :], names, left_side=False).whole()
    _check_size(left)
    _check_size(right)
    formula = Formula(text.strip(), left, right, list(dict.fromkeys(names.notes)))
    if not left.names("column") or left.names("parameter"):
        raise InputError("The left side of the model must hold a column, and no parameter.")
    if formula.response in right.names("column"):
        raise InputError(f"The column '{shorten(formula.response)}' is on both sides of the model.")
    if not formula.parameters:
        raise InputError("The model has no parameter to fit: every name in it is a column.")
    if len(formula.parameters) > MAX_PARAMETERS:
        raise InputError(f"The model has more than the limit of {MAX_PARAMETERS} parameters.")
    return formula


def parse_expression(text: str, variables: Sequence[str]) -> Node:
    """A formula of these variables alone, with nothing to fit."""
    if len(text) > MAX_LENGTH:
        raise InputError(f"The formula is longer than the limit of {MAX_LENGTH} characters.")
    tokens = _tokens(unicodedata.normalize("NFC", text).strip(), variables)
    for (kind, word), after in zip(tokens, [*tokens[1:], ("", "")], strict=True):
        if kind in ("name", "quoted") and word not in (*variables, "pi", "π") and after[1] != "(":
            raise unknown("variable", word, variables, "Write constants as numbers.")
    tree = _Parser(tokens, _Names(variables, (), []), left_side=True).whole()
    _check_size(tree)
    return tree
