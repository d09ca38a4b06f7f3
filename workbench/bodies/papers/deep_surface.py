"""Inside semi-elliptical crack that is at least as deep as it is half long (a/ℓ ≥ 0.5)."""

from dataclasses import dataclass, replace
from functools import cache, partial, reduce
from typing import TYPE_CHECKING, Any

import numpy as np

from workbench.bodies.pipes.pipe_surface import PipeSurface
from workbench.core import sketches
from workbench.core.arrays import Array, Values, anywhere, choose
from workbench.core.errors import RangeError
from workbench.core.findings import Finding
from workbench.core.working import SILENT, Note
from workbench.datasets.interpolation import Grid, linear
from workbench.datasets.manifest import load_table
from workbench.formulas.conventions import (
    SURFACE_DEPTH,
    shape_factor,
)
from workbench.formulas.influence import opening
from workbench.formulas.j_estimates import elastic_J
from workbench.model.body import (
    MM_PER_M_ROOT,
    NOT_KNOWN,
    Body,
    Collapse,
    Evaluation,
    Reference,
    Section,
    SurfaceCrack,
    pipe_section,
)
from workbench.model.loading import TERMS, Loading, WallStress, added
from workbench.model.material import Material
from workbench.model.ranges import SHALLOWER_THAN_WALL, Range
from workbench.model.solution import Curves, Solution

if TYPE_CHECKING:
    import pandas as pd

GEOMETRY = ["ri_t", "a_t", "a_l"]
COLUMNS = [f"G{i}" for i in range(5)]
# k_pq multiplies (a/t)^p (a/ℓ)^q.
COEFFICIENTS = ["k00", "k10", "k01", "k20", "k02", "k11", "k30", "k03", "k12", "k21"]
_ROUNDING = 0.00005  # half the last printed digit of each k_ij
_NOT_POSITIVE = (
    "The printed coefficients give a G_i that is not positive here, which is not physical; "
    "source=computed has no such fault."
)
_BETWEEN = (
    "Between a/ℓ = 2 and 4 the printed cubics had no data, and those of G_1 to G_4 dip; "
    "source=computed does not."
)


def cubic_terms(a_t: Values, a_l: Values) -> Array:
    """The ten terms that the k_ij multiply, along a new last axis."""
    x, y = np.broadcast_arrays(a_t, a_l)
    xx, yy = x * x, y * y
    terms = [np.ones_like(x), x, y, xx, yy, x * y, xx * x, yy * y, x * yy, xx * y]
    return np.moveaxis(np.array(terms), 0, -1)


@cache
def _printed_coefficients() -> tuple[Array, Array]:
    """ln(R_i/t); and the k_ij of the first level, then their steps from each level to the next."""
    table = load_table("deep_axial_kij").sort_values(["ri_t", "i"])
    by_level = table[COEFFICIENTS].to_numpy().reshape(-1, len(COLUMNS), len(COEFFICIENTS))
    return np.log(np.unique(table.ri_t)), np.diff(by_level, axis=0, prepend=0)


def published_G(ri_t: Values, a_t: Values, a_l: Values) -> Array:
    """G_0 … G_4 (last axis) at the surface point of an axial crack, linear in ln(R_i/t)."""
    levels, coefficients = _printed_coefficients()
    ri_t, a_t, a_l = np.broadcast_arrays(ri_t, a_t, a_l)
    # The share of each step between two levels that lies below the case; the end steps run on.
    shares = (np.log(ri_t).ravel() - levels[:-1, None]) / np.diff(levels)[:, None]
    shares[1:] = np.maximum(shares[1:], 0)
    shares[:-1] = np.minimum(shares[:-1], 1)
    parts = coefficients @ cubic_terms(a_t.ravel(), a_l.ravel()).T
    G = parts[0] + np.einsum("sic,sc->ic", parts[1:], shares)  # cases innermost, for speed
    return np.asarray(np.moveaxis(G.reshape(5, *ri_t.shape), 0, -1))


def rounding_error(a_t: Values, a_l: Values) -> Array:
    """The most that printing the k_ij to four decimals can move a G_i."""
    return np.asarray(_ROUNDING * cubic_terms(a_t, a_l).sum(axis=-1))


@cache
def _computed(orientation: str, point: str) -> tuple[Grid, Array]:
    """G at one end of the front, or at all its stations, and the φ of those stations."""
    table = load_table("surface_G")
    points = ["surface", "front", "deepest"] if point == "maximum" else [point]
    table = table[(table.orientation == orientation) & table.point.isin(points)]
    table = table.sort_values([*GEOMETRY, "phi_deg"])
    nodes = [np.unique(table[name]) for name in GEOMETRY]
    values = table[COLUMNS].to_numpy().reshape(*map(len, nodes), -1, 5)
    return Grid(nodes, [np.log, linear, np.log], values), table.phi_deg.to_numpy()[
        : values.shape[3]
    ]


def _surface_angle(a_l: Values) -> Values:
    return np.degrees(np.arcsin(SURFACE_DEPTH * np.minimum(2 * a_l, 1 / (2 * a_l))))


def computed_G(
    orientation: str, point: str, ri_t: Values, a_t: Values, a_l: Values, stresses: Array
) -> tuple[Array, Array]:
    """G_0 … G_4 (last axis) and φ at a point; the maximum is that of K under `stresses`."""
    grid, angles = _computed(orientation, point)
    along_front = grid(ri_t, a_t, a_l)
    worst = np.einsum("...si,...i->...s", along_front, stresses).argmax(axis=-1)
    along_front = np.broadcast_to(along_front, worst.shape + along_front.shape[-2:])
    G = np.take_along_axis(along_front, worst[..., None, None], axis=-2)[..., 0, :]
    return G, np.where((worst == 0) & (point != "deepest"), _surface_angle(a_l), angles[worst])


def _stresses(*coefficients: Values) -> Array:
    return np.stack(np.broadcast_arrays(*coefficients), axis=-1).astype(float)


def _K(G: Array, stresses: Array, a: Values, a_l: Values) -> Array:
    opening = np.einsum("...i,...i->...", G, stresses)
    return np.asarray(opening * np.sqrt(np.pi * a / shape_factor(a_l)) / MM_PER_M_ROOT)


@dataclass(frozen=True, kw_only=True)
class DeepSurface(SurfaceCrack):
    """G_0 … G_4 and K under the stress A0 + A1 (x/a) + … + A4 (x/a)⁴, x from the bore.

    K = ((A0 + Ap) G_0 + A1 G_1 + … + A4 G_4) √(π a/Q), with Q = 1 + 4.593 (a/ℓ)^1.65 and ℓ = 2c.
    `source` is published where the paper prints the case, else computed. The point "maximum" is
    where K is largest under the given stresses. shape="semicircle" enlarges the crack to c = a
    first. The reference stress takes the greatest stress on the crack as a membrane stress, since
    the polynomial says nothing of the wall beyond. There is no h1, so `alpha` and `n` play no part.

    ri, t, a, c in mm; stresses in MPa. Range: ri/t 2 to 80, a/t 0.01 to 0.8, a/ℓ 0.5 to 4.

    >>> from workbench import deep_surface
    >>> result = deep_surface(ri=100, t=10, a=4, c=1, A0=100)
    >>> round(result.G0, 3), result.source
    (2.018, 'published')

    Azuma, "Stress intensity factor solutions for circumferential and axial semi-elliptical
    surface cracks with large aspect ratios in pipes".
    """

    ri: Values
    point: str = "surface"
    orientation: str = "axial"
    source: str | None = None
    shape: str = "actual"

    RULES = (SHALLOWER_THAN_WALL,)
    RANGES = (
        Range("ri/t", lambda b: b.ri / b.t, 2, 80),
        Range("a/t", lambda b: b.a / b.t, 0.01, 0.8, rises_with="a"),
        Range("a/(2c)", lambda b: b.a / (2 * b.c), 0.5, 4, rises_with="a", falls_with="c"),
    )
    POINT_CHOICES = ("point", "source")

    @property
    def cracked_face(self) -> str:
        return "inside"

    @property
    def section(self) -> Section:
        return pipe_section(self.ri + self.t / 2, self.t)

    @property
    def _a_l(self) -> Values:
        return np.minimum(self.a / (2 * self.c), 0.5 if self.shape == "semicircle" else np.inf)

    def _general(self) -> PipeSurface:
        sizes: dict[str, Any] = {
            "ri": self.ri,
            "t": self.t,
            "a": self.a,
            "c": self.a / (2 * self._a_l),
        }
        return PipeSurface(**sizes, orientation=self.orientation, side="inside")

    def _on_faces(self, loading: Loading) -> list[Values]:
        terms = [] if loading.stress is None else loading.stress.over(self.a)
        return added(terms, [loading.face_pressure, *[0.0] * (TERMS - 1)])

    def front_angles(self) -> Array:
        angles = _computed(self.orientation, "maximum")[1][:, None]
        return np.where(np.arange(len(angles))[:, None] == 0, _surface_angle(self._a_l), angles)

    def K(self, loading: Loading, note: Note = SILENT) -> Array:
        G = _computed(self.orientation, "maximum")[0](self.ri / self.t, self.a / self.t, self._a_l)
        Q = note.look_up("Q", "1 + 4.593 (a/ℓ)^1.65", shape_factor(self._a_l))
        K = opening(G, self._on_faces(loading), note) * np.sqrt(np.pi * self.a / 1000 / Q)
        return note.step("K", "σ_G*sqrt(π*a/1000/Q)", K, "MPa√m")

    def _under(self, membrane: Values, note: Note) -> list[Collapse]:
        general = self._general()
        note.look_up("c", "as assessed", general.c, "mm")
        return general.collapses(Loading(stress=WallStress([membrane])), note)

    def _extremes(self, loading: Loading) -> tuple[Values, Values]:
        least, most = (0.0, 0.0) if loading.stress is None else loading.stress.extremes(self.a)
        return least + loading.face_pressure, most + loading.face_pressure

    def collapses(self, loading: Loading, note: Note = SILENT) -> list[Collapse]:
        least, most = self._extremes(loading)
        return self._under(np.maximum(most, -least), note)

    def reference(self, loading: Loading, note: Note = SILENT) -> Reference:
        """A given one stands, unless even the least stress on the crack calls for more."""
        if loading.stated_stress is None:
            own = [each.stress for each in self.collapses(loading, note)]
            return Reference(reduce(np.maximum, own), "stress on the crack")
        uniform = np.maximum(self._extremes(loading)[0], 0)
        floor = reduce(np.maximum, (each.stress for each in self._under(uniform, SILENT)))
        basis = choose(floor > loading.stated_stress, "least stress on the crack", "given")
        return Reference(np.maximum(floor, loading.stated_stress), basis)

    def cautions(self, loading: Loading) -> list[Finding]:
        if loading.stated_stress is None:
            return super().cautions(loading)
        used = self.reference(loading).stress
        contradicted = (
            "The given Lr or reference_stress means {:.4g} MPa, but the least stress on the crack "
            "alone gives {:.4g} MPa, which was used. Residual stress goes under [secondary]."
        )
        held = "The given Lr follows the load, but not the crack size."
        raised = used > loading.stated_stress
        return [
            Finding(raised, contradicted, [loading.stated_stress, used]),
            Finding(~raised, held),
        ]

    def after_ligament_fails(self, loading: Loading) -> str:
        """The stress is given over the crack alone."""
        return NOT_KNOWN

    def for_growth(self) -> Body:
        sizes: dict[str, Any] = {
            "ri": self.ri,
            "t": self.t,
            "a": self.a,
            "c": self.a / (2 * self._a_l),
        }
        return _GrowingDeepSurface(**sizes, orientation=self.orientation)

    @property
    def front_length(self) -> Values:
        return self._general().front_length

    def evaluate(self, loading: Loading | None, material: Material) -> Evaluation:
        printed = (self.point, self.orientation) == ("surface", "axial")
        source = self.source or ("published" if printed else "computed")
        if source == "published" and not printed:
            raise RangeError(
                "The paper prints only the surface point of an axial crack; use source=computed."
            )
        loading = loading or Loading()
        stresses, a_l = _stresses(*self._on_faces(loading)), self._a_l
        ratios = self.ri / self.t, self.a / self.t
        found = Evaluation(
            {}, {"source": source, "point": self.point, "orientation": self.orientation}
        )
        if source == "published":
            G, enlarged = (published_G(*ratios, shape) for shape in (a_l, 0.5))
            found.warn(G.min(axis=-1) <= 0, _NOT_POSITIVE)
            found.warn((a_l > 2.001) & (a_l < 3.999) & stresses[..., 1:].any(axis=-1), _BETWEEN)
        else:
            G, found.numbers["phi_deg"] = computed_G(
                self.orientation, self.point, *ratios, a_l, stresses
            )
            enlarged, _ = computed_G(self.orientation, self.point, *ratios, 0.5, stresses)
        K = _K(G, stresses, self.a, a_l)
        found.add(K=K, Q=shape_factor(a_l), **{name: G[..., i] for i, name in enumerate(COLUMNS)})
        found.add(enlargement_ratio=choose(K > 0, _K(enlarged, stresses, self.a, 0.5) / K, np.nan))
        if material.E is not None:
            found.add(J_elastic=elastic_J(K, material.E, material.nu))
        if material.sigma_y is not None:
            stress = self.reference(loading).stress
            found.add(reference_stress=stress, Lr=stress / material.sigma_y)
        return found

    def sketch(self) -> list[sketches.View]:
        return self._general().sketch()


@dataclass(frozen=True, kw_only=True)
class _GrowingDeepSurface(DeepSurface):
    """A deep crack grows rounder. Once it is longer than a semicircle it is a pipe-surface."""

    RANGES = (*DeepSurface.RANGES[:2], replace(DeepSurface.RANGES[2], low=0))

    def K(self, loading: Loading, note: Note = SILENT) -> Array:
        deep, longer = DeepSurface.K(self, loading), self._a_l < 0.5 * (1 - 1e-9)
        if not anywhere(longer):
            return deep
        along = self._general().K(loading)
        # Its own ends, and its greatest K at all the stations between.
        general = np.array([along[0], *[along.max(axis=0)] * (len(deep) - 2), along[-1]])
        return np.where(longer, general, deep)


_LOADS = ["A0", "A1", "A2", "A3", "A4", "Ap"]


def _of_shape(point: str, a_l: Values, a_t: float) -> dict[str, Values | str]:
    return {"ri": 250, "t": 25, "a": 25 * a_t, "c": 12.5 * a_t / a_l, "point": point}


deep_surface = Solution(
    DeepSurface,
    name="deep-surface",
    title="Deep inside semi-elliptical crack, any stress through the wall",
    source="deep",
    loads=_LOADS,
    formula=r"K = ((A_p + A_0) G_0 + \dots + A_4 G_4)\sqrt{\pi a/Q}",
    curves=[
        Curves(
            f"{point} point, axial, R_i/t = 10",
            "G_0",
            "G0",
            ("a/ℓ", 0.5, 4),
            partial(_of_shape, point),
            "a/t",
            [0.01, 0.4, 0.8],
        )
        for point in ("surface", "deepest")
    ],
    recipes=["deep_kij", "deep_G"],
    example={"ri": 125, "t": 25, "a": 12, "c": 5, "A0": 150},
    choices={
        "point": ["surface", "deepest", "maximum"],
        "orientation": ["axial", "circumferential"],
        "source": ["published", "computed"],
        "shape": ["actual", "semicircle"],
    },
    options=dict.fromkeys(_LOADS, 0.0),
    allows_bare=True,
    tables=["deep_axial_kij", "surface_G"],
    references=["api579", "kiefner", "kastner"],
    takes_stated_stress=True,
    notes=[
        "The paper prints the surface point of an axial crack only; the rest, and the worst "
        "point that an assessment uses, is computed."
    ],
)


@cache
def G_by_point() -> "pd.DataFrame":
    """The computed G_i, one a row, at the surface point, the deepest point and their own maximum"""
    table = load_table("surface_G").query("point != 'front'")
    rows = table.melt(["orientation", *GEOMETRY, "point", "phi_deg"], COLUMNS, "i", "G")
    rows["i"] = rows.i.str[1].astype(float)
    rows.loc[rows.point == "maximum_" + rows.i.astype(int).astype(str), "point"] = "maximum"
    rows = rows[rows.point.isin(["surface", "deepest", "maximum"])]
    order = ["orientation", "point", "i", *GEOMETRY]
    return rows.sort_values(order)[[*order, "phi_deg", "G"]].reset_index(drop=True)


DERIVED_TABLES = {"deep_G": G_by_point}
