"""Runs the manual's Python and the examples."""

import re
import runpy
from pathlib import Path
from typing import Any

import pytest
from distributed import LocalCluster

import signfem

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# The particles are of real sizes. Any other warning is an error.
pytestmark = pytest.mark.filterwarnings("ignore:.*retardation may put")


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```python" in page.read_text()], ids=lambda page: page.name
)
def test_a_page_runs_from_top_to_bottom(page: Path) -> None:
    """A block of TOML that starts with its name is saved. One for a cluster gets a local one."""
    names: dict[str, Any] = {}
    for fence, body in re.findall(r"```(.*)\n((?s:.*?))```", page.read_text()):
        if fence == "toml" and (title := re.match(r"# (\S+\.toml)\n", body)):
            Path(title[1]).write_text(body)
        elif fence.startswith("csv "):
            Path(fence.removeprefix("csv ")).write_text(body)
        elif fence == "python":
            exec(body, names)
        elif fence == "python cluster":
            with LocalCluster(host="127.0.0.1", n_workers=2, dashboard_address=None) as cluster:
                exec(body.replace("tcp://head:8786", cluster.scheduler_address), names)
    if "fit" in names:
        assert names["fit"].x == pytest.approx([14.2], rel=1e-3)
    if "rods" in names:
        assert names["rods"].x == pytest.approx([12, 0.08], rel=0.02)


def test_the_rounded_cube_resonates_between_a_sphere_and_a_sharp_cube() -> None:
    spectrum = runpy.run_path(str(ROOT / "python/examples/rounded_cube.py"))["spectrum"]
    peak = max(spectrum.peaks, key=lambda peak: peak["height"])["value"]
    contrast = signfem.permittivity("gold", peak) / signfem.permittivity("water", peak)
    # A sphere has −2, and a sharp cube's strongest mode lies beyond its edges' −3.
    assert -3 < contrast.real < -2.4
    assert spectrum.cross_section.estimate.max() < 0.05
    assert Path("rounded_cube.png").is_file()
