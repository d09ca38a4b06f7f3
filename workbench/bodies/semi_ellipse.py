"""What a semi-elliptical surface crack does alike in a pipe and in a plate."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workbench.bodies.results import evaluation
from workbench.core.arrays import Array, Values, anywhere, choose
from workbench.core.working import SILENT, Note
from workbench.formulas.conventions import (
    STATIONS_DEG,
    flaw_shape,
)
from workbench.formulas.influence import (
    COLUMNS,
    Family,
    ends_of_front,
    opening,
    surface_G,
    unwrapped,
)
from workbench.formulas.reference_load import k_rows, optimised_factor
from workbench.model.body import (
    REFERENCE_LOAD,
    Evaluation,
    Reference,
    SurfaceCrack,
    worst_collapse,
)
from workbench.model.loading import Loading, WallStress
from workbench.model.material import Material
from workbench.model.ranges import Range
from workbench.model.solution import Curves

LR_FROM = {"Lr_from": ["computed", "handbook"]}
UNIT_TENSION = Loading(stress=WallStress([1.0]))
SURFACE_RANGES = (
    Range("a/t", lambda b: b.a / b.t, 0, 0.8, rises_with="a"),
    Range("a/c", lambda b: b.a / b.c, 0, 2, rises_with="a", falls_with="c"),
)
_COMBINED = "reference load, with the handbook for the other loads"
_STATIONS = np.array(STATIONS_DEG, dtype=float)


@dataclass(frozen=True, kw_only=True)
class SemiEllipse(SurfaceCrack):
    """K = Σ A_i G_i √(π a/Q) at each station of the front."""

    Lr_from: str = "computed"

    @property
    @abstractmethod
    def family(self) -> Family: ...

    @property
    @abstractmethod
    def _ri_t(self) -> Values: ...

    @abstractmethod
    def stress_on_crack(self, loading: Loading) -> list[Values]: ...

    @abstractmethod
    def _split(self, loading: Loading) -> tuple[Values, Loading, Loading]:
        """The size of the load that k is for, one unit of that load, and the other loads."""

    @abstractmethod
    def _nearest_in_table(self) -> "SemiEllipse | None":
        """None if no case is longer, thicker or narrower than the table of k."""

    @property
    def _uncracked_stress(self) -> Values:
        """Under one unit of that load."""
        return 1.0

    @cached_property
    def _k(self) -> Values:
        ri_t, a_t, orientation = self._ri_t, self.a / self.t, self.family[0]
        shape = unwrapped((orientation, "inside"), ri_t, a_t, self.a / self.c)
        return optimised_factor(*self.family, ri_t + 0.5, a_t, shape)

    def _width_factor(self) -> Values:
        return 1.0

    @cached_property
    def _along_front(self) -> Array:
        return surface_G(self.family, self._ri_t, self.a / self.t, self.a / self.c)

    @cached_property
    def _at_ends(self) -> Array:
        return surface_G(self.family, self._ri_t, self.a / self.t, self.a / self.c, ends_only=True)

    def _K(self, G: Array, terms: Sequence[Values]) -> Array:
        root = np.sqrt(np.pi * self.a / 1000) * self._width_factor()
        return opening(G, [root * term for term in terms])

    def K(self, loading: Loading, note: Note = SILENT) -> Array:
        K = self._K(self._along_front, self.stress_on_crack(loading))
        if note is not SILENT:
            Q = note.step("Q", "1 + 1.464*min(a/c, c/a)^1.65", flaw_shape(self.a / self.c))
            opening(
                self._along_front * np.sqrt(Q)[..., None, None], self.stress_on_crack(loading), note
            )
            note.look_up("f_w", "the factor for a finite width", self._width_factor())
        return note.step("K", "σ_G*f_w*sqrt(π*a/1000/Q)", K, "MPa√m")

    def K_at_tips(self, loadings: Sequence[Loading]) -> list[Array]:
        return [self._K(self._at_ends, self.stress_on_crack(each))[:, None] for each in loadings]

    def front_angles(self) -> Array:
        return _STATIONS[:, None]

    @property
    def _half_length_when_through(self) -> Values:
        """The front goes on sideways as far as it must to reach the far face, or by t/2."""
        return self.c + np.maximum(self.t - self.a, self.t / 2)

    def reference(self, loading: Loading, note: Note = SILENT) -> Reference:
        """On the optimised reference load, for the load that h1 was computed for."""
        if self.Lr_from == "handbook":
            return worst_collapse(self, loading, note)
        main, unit, rest = self._split(loading)
        if not anywhere(main > 0):
            return worst_collapse(self, loading, note)
        per_unit, tabulated = self._uncracked_stress / self._k, self._nearest_in_table()
        if tabulated is not None:  # further out than the table, the stress rises as the handbook's
            rise = worst_collapse(self, unit).stress / worst_collapse(tabulated, unit).stress
            rise = rise * tabulated._uncracked_stress / self._uncracked_stress
            per_unit = per_unit * note.look_up(
                "f_k", "the handbook's rise past the table", np.maximum(rise, 1)
            )
        note.look_up("k", "computed: the reference load over the uncracked limit load", self._k)
        stress = note.look_up(
            "σ_k", "the uncracked wall's stress over k, times any f_k", main * per_unit, "MPa"
        )
        basis = choose(main > 0, REFERENCE_LOAD, "handbook")
        if not rest.acts:
            return Reference(stress, basis)
        # Two bounds, both of which rise with each load and meet σ_k where the others vanish.
        others = note.look_up(
            "σ_o",
            "the handbook's stress of the other loads",
            worst_collapse(self, rest).stress,
            "MPa",
        )
        raised = choose(main > 0, np.maximum(per_unit / worst_collapse(self, unit).stress, 1), 1.0)
        whole = note.look_up(
            "σ_all",
            "the handbook's of all loads, raised to meet σ_k",
            raised * worst_collapse(self, loading).stress,
            "MPa",
        )
        summed = note.step(
            "σ_sum", "min(σ_k + σ_o, σ_all)", np.minimum(stress + others, whole), "MPa"
        )
        return Reference(summed, choose(others > 0, choose(main > 0, _COMBINED, "handbook"), basis))

    @cached_property
    def _shape_factors(self) -> dict[str, Values]:
        Q = flaw_shape(self.a / self.c)
        deepest = self._along_front[..., -1, :] * np.asarray(np.sqrt(Q))[..., None]
        return {name: deepest[..., i][()] for i, name in enumerate(COLUMNS)} | {
            "Q": Q,
            "k": self._k,
        }

    def evaluate(self, loading: Loading | None, material: Material) -> Evaluation:
        shape = self._shape_factors
        if loading is None:
            return Evaluation(dict(shape))
        K = self.K(loading)
        found = evaluation(self, K, loading, material)
        found.add(K_deepest=K[-1], K_surface=K[0], phi_deg=_STATIONS[K.argmax(axis=0)], **shape)
        return found


DERIVED_TABLES = {"ordinary_G": ends_of_front, "ordinary_k": k_rows}


def surface_curves(title: str, **wall: float | str) -> list[Curves]:
    """For the page of a body that is 10 mm thick."""

    def inputs(a_t: Values, a_c: float) -> dict[str, Values | str]:
        stress = np.sqrt(100 / np.pi / a_t * flaw_shape(a_c))  # so that K is G_0
        return {"t": 10, "a": 10 * a_t, "c": 10 * a_t / a_c, "membrane": stress, **wall}

    shapes = [0.05, 0.1, 0.2, 0.5, 1]
    return [
        Curves(
            title, f"G_0, {point} point", f"K_{point}", ("a/t", 0.01, 0.8), inputs, "a/c", shapes
        )
        for point in ("deepest", "surface")
    ]
