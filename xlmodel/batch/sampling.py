"""Grids and distributions to cases."""

import warnings
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from xlmodel import limits
from xlmodel.batch.cases import Cases, Column, as_column
from xlmodel.batch.specs import Distribution
from xlmodel.errors import XlmodelError

SAMPLERS = ("lhs", "sobol", "random")
DEFAULT_SAMPLES = 1024
MOST_CASES = 1_000_000_000
MOST_DRAWS = 100_000_000


def varied_cases(
    axes: Mapping[str, Column | Distribution], samples: int | None = None, sampler: str = "lhs", seed: int = 0
) -> Cases:
    """Every combination of the grids' values, each with the same `samples` draws from the distributions."""
    drawn = {name: axis for name, axis in axes.items() if isinstance(axis, Distribution)}
    blocks = [{name: axis} for name, axis in axes.items() if not isinstance(axis, Distribution)]
    if drawn:
        shares = _unit_sample(DEFAULT_SAMPLES if samples is None else samples, len(drawn), sampler, seed)
        blocks.append(
            {name: _drawn(name, axis, share) for (name, axis), share in zip(drawn.items(), shares.T)}
        )
    elif samples is not None:
        raise XlmodelError("samples are drawn from a distribution, such as uniform(0,1), and none is given")
    cases = Cases(list(axes), blocks)
    limits.check(cases.count, MOST_CASES, "cases in the grid")
    return cases


def _drawn(name: str, distribution: Distribution, shares: NDArray[np.float64]) -> Column:
    values = np.asarray(distribution.ppf(shares))
    if values.dtype != object and not np.isfinite(values).all():
        raise XlmodelError(f"{name}: the distribution gives values that are not finite. Check its parameters")
    return as_column(values)


def _unit_sample(count: int, dimensions: int, sampler: str, seed: int) -> NDArray[np.float64]:
    if sampler not in SAMPLERS:
        raise XlmodelError(f"there is no sampler {sampler!r}. Use {', '.join(SAMPLERS)}")
    if count < 1 or seed < 0:
        raise XlmodelError("give 1 or more samples, and a seed that is not negative")
    limits.check(count * dimensions, MOST_DRAWS, "samples times distributions")
    generator = np.random.default_rng(seed)
    if sampler == "random":
        shares = generator.random((count, dimensions))
    else:
        from scipy.stats import qmc

        if sampler == "lhs":
            shares = qmc.LatinHypercube(dimensions, rng=generator).random(count)
        else:
            power = (count - 1).bit_length()
            if count != 1 << power:
                warnings.warn(
                    f"a Sobol sample is balanced only at a power of 2, such as {1 << power}", stacklevel=2
                )
            shares = qmc.Sobol(dimensions, rng=generator).random_base2(power)[:count]
    # An unbounded distribution is infinite at exactly 0 and 1.
    return np.clip(shares, 2.0**-53, 1 - 2.0**-53, out=shares)
