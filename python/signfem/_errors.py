"""What is raised, and what is warned of."""

import re
import sys
import warnings
from collections.abc import Iterable
from types import FrameType
from typing import Any


class InputError(ValueError):
    """The problem, a file or an option is at fault. The message names the key."""


class SolverError(RuntimeError):
    """The solver failed on sound input."""


class Incomplete(SolverError):
    """The executor lost a part of a sweep or a scan. `result` has the rest."""

    result: Any


class SignfemWarning(UserWarning):
    """A reason to doubt an answer."""


def in_keywords(message: str) -> str:
    """The compiled part names the command's flags, and Python has arguments in their place."""
    flags = "size|refine|order|tolerance|max-unknowns|method|lambda|solver|backend|control-side"
    renamed = {"lambda": "lambda_", "set": "parameters", "vary": "values"}

    def keyword(found: re.Match[str]) -> str:
        name = renamed.get(found["flag"], found["flag"].replace("-", "_"))
        value = (
            found["word"]
            if found["word"] is None or found["word"].isdigit()
            else repr(found["word"])
        )
        return f"`{name}`" if value is None else f"`{name}={value}`"

    pattern = (
        rf"(?<![\w/-])(?P<quote>`)?--(?P<flag>{flags}|memory-limit|mesh|set|vary|levels|threads)"
        r"(?![\w-])(?(quote)(?: (?P<word>[\w-]+))?`)"
    )
    # The lines after the first quote the user's own text.
    first, *quoted = message.split("\n", 1)
    return "\n".join([re.sub(pattern, keyword, first), *quoted])


def check_written(result: Any) -> None:
    """Raises if the files of a finished command could not be written, and hands its result on."""
    cause = getattr(result, "report", {}).get("write_error")
    if cause is not None:
        error = OSError(f"{cause}. This error's `result` has what was computed")
        vars(error)["result"] = result
        raise error


def warn(messages: Iterable[str]) -> None:
    """Warns at the line that called into the package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(message, SignfemWarning, stacklevel=level)
