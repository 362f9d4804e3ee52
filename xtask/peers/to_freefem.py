"""Writes a 2D mesh in FreeFEM's format: to_freefem.py FROM TO.

Region 1 is the inner one and region 2 the outer. The boundary has label 1, the interface label 2.
"""

import sys

import numpy as np

from cells import boundary_of, read_cells


def main() -> None:
    cells = read_cells(sys.argv[1])
    interface = boundary_of(cells.inner)
    with open(sys.argv[2], "w", encoding="ascii") as file:
        triangles, edges = len(cells.inner) + len(cells.outer), len(cells.boundary) + len(interface)
        print(len(cells.points), triangles, edges, file=file)
        np.savetxt(file, cells.points, fmt="%.17g %.17g 0")
        for label, region in enumerate([cells.inner, cells.outer], 1):
            u, v = (
                cells.points[region[:, corner]] - cells.points[region[:, 0]] for corner in (1, 2)
            )
            clockwise = u[:, 0] * v[:, 1] < u[:, 1] * v[:, 0]
            region[clockwise] = region[clockwise, ::-1]
            np.savetxt(file, region + 1, fmt=f"%d %d %d {label}")
        for label, facets in enumerate([cells.boundary, interface], 1):
            np.savetxt(file, facets + 1, fmt=f"%d %d {label}")


if __name__ == "__main__":
    main()
