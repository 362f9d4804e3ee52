"""The commands that vary parameters."""

import itertools
import time
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from typing import Any, TypeVar, Unpack

from ._errors import Incomplete, InputError, SolverError, check_written, warn
from ._executors import solve_here, solve_on
from ._jobs import finish
from ._options import Options, reals, setting, word
from ._outputs import Reals
from ._spectra import Scan, Sweep, label
from ._task import Problem, Task, at, gather, source

Many = TypeVar("Many", Sweep, Scan)


def sweep(
    problem: Problem,
    parameter: str,
    values: Iterable[float],
    *,
    executor: Executor | None = None,
    **options: Unpack[Options],
) -> Sweep:
    """Solves a problem for each of the real `values` of a parameter, in any order.

    If the parameter only scales some ε, as a wavelength does, all values share a mesh and a basis,
    and the spectrum costs a few solves.

    executor: any of `concurrent.futures`. Values that share a mesh go to one worker together, and
        others one by one, each with one thread unless `threads` is given.
    """
    name, numbers = word(parameter, "parameter"), listed(values, "values")
    task = gather(problem, options, {name: numbers.min()})
    if executor is None:
        job = source(task).sweep(setting(options), name, numbers.tolist())
        result = Sweep(*finish(job, options.get("progress")), numbers)
        lost = None
    else:
        (found,), lost = in_parts([task], name, numbers, executor, options)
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
    in `sweep`.
    """
    if not isinstance(values, Mapping) or not values:
        raise InputError("`values` must be a dict, with the values of each parameter")
    if options.get("out") is not None:
        raise InputError("`out` cannot be used with `scan`: save its arrays, or pickle it")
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
    found, lost = in_parts(
        [at(task, combination) for combination in others], inner, axes[inner], executor, options
    )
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
    return delivered(Scan(axes, inner, list(zip(others, sweeps, strict=True)), warnings), lost)


def listed(values: Any, key: str) -> Reals:
    is_lazy = isinstance(values, Iterable) and not hasattr(values, "__getitem__")
    numbers = reals(list(values) if is_lazy else values, key)
    if numbers.ndim != 1 or not len(numbers):
        raise InputError(f"`{key}` must be a sequence of at least one number")
    return numbers


def split(task: Task, name: str, values: Reals, options: Options) -> list[list[float]]:
    return finish(source(task).split_sweep(setting(options), name, values.tolist()))


def in_parts(
    tasks: list[Task], name: str, values: Reals, executor: Executor | None, options: Options
) -> tuple[list[Sweep | Exception], Exception | None]:
    """Each task's sweep, or why it has no point; and the first of the executor's own errors."""
    if executor is not None and not callable(getattr(executor, "submit", None)):
        raise InputError(f"`executor` must be a concurrent.futures.Executor, not {executor!r}")
    if hasattr(executor, "get_executor"):
        raise InputError("`executor` is Dask's client: give it as client.get_executor()")
    start, running, progress = time.monotonic(), setting(options), options.get("progress")
    plans = [split(task, name, values, options) for task in tasks]
    parts = [(task, name, chunk) for task, plan in zip(tasks, plans, strict=True) for chunk in plan]
    if executor is None:
        solved: list[bytes | Exception] = [*solve_here(parts, running[0], progress)]
    else:
        solved = solve_on(executor, parts, running[0], progress)
    answers = (
        outcome if isinstance(outcome, bytes) else (part[2], f"the executor failed: {outcome!r}")
        for part, outcome in zip(parts, solved, strict=True)
    )
    sweeps: list[Sweep | Exception] = []
    for task, plan in zip(tasks, plans, strict=True):
        solved_parts, waited = list(itertools.islice(answers, len(plan))), time.monotonic() - start
        try:
            job = source(task).join_sweep(running, name, values.tolist(), solved_parts, waited)
            sweeps.append(Sweep(*finish(job), values))
        except (InputError, SolverError) as error:
            sweeps.append(error)
    return sweeps, next((outcome for outcome in solved if isinstance(outcome, Exception)), None)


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
