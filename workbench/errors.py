"""The errors a caller can act on. Each message is one sentence that names the cause."""


class InputError(ValueError):
    """Input that cannot be used: missing, malformed, impossible or past a stated limit."""


class RangeError(InputError):
    """A possible body that lies outside the range a solution was made for."""


class NoSolutionError(RuntimeError):
    """Valid input for which no answer could be found."""
