# Written by `python -m workbench.objects.fields`.
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal

from workbench.objects.inputs import File, Flaw, Inputs, Section, Value

@dataclass(frozen=True, repr=False, eq=False)
class AxialSurface(Flaw):
    """Inside axial semi-elliptical crack, internal pressure. `help(workbench.axial_surface)` has its method."""

    _: KW_ONLY
    t: Value
    a: Value | None = None
    c: Value | None = None
    rm: Value | None = None
    phi_deg: Value | None = None
    source: Literal['published', 'computed'] | str | None = None
    a_t: Value | None = None
    length: Value | None = None
    ri: Value | None = None
    od: Value | None = None
    bore: Value | None = None

@dataclass(frozen=True, repr=False, eq=False)
class DeepSurface(Flaw):
    """Deep inside semi-elliptical crack, any stress through the wall. `help(workbench.deep_surface)` has its method."""

    _: KW_ONLY
    t: Value
    a: Value | None = None
    c: Value | None = None
    ri: Value | None = None
    point: Literal['surface', 'deepest', 'maximum'] | str | None = None
    orientation: Literal['axial', 'circumferential'] | str | None = None
    source: Literal['published', 'computed'] | str | None = None
    shape: Literal['actual', 'semicircle'] | str | None = None
    a_t: Value | None = None
    length: Value | None = None
    rm: Value | None = None
    od: Value | None = None
    bore: Value | None = None

@dataclass(frozen=True, repr=False, eq=False)
class Elbow(Flaw):
    """Through-wall crack between elbow and pipe, internal pressure. `help(workbench.elbow)` has its method."""

    _: KW_ONLY
    rm: Value | None = None
    t: Value
    theta_deg: Value | None = None
    bend_radius: Value
    h1: Value | None = None
    k_from: Literal['table', 'formula'] | str | None = None
    plane: Literal['strain', 'stress'] | str | None = None
    ri: Value | None = None
    od: Value | None = None
    bore: Value | None = None
    length: Value | None = None

@dataclass(frozen=True, repr=False, eq=False)
class PipeAxialTwc(Flaw):
    """Axial through-wall crack in a pipe, any loads. `help(workbench.pipe_axial_twc)` has its method."""

    _: KW_ONLY
    ri: Value | None = None
    t: Value
    c: Value | None = None
    from_side: Literal['inside', 'outside'] | str | None = None
    rm: Value | None = None
    od: Value | None = None
    bore: Value | None = None
    length: Value | None = None

@dataclass(frozen=True, repr=False, eq=False)
class PipeFcc(Flaw):
    """Fully circumferential inside crack in a pipe, tension. `help(workbench.pipe_fcc)` has its method."""

    _: KW_ONLY
    a: Value | None = None
    ri: Value | None = None
    t: Value
    a_t: Value | None = None
    rm: Value | None = None
    od: Value | None = None
    bore: Value | None = None

@dataclass(frozen=True, repr=False, eq=False)
class PipeLong(Flaw):
    """Endless surface crack along or round a pipe, any loads. `help(workbench.pipe_long)` has its method."""

    _: KW_ONLY
    a: Value | None = None
    ri: Value | None = None
    t: Value
    orientation: Literal['axial', 'circumferential'] | str
    side: Literal['inside', 'outside'] | str
    a_t: Value | None = None
    rm: Value | None = None
    od: Value | None = None
    bore: Value | None = None

@dataclass(frozen=True, repr=False, eq=False)
class PipeSurface(Flaw):
    """Surface crack of any shape in a pipe, any loads. `help(workbench.pipe_surface)` has its method."""

    _: KW_ONLY
    t: Value
    a: Value | None = None
    c: Value | None = None
    Lr_from: Literal['computed', 'handbook'] | str | None = None
    ri: Value | None = None
    orientation: Literal['axial', 'circumferential'] | str
    side: Literal['inside', 'outside'] | str
    a_t: Value | None = None
    length: Value | None = None
    rm: Value | None = None
    od: Value | None = None
    bore: Value | None = None

@dataclass(frozen=True, repr=False, eq=False)
class PipeTwc(Flaw):
    """Through-wall crack round a straight pipe. `help(workbench.pipe_twc)` has its method."""

    _: KW_ONLY
    rm: Value | None = None
    t: Value
    theta_deg: Value | None = None
    wall: Literal['mid', 'mean', 'worst'] | str | None = None
    ri: Value | None = None
    od: Value | None = None
    bore: Value | None = None
    length: Value | None = None

@dataclass(frozen=True, repr=False, eq=False)
class PipeWeld(Flaw):
    """Through-wall crack in a pipe weld, bending. `help(workbench.pipe_weld)` has its method."""

    _: KW_ONLY
    rm: Value | None = None
    t: Value
    theta_deg: Value | None = None
    weld_length: Value | None = None
    reduced_length: Value | None = None
    ri: Value | None = None
    od: Value | None = None
    bore: Value | None = None
    length: Value | None = None

@dataclass(frozen=True, repr=False, eq=False)
class PlateSurface(Flaw):
    """Surface crack of any shape in a plate, any stress through the wall. `help(workbench.plate_surface)` has its method."""

    _: KW_ONLY
    t: Value
    a: Value | None = None
    c: Value | None = None
    Lr_from: Literal['computed', 'handbook'] | str | None = None
    W: Value | None = None
    a_t: Value | None = None
    length: Value | None = None

@dataclass(frozen=True, repr=False, eq=False)
class PlateThrough(Flaw):
    """Centre crack through a plate, any stress through the wall. `help(workbench.plate_through)` has its method."""

    _: KW_ONLY
    t: Value
    c: Value | None = None
    W: Value | None = None
    length: Value | None = None

@dataclass(frozen=True, repr=False, eq=False)
class Senb(Flaw):
    """Single edge notched bend specimen, span 4 W. `help(workbench.senb)` has its method."""

    _: KW_ONLY
    a: Value | None = None
    W: Value
    B: Value
    h1: Value | None = None
    source: Literal['computed', 'published'] | str | None = None
    a_t: Value | None = None

@dataclass(frozen=True, repr=False, eq=False)
class SentClamped(Flaw):
    """Single edge notched tension specimen, clamped, length 5 W. `help(workbench.sent_clamped)` has its method."""

    _: KW_ONLY
    a: Value | None = None
    W: Value
    B: Value
    h1: Value | None = None
    source: Literal['computed', 'published'] | str | None = None
    a_t: Value | None = None

@dataclass(frozen=True, repr=False, eq=False)
class SentPin(Flaw):
    """Single edge notched tension specimen, pin-loaded, length 12 W. `help(workbench.sent_pin)` has its method."""

    _: KW_ONLY
    a: Value | None = None
    W: Value
    B: Value
    h1: Value | None = None
    source: Literal['computed', 'published'] | str | None = None
    a_t: Value | None = None

@dataclass(frozen=True, repr=False, eq=False)
class Loading(Inputs):
    """The primary loads, which add; each has its sign."""

    _: KW_ONLY
    pressure: Value | None = None
    A0: Value | None = None
    A1: Value | None = None
    A2: Value | None = None
    A3: Value | None = None
    A4: Value | None = None
    Ap: Value | None = None
    force: Value | None = None
    moment: Value | None = None
    membrane: Value | None = None
    bending: Value | None = None
    S0: Value | None = None
    S1: Value | None = None
    S2: Value | None = None
    S3: Value | None = None
    S4: Value | None = None
    load: Value | None = None
    ends: Literal['closed', 'open'] | str | None = None
    profile: File | None = None

@dataclass(frozen=True, repr=False, eq=False)
class Material(Inputs):
    """The keys of [material]: stiffness, strength, hardening and one toughness."""

    _: KW_ONLY
    E: Value | None = None
    nu: Value | None = None
    sigma_y: Value | None = None
    alpha: Value | None = None
    n: Value | None = None
    grade: str | None = None
    sigma_u: Value | None = None
    K_mat: Value | None = None
    J_mat: Value | None = None
    CTOD: Value | None = None
    charpy: Value | None = None
    T0: Value | None = None
    T27J: Value | None = None
    J_R: Mapping[str, Any] | None = None
    temperature: Value | None = None
    fractile: Value | None = None
    plateau: bool | float | str | None = None
    shelf: Literal['lower', 'upper'] | str | None = None
    curve: File | None = None
    weld_E: Value | None = None
    weld_sigma_y: Value | None = None
    weld_alpha: Value | None = None
    weld_n: Value | None = None
    weld_sigma_u: Value | None = None

@dataclass(frozen=True, repr=False, eq=False)
class Cycling(Section):
    """The keys of [cycling]: the two ends of each load, blocks, a history or a histogram."""

    _: KW_ONLY
    pressure: tuple[Value, Value] | None = None
    A0: tuple[Value, Value] | None = None
    A1: tuple[Value, Value] | None = None
    A2: tuple[Value, Value] | None = None
    A3: tuple[Value, Value] | None = None
    A4: tuple[Value, Value] | None = None
    Ap: tuple[Value, Value] | None = None
    force: tuple[Value, Value] | None = None
    moment: tuple[Value, Value] | None = None
    membrane: tuple[Value, Value] | None = None
    bending: tuple[Value, Value] | None = None
    S0: tuple[Value, Value] | None = None
    S1: tuple[Value, Value] | None = None
    S2: tuple[Value, Value] | None = None
    S3: tuple[Value, Value] | None = None
    S4: tuple[Value, Value] | None = None
    load: tuple[Value, Value] | None = None
    blocks: Sequence[Mapping[str, Any]] | None = None
    history: File | None = None
    histogram: File | None = None
    shape: Literal['free', 'constant'] | str | None = None
    per_year: float | None = None
    service_cycles: float | None = None
    service_years: float | None = None
    until_a: Value | None = None
    until_c: Value | None = None
    through_wall: bool | None = None
    steady: Mapping[str, Value] | None = None
    peak: Mapping[str, Value] | None = None
    then: Mapping[str, Value] | None = None

@dataclass(frozen=True, repr=False, eq=False)
class Growth(Section):
    """The keys of [growth]: a law by name, and its constants."""

    law: Literal['paris', 'walker', 'forman', 'nasgro', 'table', 'formula', 'bs7910-air', 'bs7910-marine', 'bs7910-cathodic-850', 'bs7910-cathodic-1100', 'bs7910-simplified-air', 'bs7910-simplified-marine', 'asme-xi-air', 'hydrogen', 'stress-corrosion', 'fit'] | str | None = None
    _: KW_ONLY
    C: Value | None = None
    m: Value | None = None
    threshold: Value | None = None
    rate_unit: str | None = None
    K_unit: str | None = None
    gamma: Value | None = None
    Kc: Value | None = None
    n: Value | None = None
    p: Value | None = None
    q: Value | None = None
    alpha: Value | None = None
    smax_over_flow: Value | None = None
    Cth_plus: Value | None = None
    Cth_minus: Value | None = None
    dK1: Value | None = None
    dK0: Value | None = None
    file: File | None = None
    rate: str | None = None
    welded: bool | None = None
    curve: Literal['upper', 'mean', 'scatter'] | str | None = None
    temperature: Value | None = None
    hydrogen_fraction: Value | None = None
    pressure: Value | None = None
    fit: File | None = None
    factor: Value | None = None
