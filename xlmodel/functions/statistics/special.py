"""SciPy's special functions on plain floats. SciPy is slow to import, so that waits for the first call."""

from collections.abc import Callable


def __getattr__(name: str) -> Callable[..., float]:
    if name.startswith("_"):
        raise AttributeError(name)
    import scipy.special

    function = getattr(scipy.special, name)
    return lambda *arguments: float(function(*map(float, arguments)))
