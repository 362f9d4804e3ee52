"""A problem with its options and the contents of its files: all that another machine needs."""

import json
import os
from collections.abc import Mapping
from typing import Any, TypeAlias, TypedDict

from . import _native
from ._document import document, expression, without_arrays
from ._errors import InputError
from ._jobs import ONE_THREAD, finish
from ._mesh import Mesh, as_mesh, contents
from ._options import Options, Path, overrides, path

Problem: TypeAlias = Mapping[str, Any] | Path


class Task(TypedDict):
    """Pickled results hold this, so a new key must be optional."""

    path: str
    text: bytes
    line_names: list[str]
    tables: list[tuple[str, bytes]]
    mesh: Mesh | None
    overrides_mesh: bool
    options: dict[str, Any]


def gather(problem: Problem, options: Options, varied: Mapping[str, float] | None = None) -> Task:
    """Reads the files. `varied` has a value for each parameter that will be swept."""
    line_names: list[str] = []
    arrays: list[tuple[str, bytes]] = []
    if isinstance(problem, Mapping):
        name, (written, line_names) = "problem", document(without_arrays(problem, arrays))
        text = written.encode()
    elif isinstance(problem, str) and "\n" in problem:
        raise InputError("`problem` must be a dict or a path; tomllib.loads makes a dict of TOML")
    elif isinstance(problem, str | os.PathLike):
        name = path(problem, "problem")
        text = contents(name, _native.MAX_FILE_BYTES + 1)
    else:
        raise InputError(f"`problem` must be a dict or a path, not {type(problem).__name__}")
    given = options.get("mesh")
    task = Task(
        path=name,
        text=text,
        line_names=line_names,
        tables=arrays,
        options=overrides(options),
        mesh=None if given is None else as_mesh(given, options),
        overrides_mesh=given is not None,
    )
    tables, mesh = finish(source(at(task, varied or {})).files(ONE_THREAD))
    task["tables"] = arrays + [
        (table, contents(table)) for table in set(tables) - dict(arrays).keys()
    ]
    if mesh is not None and given is None:
        task["mesh"] = as_mesh(mesh, options)
    return task


def at(task: Task, values: Mapping[str, float]) -> Task:
    """The same with these values of some parameters."""
    pairs = [(name, expression(value, name)) for name, value in values.items()]
    changed = task.copy()
    changed["options"] = task["options"] | {"parameters": task["options"]["parameters"] + pairs}
    return changed


def source(task: Task) -> _native.Source:
    mesh = task["mesh"]
    return _native.Source(
        task["path"],
        task["text"],
        task["line_names"],
        task["tables"],
        None if mesh is None else mesh._checked(),
        task["overrides_mesh"],
        json.dumps(task["options"]),
    )
