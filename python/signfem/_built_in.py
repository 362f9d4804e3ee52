"""The built-in problems and materials."""

import json
import tomllib
from typing import Any

from numpy.typing import ArrayLike

from . import _native
from ._errors import InputError
from ._options import reals, word
from ._outputs import Complexes


def examples() -> dict[str, str]:
    """The name of each built-in problem, with what it is."""
    return {name: description for name, description, _ in _native.examples()}


def example(name: str) -> dict[str, Any]:
    """A built-in problem, as a new dict that may be changed."""
    for known, _, text in _native.examples():
        if known == name:
            return tomllib.loads(text)
    raise InputError(f"`name`: there is no example {name!r}; there are {', '.join(examples())}")


def materials() -> list[dict[str, Any]]:
    """Each material's `name`, `description` and `range_nm`, and the `reference` to cite."""
    return list(json.loads(_native.materials())["materials"])


def permittivity(material: str, wavelength: ArrayLike) -> Complexes:
    """A built-in material's ε, at wavelengths in vacuum in nanometres."""
    nanometres = reals(wavelength, "wavelength")
    found = _native.permittivity(word(material, "material"), nanometres.ravel().tolist())
    return found.reshape(nanometres.shape)[()]


def completions(shell: str) -> str:
    """The command's completion script for bash, elvish, fish, powershell or zsh."""
    script = _native.completions(word(shell, "shell"))
    if script is None:
        raise InputError(f"`shell` must be bash, elvish, fish, powershell or zsh, not {shell!r}")
    return script.decode()
