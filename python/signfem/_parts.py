"""Sweeps that are solved in parts, and joined again."""

import time
from concurrent.futures import Executor
from typing import TypeAlias

from ._errors import InputError, SolverError
from ._executors import solve_here, solve_on
from ._jobs import finish
from ._options import Options, setting
from ._outputs import Reals
from ._spectra import Sweep
from ._task import Task, source

# The name and the contents of a measured spectrum.
Measured: TypeAlias = tuple[str, bytes] | None
# What a worker solved; or the values and the node of a lost part, with the reason.
Solved: TypeAlias = bytes | tuple[list[float], list[float], str]


class Parts:
    """Those of each task's sweep. A distribution takes several rounds, until its mean is known."""

    def __init__(
        self,
        tasks: list[Task],
        name: str,
        values: Reals,
        executor: Executor | None,
        options: Options,
        measured: Measured = None,
        across: tuple[str, list[float]] | None = None,
    ) -> None:
        """`across` is the one parameter that differs among the tasks, with its values."""
        if executor is not None and not callable(getattr(executor, "submit", None)):
            raise InputError(f"`executor` must be a concurrent.futures.Executor, not {executor!r}")
        if hasattr(executor, "get_executor"):
            raise InputError("`executor` is Dask's client: give it as client.get_executor()")
        self.tasks, self.name, self.values, self.measured = tasks, name, values, measured
        self.start, self.running = time.monotonic(), setting(options)
        self.rows: list[list[Solved]] = [[] for _ in tasks]
        # The first of the executor's own errors.
        self.lost: Exception | None = None
        threads, progress = self.running[0], options.get("progress")
        unfinished = set(range(len(tasks)))
        if across and executor is None:
            job = source(tasks[0]).map_rows(self.running, (name, values.tolist()), across)
            for row, part in enumerate(finish(job, progress)):
                self.rows[row].append(part)
                unfinished.remove(row)
        while wanted := [(row, *part) for row in sorted(unfinished) for part in self.next(row)]:
            parts = [(tasks[row], name, chunk, node) for row, chunk, node in wanted]
            if executor is None:
                solved: list[bytes | Exception] = [*solve_here(parts, threads, progress)]
            else:
                solved = solve_on(executor, parts, threads, progress)
            for (row, chunk, node), outcome in zip(wanted, solved, strict=True):
                if isinstance(outcome, bytes):
                    self.rows[row].append(outcome)
                else:
                    self.rows[row].append((chunk, node, f"the executor failed: {outcome!r}"))
                    self.lost = self.lost or outcome
            unfinished = {row for row, _, node in wanted if node}

    def next(self, row: int) -> list[tuple[list[float], list[float]]]:
        problem, values = source(self.tasks[row]), self.values.tolist()
        return finish(
            problem.next_parts(self.running, self.name, values, self.rows[row], self.measured)
        )

    @property
    def waited(self) -> float:
        return time.monotonic() - self.start

    def sweep(self, row: int) -> Sweep | Exception:
        """A task's sweep, or why it has no point."""
        problem, values = source(self.tasks[row]), self.values.tolist()
        try:
            job = problem.join_sweep(
                self.running, self.name, values, self.rows[row], self.waited, self.measured
            )
            return Sweep(*finish(job), self.values)
        except (InputError, SolverError) as error:
            return error
