"""Drawing with matplotlib. What a picture shows is decided where the command's own are made."""

from __future__ import annotations

import itertools
import json
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Matplotlib's keywords, as the user gave them.
Style: TypeAlias = dict[str, Any]

# The width and the height of one panel.
INCHES = (5.0, 4.0)
# The curve that keeps its own look.
MEASURED = "measured, scaled"


def literal(text: str) -> str:
    """Users' names stay text, where matplotlib would read a formula between dollars."""
    return text.replace("$", r"\$")


def panels(projections: Sequence[str | None], columns: int, given: Any, style: Style) -> list[Any]:
    """New axes in rows, or those `given`. It takes the figure's keywords out of the `style`."""
    own = {key: style.pop(key) for key in ("figsize", "dpi") if key in style}
    if given is not None:
        axes = list(np.ravel(given))
        if not axes or not all(hasattr(given, "figure") for given in axes):
            raise InputError(f"`ax` must be matplotlib's axes, or several, not {given!r}")
        return axes
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError("plot() needs matplotlib: pip install matplotlib") from error
    rows = -(-len(projections) // columns)
    own.setdefault("figsize", (INCHES[0] * columns, INCHES[1] * rows))
    figure = pyplot.figure(layout="constrained", **own)
    return [
        figure.add_subplot(rows, columns, place, projection=projection)
        for place, projection in enumerate(projections, 1)
    ]


def sketch(text: str | dict[str, Any], given: Axes | Sequence[Axes] | None, style: Style) -> Figure:
    """With fewer axes than panels, the first are drawn. The `style` is for the first kind."""
    found = json.loads(text) if isinstance(text, str) else text
    projections = ["polar" if panel["kind"] == "polar" else None for panel in found["panels"]]
    columns = len(projections) if len(projections) <= 3 else min(found["columns"], 3)
    all_axes = panels(projections, columns, given, style)
    for panel, axes in zip(found["panels"], all_axes, strict=False):
        draw = {"chart": chart, "polar": polar, "field": field, "map": grid}[panel["kind"]]
        draw(panel, axes, style if panel["kind"] == found["panels"][0]["kind"] else {})
        axes.set_title(literal(panel["title"]))
    return figure_of(all_axes[0])


def figure_of(axes: Any) -> Figure:
    figure: Figure = axes.figure.figure
    return figure


def chart(panel: dict[str, Any], axes: Any, style: Style) -> None:
    bands = []
    for series in panel["series"]:
        x, y = np.array(series["points"], dtype=float).reshape(-1, 2).T
        form = ("o" if series["markers"] else "") + ("--" if series["dashed"] else "-")
        (line,) = axes.plot(x, y, form, markersize=3, label=literal(series["label"]))
        if series["label"] == MEASURED:
            line.set_color("k")
        else:
            line.set(**style)
        if series["band"]:
            reach = np.array(series["band"], dtype=float)
            bands.append((x, y - reach, y + reach, line.get_color()))
    for name, axis in zip("xy", panel["axes"], strict=True):
        scale = "log" if axis["logarithmic"] else "linear"
        axes.set(**{f"{name}label": literal(axis["label"]), f"{name}scale": scale})
    # A wide band must not flatten the curves.
    limits = axes.get_ylim()
    for x, low, high, colour in bands:
        axes.fill_between(x, low, high, color=colour, alpha=0.25, linewidth=0)
    axes.set_ylim(limits, auto=None)
    if 0 < len(panel["series"]) <= 12:
        axes.legend()


def polar(panel: dict[str, Any], axes: Any, style: Style) -> None:
    axes.plot(*np.array(panel["points"] + panel["points"][:1]).T, **style)


def colours(panel: dict[str, Any], style: Style) -> Style:
    """The panel's own, but for what the `style` sets. Another `norm` finds its own range."""
    own = {"cmap": "RdBu_r" if panel["is_diverging"] else "viridis"}
    if "norm" not in style:
        own |= {"vmin": panel["range"][0], "vmax": panel["range"][1]}
        own["norm"] = "log" if panel.get("is_logarithmic") else "linear"
    return own | style


def grid(panel: dict[str, Any], axes: Any, style: Style) -> None:
    rows = np.array(panel["rows"], dtype=float)
    image = axes.pcolormesh(*panel["edges"], rows, **colours(panel, style))
    axes.set(xlabel=literal(panel["axes"][0]), ylabel=literal(panel["axes"][1]))
    axes.figure.colorbar(image, ax=axes)


def field(panel: dict[str, Any], axes: Any, style: Style) -> None:
    from matplotlib.collections import LineCollection

    image = axes.imshow(
        np.array(panel["rows"], dtype=float),
        extent=panel["extent"],
        origin="upper",
        **colours(panel, style),
    )
    axes.add_collection(LineCollection(panel["borders"], colors="k", linewidths=0.6), autolim=False)
    axes.set(xlabel=literal(panel["axes"][0]), ylabel=literal(panel["axes"][1]))
    axes.figure.colorbar(image, ax=axes)


def mesh(
    points: NDArray[np.float64],
    cells: NDArray[np.int64],
    regions: NDArray[np.str_],
    given: Any,
    style: Style,
) -> Figure:
    is_solid = points.shape[1] == 3
    axes = panels(["3d" if is_solid else None], 1, given, style)[0]
    if is_solid and axes.name != "3d":
        raise InputError('`ax` needs projection="3d" for a 3D mesh')
    from matplotlib.collections import PolyCollection
    from matplotlib.patches import Patch
    from mpl_toolkits.mplot3d.art3d import Poly3DCollection

    names, numbers = np.unique(regions, return_inverse=True)
    if is_solid:
        cells, numbers = surfaces(points, cells, numbers)
    faces = [f"C{number}" for number in numbers]
    own: Style = {"facecolors": faces, "edgecolors": "k", "linewidths": 0.2}
    shown = points[cells].reshape(-1, points.shape[1])
    if is_solid:
        axes.add_collection3d(Poly3DCollection(points[cells], **own))
        axes.auto_scale_xyz(*shown.T)
        axes.set_zlabel("z")
    else:
        axes.add_collection(PolyCollection(list(points[cells]), **own))
        axes.autoscale_view()
    axes.collections[-1].set(**style)
    axes.set(xlabel="x", ylabel="y", aspect="equal")
    used = np.unique(numbers)
    patches = [Patch(color=f"C{region}") for region in used]
    axes.legend(patches, [literal(names[region]) for region in used], loc="upper right")
    return figure_of(axes)


def surfaces(
    points: NDArray[np.float64], cells: NDArray[np.int64], regions: NDArray[np.intp]
) -> tuple[NDArray[np.int64], NDArray[np.intp]]:
    """The faces between regions, each with the narrower of the two; or else the boundary."""
    faces = np.sort(cells[:, list(itertools.combinations(range(4), 3))].reshape(-1, 3))
    order = np.lexsort(faces.T)
    faces, owners = faces[order], np.repeat(regions, 4)[order]
    is_pair = (faces[1:] == faces[:-1]).all(axis=1)
    between = np.flatnonzero(is_pair & (owners[1:] != owners[:-1]))
    if not len(between):
        is_alone = ~(np.append(is_pair, False) | np.append(False, is_pair))
        return faces[is_alone], owners[is_alone]
    corners = (points[cells[regions == region].ravel()] for region in range(regions.max() + 1))
    widths = np.array([np.ptp(cloud, axis=0).sum() for cloud in corners])
    first, second = owners[between], owners[between + 1]
    return faces[between], np.where(widths[first] < widths[second], first, second)


def corners(report: dict[str, Any], given: Any, style: Style) -> Figure:
    """Each corner's critical interval, with its contrast."""
    axes = panels([None], 1, given, style)[0]
    for number, corner in enumerate(report["corners"], 1):
        contrast = corner["contrast"]["re"]
        if corner["critical_interval"]:
            low, high = corner["critical_interval"]
            # An interval without end goes well beyond the contrast.
            low = 10 * min(contrast, high) if low is None else low
            axes.plot([low, high], [number, number], "C0", linewidth=6, solid_capstyle="butt")
        axes.plot(contrast, number, "C3o" if corner["critical"] else "C2o", **style)
    title = "critical intervals and contrasts" if report["corners"] else "no corners"
    axes.set(xlabel="contrast κ", ylabel="corner", title=title)
    axes.yaxis.get_major_locator().set_params(integer=True)
    return figure_of(axes)
