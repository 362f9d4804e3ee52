"""Times MKL Pardiso on a matrix from wave_matrix.py: factorise.py FOLDER [load].

The clock covers the ordering, the factorisation and one solve. With `load` it stops before those,
which shows the memory that is not the factorisation's.
"""

import json
import sys
import time
from pathlib import Path

import numpy as np
from scipy.sparse import load_npz

from pardiso import Pardiso


def main() -> None:
    folder = Path(sys.argv[1])
    upper, load = load_npz(folder / "upper.npz"), np.load(folder / "load.npy")
    pardiso = Pardiso("pardiso")
    if sys.argv[2:] == ["load"]:
        print(json.dumps({"seconds": 0}))
        return
    start = time.perf_counter()
    solution = pardiso.solve_upper(upper, load)
    seconds = time.perf_counter() - start
    error, entries = float(abs(solution - 1).max()), int(pardiso.library.get_iparm(18))
    print(json.dumps({"seconds": seconds, "error": error, "entries": entries}))


if __name__ == "__main__":
    main()
