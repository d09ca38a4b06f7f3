"""SENB and SENT test specimens in plane strain (constraint paper, Appendix A.1 to A.3)."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
from numpy.polynomial.polynomial import polyval

from workbench.arrays import Array, Values
from workbench.errors import RangeError
from workbench.solutions.base import MM_PER_M_ROOT, Finding, Range, Results, Rule, Solution
from workbench.solutions.conventions import epri_length, epri_load
from workbench.solutions.estimation import elastic_J, epri_J
from workbench.tables.datasets import load_table
from workbench.tables.interpolation import Grid, linear, logit

_GAMMA = 3.404 / np.sqrt(3)
# The paper quotes h1 at one point only, and for two of the specimens.
PUBLISHED_H1 = {"senb": 0.523, "sent-pin": 2.17}
PUBLISHED_A_W, PUBLISHED_N, PRINTED_SIGMA_Y = 0.25, 10, 300.0
_H1_A_W, _H1_LARGEST_N = Range("a/W", lambda a, W: a / W, 0.05, 0.8), 13
_SENB_BETA_HOLDS_TO = 0.6


def senb_f(x: Values) -> Array:
    """Eq. A.4; x is a/W here and below."""
    bracket = 1.99 - x * (1 - x) * (2.15 - 3.93 * x + 2.7 * x**2)
    return np.asarray(np.sqrt(x / (1 - x)) * bracket / ((1 + 2 * x) * (1 - x)))


def senb_limit(x: Values) -> Array:
    """P_L / (W B σ_y): Eq. A.1 and A.2 with a span of 4 W."""
    notch = np.where(x <= 0.18, 2 * (1.12 + 1.13 * x - 3.194 * x**2), 2.44)
    return np.asarray(notch / np.sqrt(3) * (1 - x) ** 2 / 4)


def pin_f(x: Values) -> Array:
    """Eq. A.10, without its stray W."""
    half = np.pi * x / 2
    sine, cosine = np.sin(half), np.cos(half)
    bracket = 0.752 + 2.02 * x + 0.37 * (1 - sine) ** 3
    return np.asarray(np.sqrt(np.sinc(x / 2) / cosine) * bracket / cosine)


def pin_limit(x: Values) -> Array:
    """Eq. A.7."""
    shallow = (1 + x * (-1 + x * (-1.232 + x))) / 1.702
    offset = 0.794 - (1 - x)
    deep = np.sqrt(offset**2 + 0.5876 * (1 - x) ** 2) - offset
    return np.asarray(_GAMMA * np.where(x <= 0.545, shallow, deep))


@cache
def _clamped_table() -> Grid:
    return Grid.from_table(load_table("sent_clamped_f"), {"a_W": linear}, "f")


def clamped_limit(x: Values) -> Array:
    """Eq. A.11."""
    return np.asarray(_GAMMA / 1.702 * (1 - x))


@cache
def _h1_table(name: str) -> Grid:
    table = load_table("specimen")
    return Grid.from_table(table[table.specimen == name], {"a_W": logit, "n": linear}, "h1")


@dataclass(frozen=True)
class Specimen:
    """The closed forms of one specimen, each a function of a/W."""

    name: str
    f: Callable[[Values], Array]
    limit: Callable[[Values], Array]
    beta_coefficients: tuple[float, ...]
    deepest_beta: float  # the a/W at which the polynomial for β_T ends
    deepest: float  # the a/W at which the solution ends

    def beta_T(self, x: Values) -> Array:
        return np.asarray(polyval(x, self.beta_coefficients))

    def beta_doubts(self, x: Values) -> list[Finding]:
        """Where the polynomial parts from the paper's own finite elements, and from ours."""
        text = (
            f"Past a/W = {_SENB_BETA_HOLDS_TO}, Eq. A.5 gives a lower β_T than finite elements: by "
            "0.05 at 0.7 and 0.12 at 0.8 (claim constraint.beta-T)."
        )
        return [Finding(x > _SENB_BETA_HOLDS_TO * (1 + 1e-9), text)] * (self.name == "senb")

    def K_factor(self, x: Values) -> Array:
        """K B √W / P."""
        return np.asarray(self.f(x) * (6 if self.name == "senb" else np.sqrt(np.pi * x)))

    def _h1(self, x: Values, n: Values, source: str) -> Values:
        if source == "computed":
            outside = _H1_A_W.excludes(x) | (n > _H1_LARGEST_N)
            return np.where(outside, np.nan, _h1_table(self.name)(x, n))
        if self.name not in PUBLISHED_H1 or not np.all(_is_published(x, n)):
            raise RangeError(
                "The paper gives h1 only for senb and sent-pin at a/W = 0.25 and n = 10; "
                "use source=computed."
            )
        return PUBLISHED_H1[self.name]

    def evaluate(
        self,
        *,
        a: Values,
        W: Values,
        B: Values,
        load: Values | None = None,
        E: Values | None = None,
        nu: Values = 0.3,
        sigma_y: Values | None = None,
        alpha: Values | None = None,
        n: Values | None = None,
        h1: Values | None = None,
        source: str = "computed",
    ) -> Results:
        """K, the limit load, T and the GE/EPRI J of a test specimen in plane strain.

        SENB (span 4 W): K = 6 P f / (B √W). SENT: K = P/(B W) √(π a) f. T = β_T σ_y P/P_L.
        J = K(a_eff)²/E′ + α σ_y ε_y c h1 (P/P_0)^(n+1), times a/W in the last term for SENT, with
        c = W − a and GE/EPRI's P_0. h1 is computed, for a/W 0.05 to 0.8 and n up to 13;
        source="published" takes the paper's one value instead.

        a, W, B in mm; load in N; E, sigma_y in MPa.
        Range: a/W up to 0.8; the clamped specimen up to 0.9, with T up to 0.55.

        >>> round(senb(a=1.669, W=10, B=5, sigma_y=300).limit_load)
        3665

        Gintalas and Ainsworth, "A Constraint Correction Method Based on Use of a Single Test
        Specimen".
        """
        x = a / W
        limit = self.limit(x) * W * B
        # Where T ends before K does it is left out; past the whole range it is extrapolated.
        no_T = (x > self.deepest_beta * (1 + 1e-9)) & (self.deepest_beta < self.deepest)
        findings = [Finding(no_T, f"T is left out: β_T ends at a/W = {self.deepest_beta}.")]
        results: Results = {"F": self.f(x), "beta_T": np.where(no_T, np.nan, self.beta_T(x))}
        results["findings"] = findings
        findings += self.beta_doubts(x)
        if sigma_y is not None:
            results["limit_load"] = limit * sigma_y
        if load is None:
            return results

        def K_at(depth: Values) -> Array:
            return np.asarray(load / (B * np.sqrt(W)) * self.K_factor(depth / W) / MM_PER_M_ROOT)

        results |= {"K": K_at(a), "T": results["beta_T"] * load / limit}
        if E is not None:
            results["J_elastic"] = elastic_J(results["K"], E, nu)
        if sigma_y is not None:
            results["Lr"] = load / (limit * sigma_y)
        if E is None or sigma_y is None or alpha is None or n is None:
            return results
        if h1 is None:
            h1, results["source"] = self._h1(x, n, source), source
        ratio = load / (epri_load(self.name, x) * sigma_y * W * B)
        length_h1, material = epri_length(self.name, x) * W * h1, (E, nu, sigma_y, alpha, n)
        epri = epri_J(results["K"], K_at, a, self.deepest * W, length_h1, ratio, material)
        untabulated = f"J is left out: h1 covers a/W {_H1_A_W.span} and n up to {_H1_LARGEST_N}."
        findings += [*epri.pop("findings"), Finding(np.isnan(h1), untabulated)]
        return results | epri | {"h1": h1}


def _is_published(x: Values, n: Values) -> Array:
    return np.asarray(np.isclose(x, PUBLISHED_A_W) & np.isclose(n, PUBLISHED_N))


SPECIMENS = {
    specimen.name: specimen
    for specimen in (
        Specimen("senb", senb_f, senb_limit, (-0.9893, 4.8784, -9.6956, 11.434, -5.9061), 0.8, 0.8),
        Specimen(
            "sent-pin", pin_f, pin_limit, (-0.5889, -0.0128, 0.5512, 4.651, -4.6703), 0.8, 0.8
        ),
        Specimen(
            "sent-clamped",
            lambda x: _clamped_table()(x),
            clamped_limit,
            (-0.5889, 0.1022, 1.588, -2.7591, 1.4230),
            0.55,
            0.9,
        ),
    )
}


def _solution(name: str, title: str) -> Solution:
    return Solution(
        SPECIMENS[name].evaluate,
        name=name,
        title=title,
        source="constraint",
        ranges=[Range("a/W", lambda a, W: a / W, 0, SPECIMENS[name].deepest)],
        rules=[Rule("the crack must be shallower than the width", lambda a, W: a < W)],
        loads=["load"],
        sizes=["a"],
        choices={"source": ["computed", "published"]},
        notes=[
            "K, the limit load and T are published; h1 is computed unless source=published.",
            *["The paper's one h1 is lower than ours: see the claim constraint.h1."]
            * (name in PUBLISHED_H1),
        ],
        tearing=lambda: 1.0,
    )


senb = _solution("senb", "Single edge notched bend specimen, span 4 W")
sent_pin = _solution("sent-pin", "Single edge notched tension specimen, pin-loaded, length 12 W")
sent_clamped = _solution(
    "sent-clamped", "Single edge notched tension specimen, clamped, length 5 W"
)


def printed_cases(as_printed: bool = False) -> pd.DataFrame:
    """The columns of Tables 1 to 8, one a row, each with the solution that it belongs to"""
    rows = pd.concat(
        load_table(f"constraint_{k}", as_printed=as_printed).assign(table=k) for k in range(1, 9)
    )
    rows = rows.fillna({"B": 5.0, "Lr": 1.0}).reset_index(drop=True)  # Table 1 has neither column
    kinds = {"SENB": "senb", "SENT(C)": "sent-clamped", "SENT(P)": "sent-pin"}
    kinds |= {"TWC": "pipe-twc", "FCC": "pipe-fcc"}
    rows["solution"] = rows.specimen.str.split(r"[- ]").str[0].map(kinds)
    three_d = (rows.table == 7) | ((rows.table == 8) & rows.specimen.str.endswith("-c"))
    return rows.assign(plane_strain=rows.solution.isin(SPECIMENS) & ~three_d)


def printed_beta_T() -> pd.DataFrame:
    """β_T = T / (L_r σ_y) from the plane strain finite-element values of Tables 1 to 8"""
    rows = printed_cases().query("plane_strain").drop_duplicates(["solution", "a_W"])
    rows = rows.assign(beta_T=rows["T"] / (rows.Lr * PRINTED_SIGMA_Y))
    return rows.sort_values(["solution", "a_W"])[["solution", "a_W", "beta_T"]].reset_index(
        drop=True
    )


DERIVED_TABLES = {"constraint_beta_T": printed_beta_T}
