"""Times meshio on an MSH file: reading.py FILE."""

import json
import sys
import time

import meshio


def main() -> None:
    start = time.perf_counter()
    meshio.read(sys.argv[1], "gmsh")
    print(json.dumps({"seconds": time.perf_counter() - start}))


if __name__ == "__main__":
    main()
