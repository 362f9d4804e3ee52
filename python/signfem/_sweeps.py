"""The commands that vary parameters."""

import itertools
import json
import os
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from typing import Any, TypeVar, Unpack

from numpy.typing import ArrayLike

from . import _native
from ._errors import Incomplete, InputError, check_written, warn
from ._jobs import finish
from ._mesh import contents
from ._options import Options, Path, path, reals, setting, word
from ._outputs import Reals
from ._parts import Measured, Parts
from ._spectra import Scan, Sweep, label
from ._task import Problem, Task, at, gather, source

Many = TypeVar("Many", Sweep, Scan)


def sweep(
    problem: Problem,
    parameter: str,
    values: Iterable[float],
    *,
    executor: Executor | None = None,
    measured: Path | ArrayLike | None = None,
    **options: Unpack[Options],
) -> Sweep:
    """Solves a problem for each of the real `values` of a parameter, in any order.

    If the parameter only scales some ε, as a wavelength does, all values share a mesh and a basis,
    and the spectrum costs a few solves.

    executor: any of `concurrent.futures`. Values that share a mesh go to one worker together, and
        others one by one, each with one thread unless `threads` is given. So do the particles of
        a `distribution`.
    measured: a spectrum to lay over the plot: a file, or the pair (values, heights).
    """
    name, numbers = word(parameter, "parameter"), listed(values, "values")
    task = gather(problem, options, {name: numbers.min()})
    overlay = spectrum(measured)
    if executor is None:
        job = source(task).sweep(setting(options), name, numbers.tolist(), overlay)
        result = Sweep(*finish(job, options.get("progress")), numbers)
        lost = None
    else:
        parts = Parts([task], name, numbers, executor, options, overlay)
        found, lost = parts.sweep(0), parts.lost
        if isinstance(found, Exception):
            raise found from lost
        result = found
    return delivered(result, lost)


def scan(
    problem: Problem,
    values: Mapping[str, Iterable[float]],
    *,
    executor: Executor | None = None,
    **options: Unpack[Options],
) -> Scan:
    """Solves a problem for every combination of the `values` of several parameters.

    The longest axis along which points share a mesh becomes one sweep for each combination of the
    others; so a scan of shapes and wavelengths costs a spectrum for each shape. `executor` is as
    in `sweep`. Two parameters make a map, which `out` can write.
    """
    if not isinstance(values, Mapping) or not values:
        raise InputError("`values` must be a dict, with the values of each parameter")
    if options.get("out") is not None and len(values) != 2:
        raise InputError("`out` takes a `scan` of two parameters: save its arrays, or pickle it")
    running, options = setting(options), options | {"out": None}
    axes = {word(name, "values"): listed(values[name], f"values[{name!r}]") for name in values}
    least = {name: axis.min() for name, axis in axes.items()}
    task = gather(problem, options, least)
    first = at(task, least)
    longest = sorted(reversed(axes), key=lambda name: -len(axes[name]))
    shared = (name for name in longest if len(split(first, name, axes[name], options)) == 1)
    inner = next(shared, longest[0])
    outer = {name: axis.tolist() for name, axis in axes.items() if name != inner}
    others = [
        dict(zip(outer, combination, strict=True))
        for combination in itertools.product(*outer.values())
    ]
    tasks = [at(task, combination) for combination in others]
    across = next(iter(outer.items())) if len(outer) == 1 else None
    parts = Parts(tasks, inner, axes[inner], executor, options, across=across)
    found, lost = [parts.sweep(row) for row in range(len(tasks))], parts.lost
    sweeps = [result if isinstance(result, Sweep) else None for result in found]
    if isinstance(found[0], Exception) and not any(sweeps):
        raise found[0] from lost
    places: dict[str, list[dict[str, float]]] = {}
    for place, result in zip(others, found, strict=True):
        for text in (
            result.warnings if isinstance(result, Sweep) else [f"there is no answer: {result}"]
        ):
            places.setdefault(text, []).append(place)
    warnings = [
        text if len(where) == len(others) else f"with {'; '.join(map(label, where))}: {text}"
        for text, where in places.items()
    ]
    grid = Scan(axes, inner, list(zip(others, sweeps, strict=True)), warnings)
    if len(axes) == 2:
        within, (second,) = (inner, axes[inner].tolist()), outer.items()
        job = source(task).join_map(running, within, second, parts.rows, parts.waited)
        (report, _), grid._map = finish(job)
        grid.report = json.loads(report)
    return delivered(grid, lost)


def listed(values: Any, key: str) -> Reals:
    is_lazy = isinstance(values, Iterable) and not hasattr(values, "__getitem__")
    numbers = reals(list(values) if is_lazy else values, key)
    if numbers.ndim != 1 or not len(numbers):
        raise InputError(f"`{key}` must be a sequence of at least one number")
    return numbers


def split(task: Task, name: str, values: Reals, options: Options) -> list[list[float]]:
    return finish(source(task).split_sweep(setting(options), name, values.tolist()))


def spectrum(given: Any) -> Measured:
    """A file, or two arrays as the text of one."""
    if given is None:
        return None
    if isinstance(given, str | os.PathLike):
        name = path(given, "measured")
        return name, contents(name, _native.MAX_FILE_BYTES)
    columns = reals(given, "measured")
    if columns.ndim != 2 or len(columns) != 2:
        raise InputError("`measured` must be a path, or the pair (values, heights) of two arrays")
    return "measured", "".join(f"{x!r},{y!r}\n" for x, y in columns.T.tolist()).encode()


def delivered(result: Many, lost: Exception | None) -> Many:
    if lost is not None:
        error = Incomplete(
            f"the executor lost some points: {lost!r}. This error's `result` has the others"
        )
        error.result = result
        raise error from lost
    check_written(result)
    warn(result.warnings)
    return result
