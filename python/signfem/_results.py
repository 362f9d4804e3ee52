"""What all results share, and those that are a report and little more."""

from __future__ import annotations

import html
import json
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _drawing
from ._mesh import Mesh
from ._outputs import Complexes, Outputs, Reals
from ._pickles import portable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def summary(rows: list[str], warnings: list[str]) -> str:
    return "\n".join([*rows, *(f"{'warning':<15} {warning}" for warning in warnings)])


class Summarised:
    """A notebook shows what it prints as."""

    def __getstate__(self) -> dict[str, Any]:
        # A report holds no array, and may be long.
        return {
            key: item if key == "report" else portable(item) for key, item in vars(self).items()
        }

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(repr(self))}</pre>"


# Pickles hold the attributes of results by name, so none is ever renamed.
class Result(Summarised):
    """What a command found. It prints as the command's summary, and pickles."""

    report: dict[str, Any]
    """What `--json` prints."""

    def __init__(self, texts: tuple[str, str]) -> None:
        self.report, self._summary = json.loads(texts[0]), texts[1]

    @property
    def warnings(self) -> list[str]:
        """The reasons to doubt the answer; each was also a `SignfemWarning`."""
        return list(self.report["warnings"])

    @property
    def warning_kinds(self) -> list[str]:
        """A fixed word for each of those, such as "retardation"."""
        return list(self.report.get("warning_kinds", ["other"] * len(self.warnings)))

    def __repr__(self) -> str:
        return summary([self._summary.rstrip()], self.warnings)


class Charted(Result):
    def __init__(self, texts: tuple[str, str], sketch: str) -> None:
        super().__init__(texts)
        self._sketch = sketch

    def plot(self, ax: Axes | Sequence[Axes] | None = None, **style: Any) -> Figure:
        """Draws the command's charts: all in a new figure, or the first into `ax`. Other keywords,
        such as `color`, go to Matplotlib's `plot`."""
        return _drawing.sketch(self._sketch, ax, style)


class Check(Result):
    """Whether a problem is well-posed, and why."""

    @property
    def well_posed(self) -> bool | None:
        """None if that cannot be decided."""
        verdict: bool | None = self.report["well_posed"]
        return verdict

    @property
    def critical_intervals(self) -> Reals:
        """A row with the ends of each interval of critical contrasts."""
        ends = np.array(self.report["critical_intervals"], dtype=float).reshape(-1, 2)
        return np.where(np.isnan(ends), -np.inf, ends)

    def plot(self, ax: Axes | None = None, **style: Any) -> Figure:
        """Draws each corner's critical interval, with its contrast."""
        return _drawing.corners(self.report, ax, style)


class Convergence(Charted, Outputs[Reals, Complexes]):
    """Solves on finer and finer meshes. Each output is an array over them, the coarsest first."""

    def _points(self) -> tuple[tuple[int, ...], list[dict[str, Any] | None]]:
        return (len(self.report["levels"]),), self.report["levels"]

    @property
    def rates(self) -> dict[str, float | None]:
        """The powers of the mesh size with which errors fall, between the last two meshes."""
        return dict(self.report["rates"])


class Meshing(Result):
    """A mesh with its description."""

    mesh: Mesh
    """For solids of revolution, that of the meridian."""

    def __init__(self, texts: tuple[str, str], mesh: Mesh) -> None:
        super().__init__(texts)
        self.mesh = mesh

    def plot(self, ax: Axes | None = None, **style: Any) -> Figure:
        """Draws the mesh."""
        return self.mesh.plot(ax, **style)
