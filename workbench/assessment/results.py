"""Results by name, with what was assumed for them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from workbench.cases.case import CheckedCase

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False, eq=False)
class Result(Mapping[str, Any]):
    """Results by name, as `result["K"]` or `result.K`."""

    _values: Mapping[str, Any]
    warnings: Sequence[str] = ()
    assumed: Sequence[str] = ()
    _case: CheckedCase = field(kw_only=True)

    def __getitem__(self, name: str) -> Any:
        return self.assumed if name == "assumed" else self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self._values:
            raise AttributeError(f"There is no result {name}; it may need a further input.")
        return self._values[name]

    def __repr__(self) -> str:
        listed = [f"{k}={'[…]' if k == 'history' else repr(v)}" for k, v in self.as_dict().items()]
        return f"{type(self).__name__}({', '.join(listed)})"

    def as_dict(self) -> dict[str, Any]:
        return dict(self) | {"assumed": list(self.assumed), "warnings": list(self.warnings)}

    def _repr_html_(self) -> str:
        from workbench.report.notebook import as_html

        return as_html(self)

    def plot(self) -> "Figure":
        """A Matplotlib figure: the diagram of a verdict, the growth of a life, or else K."""
        from workbench.report.notebook import figure_of

        return figure_of(self)


def shaped(
    arrays: Mapping[str, Any], shape: tuple[int, ...], always: Sequence[str] = ()
) -> dict[str, Any]:
    """In the shape of the user's arrays.

    One case gets plain values, without those that are NaN, unless they must `always` be listed.
    """
    if shape:
        count = int(np.prod(shape))
        return {k: np.array(np.broadcast_to(v, count)).reshape(shape) for k, v in arrays.items()}
    values = {name: array[0].item() for name, array in arrays.items()}
    known = {name: None if value != value else value for name, value in values.items()}
    return {name: value for name, value in known.items() if value is not None or name in always}
