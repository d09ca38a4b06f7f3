"""Symbols in the project's own text, set as print would have them. A user's text is left alone."""

import re
from collections.abc import Callable

_WHOLE = {
    **{"a_t": "a/t", "a_c": "a/c", "a_W": "a/W", "a_l": "a/ℓ", "x_t": "x/t", "B_W": "B/W"},
    **{"rm_t": "r_m/t", "ri_t": "r_i/t", "bend_rm": "R/r_m", "theta_pi": "θ/π"},
    **{"Lr": "L_r", "Kr": "K_r", "Pm": "P_m", "Pb": "P_b", "h1": "h_1", "dK": "ΔK"},
    **{"sigma_y": "σ_y", "sigma_u": "σ_u", "beta_T": "β_T", "alpha": "α", "nu": "ν"},
    **{"phi_deg": "φ", "theta_deg": "θ", "rm": "r_m", "ri": "r_i"},
    **{"rho": "ρ", "beta_T_mid": "β_T at mid-wall", "f_mid": "f at mid-wall", "Pb_g": "P_bg"},
    **{f"G{i}": f"G_{i}" for i in range(5)},
}
# Not within a longer name, a file's name or a claim's id.
_WORD = re.compile(rf"(?<![\w.-])(?:{'|'.join(_WHOLE)})(?![^\W²]|-|\.\w)")
_SUBSCRIPT = re.compile(r"(?<![^\W\d])(?<!_)([^\W\d_])_([^\W_²³]+)(?![^\W²³]|\.[a-z]|=[a-z\"&])")
_POWER = re.compile(r"\^(?:\(([^()]*)\)|([-−]?\w+(?:\.\d+)?))")
_SCRIPT = re.compile(r"([_^])(?:\{(\w)\}|([^\W_]))")
_SCRIPTS = {f"_{plain}": low for plain, low in zip("01234imr", "₀₁₂₃₄ᵢₘᵣ", strict=True)}
_SCRIPTS |= {f"^{plain}": high for plain, high in zip("01234", "⁰¹²³⁴", strict=True)}


def with_symbols(text: str) -> str:
    return _WORD.sub(lambda found: _WHOLE[found[0]], text)


def as_tex(label: str) -> str:
    """For a figure."""
    return _SUBSCRIPT.sub(r"$\1_{\2}$", with_symbols(label))


def _in_plain_type(math: re.Match[str]) -> str:
    plain = _SCRIPT.sub(lambda s: _SCRIPTS.get(s[1] + (s[2] or s[3]), s[0]), math[1])
    return math[0] if re.search(r"[_^\\]", plain) else plain


def with_little_tex(label: str) -> str:
    """Setting TeX is slow, so it is kept only where Unicode has no such subscript.

    >>> with_little_tex("$r_{m}$/t, $(x/a)^2$ and $L_B$")
    'rₘ/t, (x/a)² and $L_B$'
    """
    return re.sub(r"\$(.*?)\$", _in_plain_type, label)


def typeset(text: str, escape: Callable[[str], str]) -> str:
    """With <sub> and <sup>, which HTML and Markdown both know.

    >>> typeset("K_mat < 2 Lr^6 in elbow_k", lambda text: text.replace("<", "&lt;"))
    'K<sub>mat</sub> &lt; 2 L<sub>r</sub><sup>6</sup> in elbow_k'
    >>> typeset("π R_m² t", str)
    'π R<sub>m</sub>² t'
    """
    text = _SUBSCRIPT.sub(r"\1<sub>\2</sub>", escape(with_symbols(text)))
    return _POWER.sub(lambda found: f"<sup>{found[1] or found[2]}</sup>", text)
