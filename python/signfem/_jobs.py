"""Waiting for the compiled part, which works on threads of its own."""

from __future__ import annotations

import atexit
from typing import TypeVar

from . import _native
from ._errors import InputError, SolverError, in_keywords
from ._progress import Observer, Progress

T = TypeVar("T")

# Settings of a job that writes nothing.
ALL_THREADS = (0, None)
ONE_THREAD = (1, None)
# Between two looks at signals and at the progress.
MILLISECONDS = 100

# A job that was interrupted may still be writing.
atexit.register(_native.discard_unfinished)


def finish(job: _native.Job[T], progress: bool | Observer | None = False) -> T:
    """The job's answer. Any exception, such as that of Ctrl-C, cancels it."""
    try:
        with Progress(progress) as display:
            while not job.wait(MILLISECONDS):
                display.show(*job.progress())
            if callable(progress):
                display.show(*job.progress())
        try:
            return job.result()
        except (InputError, SolverError, MemoryError) as error:
            error.args = (in_keywords(str(error)),)
            raise
    finally:
        job.cancel()
