"""The commands on one problem. Each takes a dict like the problem file, or its path."""

import os
from collections.abc import Mapping
from typing import Any, TypeVar, Unpack

from ._errors import InputError, check_written, warn
from ._fields import Modes, Solution
from ._jobs import finish
from ._mesh import Mesh, as_mesh
from ._options import Options, overrides, setting, whole
from ._results import Check, Convergence, Meshing, Result
from ._task import Problem, gather, source

R = TypeVar("R", bound=Result)


def warned(result: R) -> R:
    check_written(result)
    warn(result.warnings)
    return result


def solve(problem: Problem, **options: Unpack[Options]) -> Solution:
    """Solves a problem. `help(signfem.Options)` lists the keyword arguments.

        result = signfem.solve(signfem.example("rod"), parameters={"wavelength": 740})
        result.polarizability, result.polarizability_estimate, result.field([[0, 0, 22]])

    Bad input raises `InputError`, which is a ValueError. A doubtful answer warns.
    """
    task, running = gather(problem, options), setting(options)
    found = finish(source(task).solve(running), options.get("progress"))
    return warned(Solution(*found, task, running[0]))


def check(problem: Problem, **options: Unpack[Options]) -> Check:
    """Says whether a problem is well-posed, and why: its corners and their critical intervals."""
    job = source(gather(problem, options)).check(setting(options))
    return warned(Check(finish(job, options.get("progress"))))


def converge(problem: Problem, levels: int = 3, **options: Unpack[Options]) -> Convergence:
    """Solves on so many meshes, each half the size of the last. A tolerance is ignored."""
    job = source(gather(problem, options)).converge(setting(options), whole(levels, "levels", 2))
    return warned(Convergence(*finish(job, options.get("progress"))))


def modes(problem: Problem, count: int = 6, **options: Unpack[Options]) -> Modes:
    """Finds up to `count` contrasts at which the geometry resonates, with their fields."""
    task, running, count = (
        gather(problem, options),
        setting(options),
        whole(count, "count", 1, 65535),
    )
    found = finish(source(task).modes(running, count), options.get("progress"))
    return warned(Modes(*found, task, running[0], count))


def mesh(problem: Any, **options: Unpack[Options]) -> Meshing:
    """Builds a problem's first mesh, or takes a `Mesh`, a meshio object or a mesh file; and
    describes it. A path is a problem file if it ends in `.toml`."""
    name = os.fsdecode(problem).lower() if isinstance(problem, str | os.PathLike) else ""
    if isinstance(problem, Mapping) or name.removesuffix(".txt").endswith(".toml"):
        job = source(gather(problem, options)).mesh(setting(options))
        texts, written = finish(job, options.get("progress"))
        return warned(Meshing(texts, Mesh._of(("mesh", written))))
    refine = overrides(options).get("refine", 0)
    for key, value in options.items():
        if value is not None and key not in ("refine", "threads", "out", "progress"):
            raise InputError(f"`{key}` applies to a problem, not to a mesh")
    given = as_mesh(problem, options)
    described = given._checked().describe(setting(options), refine)
    texts, finer = finish(described, options.get("progress"))
    return warned(Meshing(texts, given if finer is None else Mesh._of(("mesh", finer))))
