"""Arrays in pickles. NumPy's own way names a private module, which its version 1 lacks."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


class Portable:
    """Opens as its array, by a call that every version has."""

    def __init__(self, array: NDArray[Any]) -> None:
        self.array = array

    def __reduce__(self) -> tuple[Any, ...]:
        return np.ndarray, (self.array.shape, self.array.dtype.str, bytearray(self.array.tobytes()))


def portable(value: Any) -> Any:
    """The same, with each array in its dicts, lists and tuples made so."""
    if isinstance(value, np.ndarray):
        return Portable(value)
    if isinstance(value, np.generic):
        return value.item()
    if type(value) is dict:
        return {portable(key): portable(item) for key, item in value.items()}
    if type(value) in (list, tuple):
        return type(value)(map(portable, value))
    return value
