"""The keyword arguments that the commands share."""

import difflib
import math
import numbers
import os
from collections.abc import Mapping
from typing import Any, Literal, TypeAlias, TypedDict

import numpy as np

from ._document import DEEPEST, expression
from ._errors import InputError
from ._outputs import Reals
from ._progress import Observer

Path: TypeAlias = str | os.PathLike[str]


class Options(TypedDict, total=False):
    """What every command takes. Each prevails over the problem's key of the same name.

    parameters: new values for the problem's parameters: real, complex, or an expression.
    mesh: a `Mesh`, a meshio object or a file, in place of the problem's shapes.
    size, refine: the target edge length; how many times the mesh is then halved.
    order: the polynomial degree.
    tolerance, max_unknowns: refine until every estimate is at most the first, or until the second.
    method, lambda_, solver, backend, control_side: as under `solver` in the problem.
    memory_limit: in GB.
    threads: by default one for each core.
    out: a folder for the files that the command would write. By default nothing is written.
    progress: whether to show it; by default on a terminal and in a notebook, after a second.
        Or a function, which is given the stage, the steps done, and their total or None.
    """

    parameters: Mapping[str, complex | str] | None
    mesh: Any
    size: float | None
    refine: int | None
    order: int | None
    tolerance: float | None
    max_unknowns: int | float | None
    method: Literal["residual", "tikhonov", "galerkin"] | None
    lambda_: float | str | None
    solver: Literal["auto", "direct", "multigrid", "cg", "lbfgs"] | None
    backend: Literal["faer", "sprs-ldl"] | None
    control_side: Literal["auto", "positive", "negative"] | None
    memory_limit: float | None
    threads: int | None
    out: Path | None
    progress: bool | Observer | None


def real(value: Any, key: str) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise InputError(f"`{key}` must be a real number, not {value!r}")
    return float(expression(value, f"`{key}`"))


def whole(value: Any, key: str, least: int = 0, most: int = 2**53) -> int:
    number = real(value, key)
    if number != math.floor(number) or not least <= number <= most:
        bounds = f"from {least} to {most}" if most < 2**53 else f"of at least {least}"
        raise InputError(f"`{key}` must be a whole number {bounds}, not {value!r}")
    return int(number)


def word(value: Any, key: str) -> str:
    if not isinstance(value, str):
        raise InputError(f"`{key}` must be a string, not {value!r}")
    return expression(value, f"`{key}`")


def path(value: Any, key: str) -> str:
    if not isinstance(value, str | os.PathLike) or "\0" in os.fsdecode(value):
        raise InputError(f"`{key}` must be a path, not {value!r}")
    return os.fsdecode(value)


def unmasked(value: Any, key: str, depth: int = 0) -> Any:
    """Refuses masked entries, also in lists: NumPy would use what lies under the mask."""
    if np.ma.is_masked(value):
        raise InputError(f"`{key}` has masked entries: fill them in, or leave them out")
    is_nested = isinstance(value, list | tuple)
    if isinstance(value, np.ndarray) and value.dtype.kind == "O":
        is_nested = value.ndim > 0
    if is_nested and depth < DEEPEST:
        for item in value:
            if not isinstance(item, int | float | str):
                unmasked(item, key, depth + 1)
    return value


def reals(value: Any, key: str) -> Reals:
    """A copy of an array of any shape, whose numbers are finite."""
    unmasked(value, key)
    try:
        array = np.asarray(value)
        if array.dtype.kind not in "iufO":
            raise TypeError(f"they are of the type {array.dtype}")
        array = array.astype(np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"`{key}` must be an array of real numbers: {error}") from None
    if not np.isfinite(array).all():
        place = ", ".join(map(str, np.argwhere(~np.isfinite(np.atleast_1d(array)))[0]))
        raise InputError(f"`{key}` must be finite, but the entry [{place}] is not")
    return array


def assignments(value: Any, key: str) -> list[tuple[str, str]]:
    if not isinstance(value, Mapping):
        raise InputError(f"`{key}` must be a dict of names and values, not {value!r}")
    return [(word(name, key), expression(value[name], f"{key}[{name!r}]")) for name in value]


READERS: dict[str, Any] = {
    "parameters": assignments,
    "size": real,
    "refine": whole,
    "order": whole,
    "tolerance": real,
    "max_unknowns": lambda value, key: whole(value, key, 1),
    "method": word,
    "lambda_": expression,
    "solver": word,
    "backend": word,
    "control_side": word,
    "memory_limit": real,
}


def overrides(options: Mapping[str, Any]) -> dict[str, Any]:
    """Those that change the problem, as JSON has them."""
    for key in options.keys() - Options.__optional_keys__:
        near = difflib.get_close_matches(key, Options.__optional_keys__, 1)
        advice = f"did you mean `{near[0]}`?" if near else "a parameter goes in `parameters`"
        raise InputError(f"unknown option `{key}`; {advice}")
    if not (isinstance(options.get("progress"), bool | None) or callable(options["progress"])):
        raise InputError(
            f"`progress` must be True, False or a function, not {options['progress']!r}"
        )
    given = {key: value for key, value in options.items() if value is not None and key in READERS}
    return {"parameters": []} | {key: READERS[key](value, key) for key, value in given.items()}


def setting(options: Options) -> tuple[int, str | None]:
    """The threads and the folder, as a job takes them."""
    threads, out = options.get("threads"), options.get("out")
    return (
        0 if threads is None else whole(threads, "threads", 1, 1024),
        None if out is None else path(out, "out"),
    )
