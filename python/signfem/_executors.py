"""The parts of sweeps, solved here or by an executor's workers."""

from concurrent.futures import FIRST_COMPLETED, CancelledError, Executor, Future, wait
from typing import TypeAlias

from . import _native
from ._errors import SolverError
from ._jobs import MILLISECONDS, finish
from ._progress import Observer, Progress
from ._task import Task, source

# A problem, the parameter that varies, values of it that share a mesh, and which particle of any
# distribution it is.
Part: TypeAlias = tuple[Task, str, list[float], list[float]]

# How often a part is sent, if the executor loses it.
ATTEMPTS = 2
STAGE = "solving the parts"


def solve_part(version: str, part: Part, threads: int) -> bytes:
    """What a worker runs. The bytes mean something to the same version only."""
    if version != _native.VERSION:
        raise SolverError(f"a worker has signfem {_native.VERSION}, but its client has {version}")
    task, name, values, node = part
    return finish(source(task).sweep_part((threads, None), name, values, node))


def solve_here(parts: list[Part], threads: int, progress: bool | Observer | None) -> list[bytes]:
    solved = []
    with Progress(progress) as display:
        for done, (task, name, values, node) in enumerate(parts):

            def show(*_: object, done: int = done) -> None:
                display.show(STAGE, done, len(parts))

            show()
            solved.append(
                finish(source(task).sweep_part((threads, None), name, values, node), show)
            )
    return solved


def solve_on(
    executor: Executor, parts: list[Part], threads: int, progress: bool | Observer | None
) -> list[bytes | Exception]:
    """Each part's answer, or why the executor has none."""
    # An executor has a worker for each core, unless it is told otherwise.
    threads = threads or (1 if len(parts) > 1 else 0)
    pending: dict[Future[bytes], tuple[int, int]] = {}
    found: dict[int, bytes | Exception] = {}

    def send(index: int, attempt: int) -> None:
        try:
            future = executor.submit(solve_part, _native.VERSION, parts[index], threads)
            pending[future] = index, attempt
        except Exception as error:
            # A pool that broke takes no more, and the first error says why.
            found.setdefault(index, error)

    try:
        for index in range(len(parts)):
            send(index, 1)
        with Progress(progress) as display:
            while pending:
                ended = wait(pending, MILLISECONDS / 1000, FIRST_COMPLETED).done
                # A future that was cancelled before it ran may never count as done.
                for future in ended or [waiting for waiting in pending if waiting.cancelled()]:
                    index, attempt = pending.pop(future)
                    try:
                        found[index] = future.result()
                    except Exception as error:
                        found[index] = error
                        if attempt < ATTEMPTS and not isinstance(error, CancelledError):
                            send(index, attempt + 1)
                display.show(STAGE, len(parts) - len(pending), len(parts))
    finally:
        for future in pending:
            future.cancel()
    return [found[index] for index in range(len(parts))]
