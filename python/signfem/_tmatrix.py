"""The T-matrix, for programs that put particles into clusters and lattices."""

from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._commands import warned
from ._errors import InputError
from ._jobs import finish
from ._options import Options, reals, setting, whole
from ._outputs import Complexes, Reals
from ._results import Result
from ._task import Problem, gather, source


class TMatrix(Result):
    """A T-matrix at each wavelength, in the conventions of `tmat.h5`."""

    elements: Complexes
    """By wavelength, outgoing wave and regular wave."""
    errors: Reals
    """An estimate of each element's absolute error."""
    waves: list[tuple[int, int, str]]
    """The l, the m and "electric" or "magnetic", of each row and each column."""

    def __init__(
        self,
        texts: tuple[str, str],
        elements: Complexes,
        errors: Reals,
        waves: list[tuple[int, int, bool]],
    ) -> None:
        super().__init__(texts)
        shape = (-1, len(waves), len(waves))
        self.elements, self.errors = elements.reshape(shape), errors.reshape(shape)
        self.waves = [
            (degree, order, "electric" if is_electric else "magnetic")
            for degree, order, is_electric in waves
        ]

    def _each(self, key: str) -> NDArray[np.float64]:
        return np.array([point[key] for point in self.report["points"]], dtype=float)

    @property
    def wavelength(self) -> Reals:
        """In vacuum."""
        return self._each("wavelength")

    @property
    def estimate(self) -> Reals:
        """The norm of the errors over that of the elements."""
        return self._each("estimate")

    @property
    def truncation(self) -> Reals:
        """The highest degree's part of that norm, which stands for the degrees left out."""
        return self._each("truncation")


def tmatrix(
    problem: Problem,
    wavelengths: ArrayLike | None = None,
    degree: int | None = None,
    **options: Unpack[Options],
) -> TMatrix:
    """The T-matrix of solids in a `wave` and a uniform host. With `out` it writes NAME.tmat.h5."""
    values = None
    if wavelengths is not None:
        array = np.atleast_1d(reals(wavelengths, "wavelengths"))
        if array.ndim > 1 or not array.size:
            raise InputError("`wavelengths` must be one number, or a list of some")
        values = array.tolist()
    task = gather(problem, options, values and {"wavelength": values[0]})
    highest = None if degree is None else whole(degree, "degree", 1, 30)
    job = source(task).tmatrix(setting(options), values, highest)
    return warned(TMatrix(*finish(job, options.get("progress"))))
