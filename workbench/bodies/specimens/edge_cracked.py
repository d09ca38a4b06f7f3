"""SENB and SENT test specimens in plane strain (constraint paper, Appendix A.1 to A.3)."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from workbench.core import sketches
from workbench.core.arrays import Array, Values, absolute, choose, polynomial
from workbench.core.errors import RangeError
from workbench.core.findings import Finding, that_apply
from workbench.core.working import SILENT, Note
from workbench.datasets.interpolation import Grid, linear, logit
from workbench.datasets.manifest import joined, load_columns, load_table
from workbench.formulas.conventions import (
    epri_length,
    epri_load,
)
from workbench.formulas.j_estimates import add_epri_J, elastic_J
from workbench.model.body import (
    ALREADY_THROUGH,
    DEEPEST,
    LIGAMENT,
    LIMIT_LOAD,
    UNCRACKED,
    Body,
    Collapse,
    Evaluation,
    Reference,
    Section,
    first_collapse,
    one_point,
)
from workbench.model.loading import Loading
from workbench.model.material import Material
from workbench.model.ranges import Range, Rule
from workbench.model.solution import Curves, Solution

if TYPE_CHECKING:
    import pandas as pd

_GAMMA = 3.404 / np.sqrt(3)
# The paper quotes h1 at one point only, and for two of the specimens.
PUBLISHED_H1 = {"senb": 0.523, "sent-pin": 2.17}
PUBLISHED_A_W, PUBLISHED_N, PRINTED_SIGMA_Y = 0.25, 10, 300.0
_H1_A_W, _H1_LARGEST_N = Range("a/W", float, 0.05, 0.8), 13
_UNTABULATED = f"J is left out: h1 covers a/W {_H1_A_W.span} and n up to {_H1_LARGEST_N}."
_SENB_BETA_HOLDS_TO = 0.6
_WRITTEN_OUT = {
    "senb": [
        "x = a/W",
        "f = sqrt(x)*(1.99 - x*(1 - x)*(2.15 - 3.93*x + 2.7*x^2))/((1 + 2*x)*(1 - x)^1.5)",
    ],
    "sent-pin": [
        "x = a/W",
        "u = pi*x/2",
        "f = sqrt(tan(u)/u)*(0.752 + 2.02*x + 0.37*(1 - sin(u))^3)/cos(u)",
    ],
}
_RECIPES = {
    "senb": ["senb_beta_T"],
    "sent-pin": ["sent_beta_T"],
    "sent-clamped": ["sent_clamped_f", "sent_beta_T"],
}


def senb_f(x: Values) -> Values:
    """Eq. A.4; x is a/W here and below."""
    bracket = 1.99 - x * (1 - x) * (2.15 - 3.93 * x + 2.7 * x**2)
    return np.sqrt(x / (1 - x)) * bracket / ((1 + 2 * x) * (1 - x))


def senb_limit(x: Values) -> Values:
    """P_L / (W B σ_y): Eq. A.1 and A.2 with a span of 4 W."""
    notch = choose(x <= 0.18, 2 * (1.12 + 1.13 * x - 3.194 * x**2), 2.44)
    return notch / np.sqrt(3) * (1 - x) ** 2 / 4


def pin_f(x: Values) -> Values:
    """Eq. A.10, without its stray W."""
    half = np.pi * x / 2
    sine, cosine = np.sin(half), np.cos(half)
    bracket = 0.752 + 2.02 * x + 0.37 * (1 - sine) ** 3
    return np.sqrt(np.sinc(x / 2) / cosine) * bracket / cosine


def pin_limit(x: Values) -> Values:
    """Eq. A.7."""
    shallow = (1 + x * (-1 + x * (-1.232 + x))) / 1.702
    offset = 0.794 - (1 - x)
    deep = np.sqrt(offset**2 + 0.5876 * (1 - x) ** 2) - offset
    return _GAMMA * choose(x <= 0.545, shallow, deep)


@cache
def _clamped_table() -> Grid:
    return Grid.from_table(load_columns("sent_clamped_f"), {"a_W": linear}, "f")


def clamped_limit(x: Values) -> Values:
    """Eq. A.11."""
    return _GAMMA / 1.702 * (1 - x)


@cache
def _h1_table(name: str) -> Grid:
    return Grid.from_table(
        load_columns("specimen", specimen=name), {"a_W": logit, "n": linear}, "h1"
    )


@dataclass(frozen=True)
class Specimen:
    """The closed forms of one specimen, each a function of a/W."""

    name: str
    f: Callable[[Values], Values]
    limit: Callable[[Values], Values]
    beta_coefficients: tuple[float, ...]
    deepest_beta: float  # the a/W at which the polynomial for β_T ends
    length: float  # over W
    deepest: float  # the a/W at which the solution ends

    def beta_T(self, x: Values) -> Values:
        return polynomial(x, self.beta_coefficients)

    def beta_cautions(self, x: Values) -> list[Finding]:
        """Where the polynomial parts from the paper's own finite elements, and from ours."""
        text = (
            f"Past a/W = {_SENB_BETA_HOLDS_TO}, Eq. A.5 gives a lower β_T than finite elements: by "
            "0.05 at 0.7 and 0.12 at 0.8 (claim constraint.beta-T)."
        )
        return [Finding(x > _SENB_BETA_HOLDS_TO * (1 + 1e-9), text)] * (self.name == "senb")

    def K_factor(self, x: Values) -> Values:
        """K B √W / P."""
        return self.f(x) * (6 if self.name == "senb" else np.sqrt(np.pi * x))

    def h1(self, x: Values, n: Values, source: str) -> Values:
        if source == "computed":
            outside = _H1_A_W.excludes(x) | (n > _H1_LARGEST_N)
            return choose(outside, np.nan, _h1_table(self.name)(x, n))
        if self.name not in PUBLISHED_H1 or not np.all(_is_published(x, n)):
            raise RangeError(
                "The paper gives h1 only for senb and sent-pin at a/W = 0.25 and n = 10; "
                "use source=computed."
            )
        return PUBLISHED_H1[self.name]


@dataclass(frozen=True, kw_only=True)
class EdgeCracked(Body):
    """K, the limit load, T and the GE/EPRI J of a test specimen in plane strain.

    SENB (span 4 W): K = 6 P f / (B √W). SENT: K = P/(B W) √(π a) f. T = β_T σ_y P/P_L.
    J = K(a_eff)²/E′ + α σ_y ε_y c h1 (P/P_0)^(n+1), times a/W in the last term for SENT, with
    c = W − a. GE/EPRI's P_0/(σ_y B) is 0.364 c²/W for SENB, 1.455 (√(c² + a²) − a) for a pinned
    SENT and 2 c/√3 for a clamped one. h1 is computed, for a/W 0.05 to 0.8 and n up to 13;
    source="published" takes the paper's one value instead.

    a, W, B in mm; load in N; E, sigma_y in MPa.
    Range: a/W up to 0.8; the clamped specimen up to 0.9, with T up to 0.55.

    >>> from workbench import senb
    >>> round(senb(a=1.669, W=10, B=5, sigma_y=300).limit_load)
    3665

    Gintalas and Ainsworth, "A Constraint Correction Method Based on Use of a Single Test
    Specimen".
    """

    a: Values
    W: Values
    B: Values
    h1: Values | None = None
    source: str = "computed"

    FORMS: ClassVar[Specimen]
    SIZES = ("a",)
    RULES = (Rule("the crack must be shallower than the width", ["a", "W"], lambda b: b.a < b.W),)
    WALL = "W"
    TIPS = (DEEPEST,)
    TEARS = True
    TAKES_WALL_STRESS = False

    @property
    def depth(self) -> Values:
        return self.a

    @property
    def front_length(self) -> Values:
        return self.B

    def _K(self, force: Values, depth: Values) -> Values:
        return force / (self.B * np.sqrt(1000 * self.W)) * self.FORMS.K_factor(depth / self.W)

    def K(self, loading: Loading, note: Note = SILENT) -> Array:
        note.look_up("f", "the appendix", self.FORMS.f(self.a / self.W))
        bent = self.FORMS.name == "senb"
        formula = "6*load*f/(B*sqrt(1000*W))" if bent else "load/(B*W)*sqrt(π*a/1000)*f"
        return one_point(note.step("K", formula, self._K(loading.force, self.a), "MPa√m"))

    @property
    def cracked_face(self) -> None:
        return None

    @property
    def section(self) -> Section:
        return Section(self.W * self.B, self.W**2 * self.B / 6)

    def collapses(self, loading: Loading, note: Note = SILENT) -> list[Collapse]:
        nominal, limit = absolute(loading.force) / (self.W * self.B), self.FORMS.limit
        f_L = note.look_up("f_L", "the appendix's P_L/(W B σ_y)", limit(self.a / self.W))
        f_0 = note.look_up("f_0", "the same with no crack", limit(0.0))
        return [
            Collapse(
                LIGAMENT,
                note.step("σ_limit", "abs(load)/(W*B*f_L)", nominal / f_L, "MPa"),
                LIMIT_LOAD,
            ),
            Collapse(
                UNCRACKED, note.step("σ_uncracked", "abs(load)/(W*B*f_0)", nominal / f_0, "MPa")
            ),
        ]

    def reference(self, loading: Loading, note: Note = SILENT) -> Reference:
        return first_collapse(self, loading, note)

    @cached_property
    def _of_geometry(self) -> tuple[Values, Values, Values, Values, list[Finding]]:
        """F, β_T, the limit load over σ_y, the K of a unit load, and what must be said of them."""
        forms, x = self.FORMS, self.a / self.W
        # Where T ends before K does it is left out; past the whole range it is extrapolated.
        no_T = (x > forms.deepest_beta * (1 + 1e-9)) & (forms.deepest_beta < forms.deepest)
        left_out = Finding(no_T, f"T is left out: β_T ends at a/W = {forms.deepest_beta}.")
        beta_T, said = choose(no_T, np.nan, forms.beta_T(x)), [left_out, *forms.beta_cautions(x)]
        limit = forms.limit(x) * self.W * self.B
        return forms.f(x), beta_T, limit, self._K(1.0, self.a), that_apply(said)

    def evaluate(self, loading: Loading | None, material: Material) -> Evaluation:
        forms, x, hardening = self.FORMS, self.a / self.W, material.hardening
        F, beta_T, limit, unit_K, said = self._of_geometry
        found = Evaluation({"F": F, "beta_T": beta_T}, findings=list(said))
        if material.sigma_y is not None:
            found.add(limit_load=limit * material.sigma_y)
        if loading is None:
            return found
        force = loading.force
        found.add(K=(K := force * unit_K), T=beta_T * force / limit)
        if material.E is not None:
            found.add(J_elastic=elastic_J(K, material.E, material.nu))
        if material.sigma_y is not None:
            found.add(Lr=absolute(force) / (limit * material.sigma_y))
        if hardening is None:
            return found
        if (h1 := self.h1) is None:
            h1, found.labels["source"] = forms.h1(x, hardening.n, self.source), self.source
        ratio = force / (epri_load(forms.name, x) * hardening.sigma_y * self.W * self.B)
        length_h1, largest = epri_length(forms.name, x) * self.W * h1, forms.deepest * self.W
        add_epri_J(found, lambda a: self._K(force, a), self.a, largest, length_h1, ratio, hardening)
        found.add(h1=h1)
        found.warn(np.isnan(h1), _UNTABULATED)
        return found

    def after_ligament_fails(self, loading: Loading) -> str:
        return ALREADY_THROUGH

    def sketch(self) -> list[sketches.View]:
        a, W, B = map(sketches.number, (self.a, self.W, self.B))
        return [
            sketches.specimen_side(
                a, W, B, min(self.FORMS.length, 6) * W, self.FORMS.name == "senb"
            )
        ]


def _is_published(x: Values, n: Values) -> Array:
    return np.asarray(np.isclose(x, PUBLISHED_A_W) & np.isclose(n, PUBLISHED_N))


SPECIMENS = {
    specimen.name: specimen
    for specimen in (
        Specimen(
            "senb", senb_f, senb_limit, (-0.9893, 4.8784, -9.6956, 11.434, -5.9061), 0.8, 4, 0.8
        ),
        Specimen(
            "sent-pin", pin_f, pin_limit, (-0.5889, -0.0128, 0.5512, 4.651, -4.6703), 0.8, 12, 0.8
        ),
        Specimen(
            "sent-clamped",
            lambda x: _clamped_table()(x),
            clamped_limit,
            (-0.5889, 0.1022, 1.588, -2.7591, 1.4230),
            0.55,
            5,
            0.9,
        ),
    )
}


def _depths(name: str) -> tuple[Range]:
    return (Range("a/W", lambda b: b.a / b.W, 0, SPECIMENS[name].deepest, rises_with="a"),)


class Senb(EdgeCracked):
    __doc__, FORMS, RANGES = EdgeCracked.__doc__, SPECIMENS["senb"], _depths("senb")


class SentPin(EdgeCracked):
    __doc__, FORMS, RANGES = EdgeCracked.__doc__, SPECIMENS["sent-pin"], _depths("sent-pin")


class SentClamped(EdgeCracked):
    __doc__, FORMS, RANGES = EdgeCracked.__doc__, SPECIMENS["sent-clamped"], _depths("sent-clamped")


def _solution(body: type[EdgeCracked], title: str) -> Solution:
    name = body.FORMS.name
    return Solution(
        body,
        name=name,
        title=title,
        source="constraint",
        loads=["load"],
        formula=r"K = \frac{6P}{B\sqrt{W}}\;f"
        if name == "senb"
        else r"K = \frac{P}{BW}\sqrt{\pi a}\;f",
        written_out=_WRITTEN_OUT.get(name, ()),
        curves=[
            Curves(
                title,
                symbol,
                result,
                ("a/W", 0.01, end),
                lambda x, _: {"a": 20 * x, "W": 20, "B": 10},
            )
            for symbol, title, result, end in (
                ("f", "the factor of K", "F", body.FORMS.deepest),
                ("β_T", "the T-stress over L_r σ_y", "beta_T", body.FORMS.deepest_beta),
            )
        ],
        recipes=_RECIPES[name],
        example={"a": 8, "W": 20, "B": 10, "load": 4e3 if name == "senb" else 2e4},
        choices={"source": ["computed", "published"]},
        allows_bare=True,
        tables=["specimen", *["sent_clamped_f"] * (name == "sent-clamped")],
        notes=[
            "K, the limit load and T are published; h1 is computed unless source=published.",
            *["The paper's one h1 is lower than ours."] * (name in PUBLISHED_H1),
        ],
    )


senb = _solution(Senb, "Single edge notched bend specimen, span 4 W")
sent_pin = _solution(SentPin, "Single edge notched tension specimen, pin-loaded, length 12 W")
sent_clamped = _solution(SentClamped, "Single edge notched tension specimen, clamped, length 5 W")


def printed_cases(as_printed: bool = False) -> "pd.DataFrame":
    """The columns of Tables 1 to 8, one a row, each with the solution that it belongs to"""
    rows = joined(
        load_table(f"constraint_{k}", as_printed=as_printed).assign(table=k) for k in range(1, 9)
    )
    rows = rows.fillna({"B": 5.0, "Lr": 1.0}).reset_index(drop=True)  # Table 1 has neither column
    kinds = {"SENB": "senb", "SENT(C)": "sent-clamped", "SENT(P)": "sent-pin"}
    kinds |= {"TWC": "pipe-twc", "FCC": "pipe-fcc"}
    rows["solution"] = rows.specimen.str.split(r"[- ]").str[0].map(kinds)
    three_d = (rows.table == 7) | ((rows.table == 8) & rows.specimen.str.endswith("-c"))
    return rows.assign(plane_strain=rows.solution.isin(SPECIMENS) & ~three_d)


def printed_beta_T() -> "pd.DataFrame":
    """β_T = T / (L_r σ_y) from the plane strain finite-element values of Tables 1 to 8"""
    rows = printed_cases().query("plane_strain").drop_duplicates(["solution", "a_W"])
    rows = rows.assign(beta_T=rows["T"] / (rows.Lr * PRINTED_SIGMA_Y))
    return rows.sort_values(["solution", "a_W"])[["solution", "a_W", "beta_T"]].reset_index(
        drop=True
    )


DERIVED_TABLES = {"constraint_beta_T": printed_beta_T}
