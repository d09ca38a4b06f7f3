"""The errors a caller can act on. Each message is one sentence that names the cause."""


class InputError(ValueError):
    """Input that cannot be used: missing, malformed, impossible or past a stated limit."""


class RangeError(InputError):
    """A possible body that lies outside the range a solution was made for."""

    def __init__(self, message: str = "", *, can_extrapolate: bool = False) -> None:
        super().__init__(message)
        self.can_extrapolate = can_extrapolate  # its remedy: asking for that gives a result


class NoSolutionError(RuntimeError):
    """Valid input for which no answer could be found."""
