"""Through-wall circumferential crack in a straight pipe under bending."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from workbench.core import sketches
from workbench.core.arrays import Array, Values, absolute, anywhere, choose
from workbench.core.working import SILENT, Note
from workbench.datasets.interpolation import Grid, Scale, linear
from workbench.datasets.manifest import load_columns
from workbench.formulas import collapse
from workbench.formulas.conventions import (
    WALL_STATIONS,
    moment_factor,
)
from workbench.formulas.influence import opening, through_wall_G
from workbench.formulas.j_estimates import add_epri_J, elastic_J
from workbench.model.body import (
    LIMIT_LOAD,
    SECTION,
    UNCRACKED,
    Collapse,
    CrackedRound,
    Evaluation,
    Reference,
    one_point,
)
from workbench.model.loading import WALL_STRESSES, Loading, added
from workbench.model.material import Material
from workbench.model.ranges import Range
from workbench.model.solution import Curves, SaferChoice, Solution

_AXES: dict[str, Scale] = {"rm_t": np.log, "theta_pi": linear}
_LARGEST_N = 10
_MID_WALL = WALL_STATIONS.index(0.5)


@cache
def _elastic_table(wall: str) -> Grid:
    """f and β_T from one look-up."""
    table = load_columns("pipe_twc", n=1)
    columns = (f"f_{wall}", f"beta_T_{wall}")
    grids = [Grid.from_table(table, _AXES, column, positive=False) for column in columns]
    values = np.stack([grid.values for grid in grids], axis=-1)
    return Grid(grids[0].nodes, grids[0].scales, values, positive=False, steps=8)


@cache
def _h1_table(wall: str) -> Grid:
    return Grid.from_table(load_columns("pipe_twc"), _AXES | {"n": linear}, f"h1_{wall}")


@dataclass(frozen=True, kw_only=True)
class PipeTWC(CrackedRound):
    """K, the limit moment, T and the GE/EPRI J of a through-wall crack round a straight pipe.

    In bending K = M/(π R_m² t) √(π θ R_m) f, M_L by Eq. A.13, T = β_T σ_y M/M_L, and
    J = K(a_eff)²/E′ + α σ_y ε_y θ R_m (1 − θ/π) h1 (M/M_L)^(n+1) for n up to 10.
    Those are at mid-wall, as in the paper; with wall="mean" means through the wall; and with
    wall="worst" raised as the K of a uniform stress is at its worst point. A force, a pressure (on
    the ends and the faces) and a stress through the wall add to K, at its worst point, and to the
    reference stress; T and J are for bending alone.

    rm, t in mm; theta_deg the half angle; moment in N·mm; force in N; stresses in MPa.
    Range: rm/t 5 to 30, theta_deg 9 to 90.

    >>> from workbench import pipe_twc
    >>> round(pipe_twc(rm=10, t=2, theta_deg=39.6, sigma_y=300).limit_load)
    149818

    Gintalas and Ainsworth, "A Constraint Correction Method Based on Use of a Single Test
    Specimen".
    """

    wall: str = "mid"

    TAKES_WALL_STRESS = True
    RANGES = (
        Range("rm/t", lambda b: b.rm / b.t, 5, 30),
        Range("theta_deg", lambda b: b.theta_deg, 9, 90, rises_with="theta_deg"),
    )

    def _bending_K(self, moment: Values, half_length: Values, f: Values) -> Values:
        return moment / (np.pi * self.rm**2 * self.t) * np.sqrt(np.pi * half_length / 1000) * f

    @property
    def _tabulated(self) -> str:
        return "mean" if self.wall == "mean" else "mid"

    def _to_worst(self, theta_pi: Values, moment: Values) -> Values:
        """A moment's K varies through the wall as a uniform stress's does."""
        if self.wall != "worst":
            return 1.0
        G0 = through_wall_G("circumferential", self.rm / self.t, theta_pi)[..., :-1, 0]
        return choose(moment < 0, G0.min(axis=-1), G0.max(axis=-1)) / G0[..., _MID_WALL]

    @cached_property
    def _face_G(self) -> Array:
        return through_wall_G("circumferential", self.rm / self.t, self.theta_deg / 180)

    def _axial_stress(self, loading: Loading) -> Values:
        """Of the force and the end caps."""
        caps = loading.closed_ends * loading.pressure * np.pi * (self.rm - self.t / 2) ** 2
        return (loading.force + caps) / (2 * np.pi * self.rm * self.t)

    def _only_bent(self, loading: Loading) -> bool:
        return (
            loading.stress is None
            and not anywhere(loading.force)
            and not anywhere(loading.pressure)
        )

    def _through_the_wall(self, loading: Loading) -> Array:
        """Σ A_i G_i of all but the moment, at each station."""
        tension = self._axial_stress(loading) + loading.pressure
        G, terms = self._face_G, [0.0] if loading.stress is None else loading.stress.over(self.t)
        if self.wall == "mean":
            return tension * G[..., -1, 0] + opening(G[..., :-1, :], terms)
        return opening(G[..., :-1, :], added(terms, [tension]))

    def K_at_tips(self, loadings: Sequence[Loading]) -> list[Array]:
        if self.wall != "worst" and all(map(self._only_bent, loadings)):
            return super().K_at_tips(loadings)
        (c,), f = self.extent, self._of_geometry[0]
        if self.wall == "worst":
            G0 = opening(self._face_G[..., :-1, :], [np.ones(1)])
            f = f * G0 / G0[_MID_WALL]
        root = np.sqrt(np.pi * c / 1000)
        return [
            (self._bending_K(each.moment, c, f) + root * self._through_the_wall(each))[None]
            for each in loadings
        ]

    def K(self, loading: Loading, note: Note = SILENT) -> Array:
        c = note.step("c", "theta_deg*π/180*rm", self.extent[0], "mm")
        f = note.look_up("f", "computed", self._f(loading.moment))
        K = self._bending_K(loading.moment, c, f)
        if self._only_bent(loading):
            return one_point(note.step("K", "moment/(π*rm^2*t)*sqrt(π*c/1000)*f", K, "MPa√m"))
        note.step("K_M", "moment/(π*rm^2*t)*sqrt(π*c/1000)*f", K, "MPa√m")
        tension = self._axial_stress(loading) + loading.pressure
        note.look_up(
            "σ_t", "of the force and the end caps, plus the pressure on the faces", tension, "MPa"
        )
        stress = self._through_the_wall(loading).max(axis=0)
        note.look_up(
            "σ_G", "Σ A_i G_i of σ_t and any wall stress, at its worst point", stress, "MPa"
        )
        K = K + stress * np.sqrt(np.pi * c / 1000)
        return one_point(note.step("K", "K_M + σ_G*sqrt(π*c/1000)", K, "MPa√m"))

    def collapses(self, loading: Loading, note: Note = SILENT) -> list[Collapse]:
        membrane, bending = loading.linearised(self.t)
        tension = np.abs(
            self._axial_stress(loading) + membrane + loading.pressure * self.theta / np.pi
        )
        whole = np.abs(loading.moment) / (
            moment_factor(0.0, self.rm / self.t) * self.rm**2 * self.t
        )
        note.step("θ", "theta_deg*π/180", self.theta, "rad")
        note.step("σ_M", "abs(moment)/(4*rm^2*t*(1 + (t/rm)^2/12))", whole, "MPa")
        net = collapse.through_wall_section(self.theta, tension, whole) + 2 / 3 * np.abs(bending)
        if self._only_bent(loading):
            note.step("σ_limit", "σ_M/(cos(θ/2) - sin(θ)/2)", net, "MPa")
        else:
            note.look_up("Pm", "the axial membrane stress, with the faces' share", tension, "MPa")
            note.look_up(
                "σ_limit", "the σ of σ_M/σ = cos(θ/2 + π Pm/2σ) − sin(θ)/2, plus 2 Pb/3", net, "MPa"
            )
        ri = self.rm - self.t / 2
        uncracked = collapse.uncracked_pipe(ri, self.t, loading, 0.0, membrane, bending, note)
        return [Collapse(SECTION, net, LIMIT_LOAD), Collapse(UNCRACKED, uncracked)]

    def reference(self, loading: Loading, note: Note = SILENT) -> Reference:
        """Under pressure a short crack's pipe yields round it before its section does."""
        net, uncracked = (each.stress for each in self.collapses(loading, note))
        return Reference(
            np.maximum(net, uncracked), choose(net >= uncracked, LIMIT_LOAD, UNCRACKED)
        )

    @cached_property
    def _of_geometry(self) -> tuple[Values, Values, Values]:
        """The tabulated f and β_T, and the limit moment over σ_y."""
        both = _elastic_table(self._tabulated)(self.rm / self.t, self.theta_deg / 180)
        limit = moment_factor(self.theta, self.rm / self.t) * self.rm**2 * self.t
        return both[..., 0], both[..., 1], limit

    def _f(self, moment: Values) -> Values:
        return self._of_geometry[0] * self._to_worst(self.theta_deg / 180, moment)

    def evaluate(self, loading: Loading | None, material: Material) -> Evaluation:
        (a,), hardening = self.extent, material.hardening
        (_, beta_T, limit), f = self._of_geometry, self._f(loading.moment if loading else 0.0)
        found = Evaluation({"F": f, "beta_T": beta_T}, {"wall": self.wall})
        if material.sigma_y is not None:
            found.add(limit_load=limit * material.sigma_y)
        if loading is None:
            return found
        moment, bent = loading.moment, self._only_bent(loading)
        if bent:
            K, stress = self._bending_K(moment, a, f), absolute(moment) / limit
            found.add(K=K, T=beta_T * moment / limit, reference_stress=stress)
        else:
            K, stress = self.K(loading)[0], self.reference(loading).stress
            found.add(K=K, reference_stress=stress)
            found.findings += self.cautions(loading)
            found.warn(hardening is not None, "J is left out: h1 is for bending alone.")
        if material.E is not None:
            found.add(J_elastic=elastic_J(K, material.E, material.nu))
        if material.sigma_y is not None:
            found.add(Lr=stress / material.sigma_y)
        if hardening is None or not bent:
            return found

        def K_at(length: Values) -> Values:
            theta_pi = length / (np.pi * self.rm)
            mid = _elastic_table(self._tabulated)(self.rm / self.t, theta_pi)[..., 0]
            return self._bending_K(moment, length, mid * self._to_worst(theta_pi, 0.0))

        tabulated = _h1_table(self._tabulated)(self.rm / self.t, self.theta_deg / 180, hardening.n)
        tabulated = tabulated * self._to_worst(self.theta_deg / 180, 0.0) ** 2
        found.add(h1=(h1 := choose(hardening.n <= _LARGEST_N, tabulated, np.nan)))
        length_h1 = a * (1 - self.theta_deg / 180) * h1
        add_epri_J(found, K_at, a, np.pi * self.rm / 2, length_h1, found.numbers["Lr"], hardening)
        found.warn(np.isnan(h1), f"J is left out: h1 ends at n = {_LARGEST_N}.")
        return found

    def sketch(self) -> list[sketches.View]:
        return bent_pipe_views(self)


def bent_pipe_views(pipe: CrackedRound, weld: float | None = None) -> list[sketches.View]:
    rm, t, theta = map(sketches.number, (pipe.rm, pipe.t, pipe.theta_deg))
    outer = rm + t / 2
    side = sketches.loaded_strip(2 * outer, (outer * np.cos(np.radians(theta)), outer), "M", weld)
    return [side, sketches.pipe_section(rm, t, *sketches.through_arc(rm, t, theta))]


pipe_twc = Solution(
    PipeTWC,
    name="pipe-twc",
    title="Through-wall crack round a straight pipe",
    source="constraint",
    loads=["moment", "force", "pressure", *WALL_STRESSES],
    formula=r"K = \frac{M}{\pi R_m^2 t}\sqrt{\pi\theta R_m}\;f",
    curves=[
        Curves(
            "bending, at mid-wall",
            symbol,
            result,
            ("θ (degrees)", 9, 90),
            lambda theta, rm_t: {"rm": 10 * rm_t, "t": 10, "theta_deg": theta},
            "R_m/t",
            [5, 10, 20, 30],
        )
        for symbol, result in (("f", "F"), ("β_T", "beta_T"))
    ],
    recipes=["pipe_twc_f", "pipe_twc_beta_T", "pipe_twc_beta_T_better"],
    example={"rm": 120, "t": 10, "theta_deg": 40, "moment": 6e7},
    choices={"wall": ["mid", "mean", "worst"], "ends": ["closed", "open"]},
    options={"ends": "closed", "profile": None},
    allows_bare=True,
    safer_choice=SaferChoice("wall", "worst", "the K of a moment counts at mid-wall"),
    tables=["pipe_twc", "pipe_twc_G"],
    references=["kanninen"],
    notes=["The limit moment is published; f, β_T, h1 and the K of other loads are computed."],
)
