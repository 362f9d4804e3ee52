"""What many reports have under one key, as arrays. No output is known here by name."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np


class Group(Mapping[str, Any]):
    """The outputs under one key of the report. Each is an attribute, and an item too."""

    def __init__(self, members: Mapping[str, Any]) -> None:
        self._members = dict(members)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self._members:
            raise AttributeError(name)
        return self._members[name]

    def __getitem__(self, name: str) -> Any:
        return self._members[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._members)

    def __len__(self) -> int:
        return len(self._members)

    def __repr__(self) -> str:
        return repr(self._members)


def under(entries: dict[int, Any], key: str) -> dict[int, Any]:
    """Of the points that have it. In a list of tables, that of each."""
    return {
        point: [item.get(key) for item in entry] if isinstance(entry, list) else entry[key]
        for point, entry in entries.items()
        if key in keys(entry) or entry == []
    }


def keys(entry: Any) -> list[str]:
    table = entry[0] if isinstance(entry, list) and entry else entry
    return list(table) if isinstance(table, dict) else []


def gather(entries: dict[int, Any], shape: tuple[int, ...]) -> Any:
    """`entries` are by the points' places in an array of this shape; the others get NaN.

    Tables with `re` and `im` become complex numbers, and other tables a `Group`.
    """
    names = dict.fromkeys(key for entry in entries.values() for key in keys(entry))
    if not names:
        return numbers(entries, shape)
    if "re" in names and "im" in names and is_plain(entries, "re"):
        return numbers(under(entries, "re"), shape) + 1j * numbers(under(entries, "im"), shape)
    members = {}
    for name in names:
        if name.endswith("_im") and name.removesuffix("_im") in names and is_plain(entries, name):
            continue
        real = under(entries, name)
        if any(is_note(entry) for entry in real.values()):
            continue
        members[name] = gather(real, shape)
        if f"{name}_im" in names and is_plain(entries, name):
            # In a scan, some points may be complex and others not.
            zeros = {point: np.zeros(np.shape(entry)) for point, entry in real.items()}
            members[name] = members[name] + 1j * numbers(
                zeros | under(entries, f"{name}_im"), shape
            )
    return Group(members)


def is_note(entry: Any) -> bool:
    """Words and flags stay in the report."""
    return any(map(is_note, entry)) if isinstance(entry, list) else isinstance(entry, str | bool)


def is_plain(entries: dict[int, Any], name: str) -> bool:
    """Whether it holds numbers, and not the outputs of something that the user named."""
    return not any(keys(entry) for entry in under(entries, name).values())


def numbers(entries: dict[int, Any], shape: tuple[int, ...]) -> Any:
    rows = {point: np.array(entry, dtype=float) for point, entry in entries.items()}
    inner: tuple[int, ...] = next(iter(rows.values())).shape
    array = np.full((math.prod(shape), *inner), np.nan)
    for point, row in rows.items():
        array[point] = row
    return array.reshape(shape + inner) if shape + inner else float(array[0])
