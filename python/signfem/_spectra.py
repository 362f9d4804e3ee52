"""The results of many values: of one parameter, or of a grid."""

from __future__ import annotations

import json
import math
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from . import _drawing
from ._errors import InputError
from ._outputs import Complexes, Outputs, Reals
from ._results import Charted, Summarised, summary

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# The sweeps of a scan that its summary lists.
MOST_ROWS = 15
# More sweeps than this are drawn as a map.
MOST_CURVES = 7


class Sweep(Charted, Outputs[Reals, Complexes]):
    """A spectrum. Each output is an array over `values`, with NaN where there is no answer."""

    values: Reals
    """The parameter's values, as they were given."""

    def __init__(self, texts: tuple[str, str], sketch: str, values: Reals) -> None:
        super().__init__(texts, sketch)
        self.values = values

    def _points(self) -> tuple[tuple[int, ...], list[dict[str, Any] | None]]:
        by_value = {point["value"]: point for point in self.report["points"]}
        return self.values.shape, [by_value.get(value) for value in self.values.tolist()]

    @property
    def parameter(self) -> str:
        """The name of what was varied."""
        return str(self.report["parameter"])

    @property
    def peaks(self) -> list[dict[str, Any]]:
        """Each peak's `value`, `height` and `width`, and whether the steps `resolved` it."""
        return list(self.report.get("peaks", []))


class Scan(Summarised, Outputs[Reals, Complexes]):
    """Each output is an array with an axis for each parameter, and NaN where there is no answer."""

    values: dict[str, Reals]
    """Each parameter's values, in the order of the axes."""
    parameter: str
    """The one that runs within each of the `sweeps`."""
    sweeps: list[tuple[dict[str, float], Sweep | None]]
    """For each combination of the others: their values, and the sweep if it has any answer."""
    warnings: list[str]
    """The reasons to doubt the answer; each was also a `SignfemWarning`."""
    report: dict[str, Any]
    """Of two parameters only: what `--json` prints for a sweep over both."""
    _map: str | None = None

    def __init__(
        self,
        values: dict[str, Reals],
        parameter: str,
        sweeps: list[tuple[dict[str, float], Sweep | None]],
        warnings: list[str],
    ) -> None:
        self.values, self.parameter, self.sweeps = values, parameter, sweeps
        self.warnings = warnings

    def _points(self) -> tuple[tuple[int, ...], list[dict[str, Any] | None]]:
        inner = len(self.values[self.parameter])
        points = [
            point
            for _, sweep in self.sweeps
            for point in ([None] * inner if sweep is None else sweep._points()[1])
        ]
        outer = [len(values) for name, values in self.values.items() if name != self.parameter]
        places = np.arange(len(points)).reshape(*outer, inner)
        places = np.moveaxis(places, -1, list(self.values).index(self.parameter))
        return places.shape, [points[place] for place in places.flat]

    @property
    def peaks(self) -> list[dict[str, Any]]:
        """The `peaks` of all sweeps, each with the other parameters' values under `at`."""
        found = ((others, sweep.peaks) for others, sweep in self.sweeps if sweep is not None)
        return [peak | {"at": dict(others)} for others, peaks in found for peak in peaks]

    def plot(
        self, ax: Axes | None = None, *, kind: Literal["map", "curves"] | None = None, **style: Any
    ) -> Figure:
        """Draws a map over two parameters, or the first curve of each sweep in one chart. By
        default a few sweeps are curves. Other keywords go to Matplotlib."""
        if kind not in (None, "map", "curves") or (kind == "map" and self._map is None):
            raise InputError('`kind` must be "curves" or, with two parameters, "map"')
        is_map = kind == "map" or (kind is None and len(self.sweeps) > MOST_CURVES)
        if is_map and self._map is not None:
            return _drawing.sketch(self._map, ax, style)
        charts = [
            (json.loads(sweep._sketch)["panels"][0], label(others))
            for others, sweep in self.sweeps
            if sweep is not None
        ]
        first = charts[0][0]
        series = [chart["series"][0] | {"label": name} for chart, name in charts]
        panel = first | {"series": series, "title": first["series"][0]["label"]}
        return _drawing.sketch({"columns": 1, "panels": [panel]}, ax, style)

    def __repr__(self) -> str:
        sizes = " × ".join(f"{len(values)} of {name}" for name, values in self.values.items())
        rows = [f"{'scan':<15} values: {sizes}"]
        step = math.ceil(len(self.sweeps) / MOST_ROWS)
        for others, sweep in self.sweeps[::step]:
            if sweep is None:
                rows.append(f"  {label(others)}: no answer")
            else:
                peaks = ", ".join(f"{peak['value']:.4g}" for peak in sweep.peaks)
                found = f"peaks at {self.parameter} = {peaks}" if peaks else "no peak"
                if not all(peak["resolved"] for peak in sweep.peaks):
                    found += " (narrower than the steps: scan closer)"
                rows.append(f"  {label(others)}: {found}")
        if step > 1:
            rows.append(f"{'':<15} (one sweep in {step} is shown)")
        return summary(rows, self.warnings)


def label(values: dict[str, float]) -> str:
    return ", ".join(f"{name} = {value:g}" for name, value in values.items()) or "all values"
