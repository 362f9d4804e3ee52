"""A dict as the text of a problem file, so that both are read by the same code."""

import json
import math
import numbers
import os
import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ._errors import InputError

# Deeper than any key lies; it ends a dict that contains itself.
DEEPEST = 16


def document(problem: Mapping[str, Any]) -> tuple[str, list[str]]:
    """The TOML, and for each of its lines the key as Python spells it."""
    if "mesh" in problem and not isinstance(problem["mesh"], Mapping | None):
        raise InputError('problem["mesh"] must be a dict; a mesh itself is given as `mesh=`')
    plain: list[tuple[str, str]] = []
    tables: list[tuple[str, str]] = []
    for key, value, name in entries(problem, "problem"):
        is_list = isinstance(value, list | tuple) and len(value) > 0
        if isinstance(value, Mapping):
            tables += [(f"[{key}]", name), *lines(value, name)]
        elif is_list and all(isinstance(item, Mapping) for item in value):
            for index, item in enumerate(value):
                tables += [(f"[[{key}]]", f"{name}[{index}]"), *lines(item, f"{name}[{index}]")]
        else:
            plain.append((f"{key} = {inline(value, name)}", name))
    return "\n".join(line for line, _ in plain + tables), [name for _, name in plain + tables]


def without_arrays(value: Any, tables: list[tuple[str, bytes]], depth: int = 0) -> Any:
    """Each `table` that is an array becomes the name of a file, which is added to `tables`."""
    if depth > DEEPEST or not isinstance(value, Mapping | list | tuple):
        return value
    if not isinstance(value, Mapping):
        return [without_arrays(item, tables, depth + 1) for item in value]
    if not isinstance(value.get("table"), np.ndarray | list | tuple):
        return {key: without_arrays(item, tables, depth + 1) for key, item in value.items()}
    if not all(np.shape(row) == (3,) for row in np.atleast_1d(np.array(value["table"], object))):
        raise InputError("`table` must be a path, or have a wavelength, n and k in each row")
    rows = (",".join(expression(number, "`table`") for number in row) for row in value["table"])
    tables.append((f"array {len(tables) + 1}", "\n".join(["wl,n,k", *rows]).encode()))
    return {**value, "table": tables[-1][0]}


def entries(table: Mapping[str, Any], name: str) -> Iterator[tuple[str, Any, str]]:
    """Each key as TOML has it, its value and its name. A key whose value is None is left out."""
    for key, value in table.items():
        if not isinstance(key, str):
            raise InputError(f"{name}: the key {key!r} must be a string")
        if value is not None:
            written = key if re.fullmatch("[A-Za-z0-9_-]+", key) else quoted(key, name)
            yield written, value, f"{name}[{json.dumps(key, ensure_ascii=False)}]"


def lines(table: Mapping[str, Any], name: str) -> list[tuple[str, str]]:
    return [
        (f"{key} = {inline(value, place)}", place) for key, value, place in entries(table, name)
    ]


def quoted(text: str, name: str) -> str:
    if re.search("[\ud800-\udfff]", text):
        raise InputError(f"{name}: {text!r} is not valid Unicode")
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def expression(value: Any, name: str) -> str:
    """A number or a formula, as `--set` takes it."""
    if np.ma.is_masked(value):
        raise InputError(f"{name} has a masked entry: fill it in, or leave it out")
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, str):
        quoted(value, name)
        return value
    if isinstance(value, np.ndarray | list | range):
        raise InputError(f"{name} must be one value; `sweep` and `scan` take many")
    if isinstance(value, bool) or not isinstance(value, numbers.Complex):
        raise InputError(f"{name} must be a number or an expression, not {value!r}")
    try:
        number = complex(value)
    except OverflowError:
        number = complex(math.inf)
    if not np.isfinite(number):
        raise InputError(f"{name} must be finite, not {number if number.imag else number.real}")
    return f"{number.real!r} + ({number.imag!r})*i" if number.imag else repr(number.real)


def inline(value: Any, name: str, depth: int = 0) -> str:
    if depth > DEEPEST:
        raise InputError(f"{name}: this is nested too deeply")
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        pairs = (
            f"{key} = {inline(member, at, depth + 1)}" for key, member, at in entries(value, name)
        )
        return "{ " + ", ".join(pairs) + " }"
    if isinstance(value, list | tuple | range):
        items = (inline(item, f"{name}[{index}]", depth + 1) for index, item in enumerate(value))
        return "[" + ", ".join(items) + "]"
    if isinstance(value, str | os.PathLike):
        return quoted(os.fsdecode(value), name)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int) and abs(value) < 2**63:
        return str(int(value))
    if not isinstance(value, numbers.Complex):
        kinds = "a number, an expression in a string, a list or a dict"
        raise InputError(f"{name} must be {kinds}, not {value!r}")
    return quoted(expression(value, name), name) if value.imag else expression(value, name)
