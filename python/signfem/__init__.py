"""Spectra and fields of plasmonic particles, each with its error.

signfem solves −div(ε∇u) = f by finite elements, where ε may change sign.

>>> import signfem
>>> spectrum = signfem.sweep(signfem.example("rod"), "wavelength", range(400, 901, 5))
>>> round(spectrum.peaks[0]["value"], -1)
740.0
"""

from ._built_in import completions, example, examples, materials, permittivity
from ._commands import check, converge, mesh, modes, solve
from ._errors import Incomplete, InputError, SignfemWarning, SolverError
from ._fields import Modes, Solution
from ._mesh import Mesh
from ._native import VERSION
from ._options import Options
from ._outputs import CrossSection, Decay, FarField, Probes
from ._results import Check, Convergence, Meshing, Result
from ._spectra import Scan, Sweep
from ._sweeps import scan, sweep
from ._tmatrix import TMatrix, tmatrix

__version__ = VERSION
__all__ = [
    "Check",
    "Convergence",
    "CrossSection",
    "Decay",
    "FarField",
    "Incomplete",
    "InputError",
    "Mesh",
    "Meshing",
    "Modes",
    "Options",
    "Probes",
    "Result",
    "Scan",
    "SignfemWarning",
    "Solution",
    "SolverError",
    "Sweep",
    "TMatrix",
    "check",
    "completions",
    "converge",
    "example",
    "examples",
    "materials",
    "mesh",
    "modes",
    "permittivity",
    "scan",
    "solve",
    "sweep",
    "tmatrix",
]

# Pickles name a class by its module, and only this one is promised to stay.
for _name in __all__:
    globals()[_name].__module__ = __name__
