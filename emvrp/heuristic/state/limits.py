"""Limits as the search holds them: loose enough that rounding never breaks one, and tighter than the check's."""

import numpy as np
from numpy.typing import ArrayLike

from emvrp.control import lenient
from emvrp.limits import MAX_MAGNITUDE

_SHARE_OF_TOLERANCE = 0.5  # so that sums taken in another order still pass the check
# Far less for times, since the check of a shift sees the sum of all that its windows allowed.
_ON_THE_DOT = 1 + 1e-13


def search_limit(limit: float | None) -> float:
    return lenient(limit, _SHARE_OF_TOLERANCE)


def latest_time(times: ArrayLike) -> np.ndarray:
    """Never inf, which a merge of duration segments would subtract from itself."""
    return np.minimum(np.multiply(times, _ON_THE_DOT), MAX_MAGNITUDE)
