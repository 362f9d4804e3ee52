from collections.abc import Sequence
from typing import Generic, TypeAlias, TypeVar, final

import numpy as np
from numpy.typing import NDArray

_T = TypeVar("_T")
# The threads, or 0 for one on each core; and the folder for the files.
_Setting: TypeAlias = tuple[int, str | None]
# The report as JSON, and its summary.
_Texts: TypeAlias = tuple[str, str]
# A part that a worker solved; or the values and the node of a lost one, with the reason.
_Part: TypeAlias = bytes | tuple[list[float], list[float], str]
# The name and the contents of a measured spectrum.
_Measured: TypeAlias = tuple[str, bytes] | None
_Reals: TypeAlias = NDArray[np.float64]
_Integers: TypeAlias = NDArray[np.int64]
# With how many points have none.
_Values: TypeAlias = tuple[NDArray[np.complex128], int]

VERSION: str
MAX_FILE_BYTES: int

def command(arguments: Sequence[str]) -> int: ...
def discard_unfinished() -> None: ...
def completions(shell: str) -> bytes | None: ...
def examples() -> list[tuple[str, str, str]]: ...
def materials() -> str: ...
def permittivity(name: str, wavelengths: Sequence[float]) -> NDArray[np.complex128]: ...

@final
class Job(Generic[_T]):
    def wait(self, milliseconds: int) -> bool: ...
    def progress(self) -> tuple[str, int, int | None]: ...
    def cancel(self) -> None: ...
    def result(self) -> _T: ...

@final
class Mesh:
    @staticmethod
    def parse(setting: _Setting, path: str, bytes: bytes) -> Job[Mesh]: ...
    @staticmethod
    def build(
        setting: _Setting,
        name: str,
        coordinates: _Reals,
        blocks: Sequence[tuple[int, _Integers]],
        values: Sequence[tuple[str, _Reals]],
        names: Sequence[tuple[int, int, str]],
        hides_numbers: bool,
    ) -> Job[Mesh]: ...
    def arrays(
        self, setting: _Setting
    ) -> Job[tuple[int, _Reals, _Integers, _Integers, list[str]]]: ...
    def describe(self, setting: _Setting, refine: int) -> Job[tuple[_Texts, bytes | None]]: ...

@final
class Solution:
    @property
    def is_real(self) -> bool: ...
    def read(self, setting: _Setting, rows: _Reals, factor: float | None) -> Job[_Values]: ...
    def vectors(self, setting: _Setting, rows: _Reals, is_magnetic: bool) -> Job[_Values]: ...
    def radiation(self, setting: _Setting, rows: _Reals) -> Job[_Values]: ...
    def sketch(self, setting: _Setting) -> Job[str]: ...
    def mesh(self, setting: _Setting) -> Job[bytes]: ...

@final
class Modes:
    def read(self, setting: _Setting, rows: _Reals) -> Job[tuple[_Reals, int]]: ...
    def vectors(self, setting: _Setting, rows: _Reals, is_magnetic: bool) -> Job[_Values]: ...
    def sketch(self, setting: _Setting) -> Job[str]: ...

@final
class Source:
    def __new__(
        cls,
        path: str,
        text: bytes,
        line_names: Sequence[str],
        tables: Sequence[tuple[str, bytes]],
        mesh: Mesh | None,
        overrides_mesh: bool,
        options: str,
    ) -> Source: ...
    def files(self, setting: _Setting) -> Job[tuple[list[str], str | None]]: ...
    def solve(self, setting: _Setting) -> Job[tuple[_Texts, Solution]]: ...
    def check(self, setting: _Setting) -> Job[_Texts]: ...
    def converge(self, setting: _Setting, levels: int) -> Job[tuple[_Texts, str]]: ...
    def modes(self, setting: _Setting, count: int) -> Job[tuple[_Texts, Modes]]: ...
    def tmatrix(
        self, setting: _Setting, wavelengths: Sequence[float] | None, degree: int | None
    ) -> Job[tuple[_Texts, NDArray[np.complex128], _Reals, list[tuple[int, int, bool]]]]: ...
    def mesh(self, setting: _Setting) -> Job[tuple[_Texts, bytes]]: ...
    def sweep(
        self, setting: _Setting, name: str, values: Sequence[float], measured: _Measured
    ) -> Job[tuple[_Texts, str]]: ...
    def split_sweep(
        self, setting: _Setting, name: str, values: Sequence[float]
    ) -> Job[list[list[float]]]: ...
    def next_parts(
        self,
        setting: _Setting,
        name: str,
        values: Sequence[float],
        solved: Sequence[_Part],
        measured: _Measured,
    ) -> Job[list[tuple[list[float], list[float]]]]: ...
    def sweep_part(
        self, setting: _Setting, name: str, values: Sequence[float], node: Sequence[float]
    ) -> Job[bytes]: ...
    def map_rows(
        self,
        setting: _Setting,
        inner: tuple[str, Sequence[float]],
        outer: tuple[str, Sequence[float]],
    ) -> Job[list[bytes]]: ...
    def join_sweep(
        self,
        setting: _Setting,
        name: str,
        values: Sequence[float],
        parts: Sequence[_Part],
        seconds: float,
        measured: _Measured,
    ) -> Job[tuple[_Texts, str]]: ...
    def join_map(
        self,
        setting: _Setting,
        inner: tuple[str, Sequence[float]],
        outer: tuple[str, Sequence[float]],
        rows: Sequence[Sequence[_Part]],
        seconds: float,
    ) -> Job[tuple[_Texts, str]]: ...
