"""The outputs of one point or of many, as numbers or arrays under the report's names."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, Generic, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from ._gather import gather, under

Reals: TypeAlias = NDArray[np.float64]
Complexes: TypeAlias = NDArray[np.complex128]
# Real if the problem is.
Numbers: TypeAlias = NDArray[np.inexact[Any]]
Real = TypeVar("Real", float, Reals)
Complex = TypeVar("Complex", complex, Complexes)
Parts = TypeVar("Parts", "CrossSection[Any]", "Decay[Any]", "Probes")

# What a problem needs for the outputs that are declared below.
NEEDS = {
    "polarizability": "a `uniform` field",
    "absorption": "a `uniform` field",
    "enhancement": "a `uniform` field",
    "cross_section": "a `wave`, or a `uniform` field with `unit`, `wavelength` and a clear host",
    "decay": "a `dipole`",
    "effective": "`periodic`",
    "far_field": "a `wave` on a wire; in 3D, `radiation` gives it",
}


class Extensible:
    """It has the parts that the report has, which may be more than it declares, or fewer."""

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"there is no `{name}` here, only {', '.join(vars(self))}")

    def __repr__(self) -> str:
        parts = ", ".join(f"{name}={part!r}" for name, part in vars(self).items())
        return f"{type(self).__name__}({parts})"


@dataclass(frozen=True, eq=False, repr=False)
class CrossSection(Extensible, Generic[Real]):
    """Areas in the square of the unit; for a wire, lengths. `estimate` is their relative error."""

    absorption: Real
    scattering: Real
    extinction: Real
    estimate: Real


@dataclass(frozen=True, eq=False, repr=False)
class Decay(Extensible, Generic[Real]):
    """An emitter's rates over that in the host alone. `estimate` is their relative error."""

    radiative: Real
    nonradiative: Real
    estimate: Real


@dataclass(frozen=True, eq=False, repr=False)
class Probes(Extensible):
    """u and ∇u at the problem's probes, with the larger of their relative errors. With a `wave` in
    3D, E is under `field`, in place of those."""

    point: Reals
    value: Numbers
    gradient: Numbers
    estimate: Reals


@dataclass(frozen=True, eq=False)
class FarField:
    """The scattered field goes like `amplitude` exp(ikr)/√r, at each `angle` in degrees."""

    angle: Reals
    amplitude: Complexes
    intensity: Reals


class Outputs(ABC, Generic[Real, Complex]):
    """Each output is an attribute, under its key in the report. One that the problem lacks raises
    AttributeError, and a point with no answer has NaN."""

    @abstractmethod
    def _points(self) -> tuple[tuple[int, ...], list[dict[str, Any] | None]]:
        """The shape of the arrays, and each point's report."""

    def _read(self, key: str, *parts: str) -> Any:
        shape, points = self._points()
        entries = under({place: point for place, point in enumerate(points) if point}, key)
        if not entries:
            needs = f": that takes a problem with {NEEDS[key]}" if key in NEEDS else ""
            raise AttributeError(f"there is no `{key}`{needs}")
        for part in parts:
            entries = under(entries, part)
        return gather(entries, shape)

    def _parts(self, key: str, kind: type[Parts]) -> Parts:
        group = self._read(key)
        if not isinstance(group, Mapping):
            # An empty list is one empty array.
            group = dict.fromkeys((field.name for field in fields(kind)), group)
        parts: Parts = object.__new__(kind)
        vars(parts).update(group)
        return parts

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or not vars(self):
            raise AttributeError(name)
        try:
            return self._read(name)
        except (TypeError, ValueError):
            raise AttributeError(f"`{name}` is no number: it is in `report`") from None

    @property
    def estimate(self) -> Real:
        """The relative error of ∇u; in a field or a wave, relative to the scattered field.
        With a wave in 3D, the largest of the outputs'."""
        estimate: Real = self._read("estimate")
        return estimate

    @property
    def polarizability(self) -> Complex:
        """A volume, or in 2D an area. A sphere has 4πa³ (ε − ε_h)/(ε + 2ε_h)."""
        polarizability: Complex = self._read("polarizability")
        return polarizability

    @property
    def polarizability_estimate(self) -> Real:
        """Its relative error."""
        estimate: Real = self._read("polarizability", "estimate")
        return estimate

    @property
    def absorption(self) -> Real:
        """∫ Im ε |E|² / (|ε_h| |E₀|²). The cross section is under `cross_section`."""
        absorption: Real = self._read("absorption")
        return absorption

    @property
    def enhancement(self) -> Real:
        """The largest |E|/|E₀| at a node."""
        enhancement: Real = self._read("enhancement", "value")
        return enhancement

    @property
    def cross_section(self) -> CrossSection[Real]:
        """Absorption, scattering and extinction, with their estimate."""
        return self._parts("cross_section", CrossSection)

    @property
    def decay(self) -> Decay[Real]:
        """An emitter's radiative and non-radiative rate, with their estimate."""
        return self._parts("decay", Decay)

    @property
    def effective(self) -> Complexes:
        """A lattice's effective permittivity: the last two axes are the tensor's."""
        tensor: Complexes = self._read("effective")
        return tensor

    @property
    def effective_estimate(self) -> Real:
        """The largest relative error on its diagonal."""
        estimate: Real = self._read("effective", "estimate")
        return estimate

    @property
    def probes(self) -> Probes:
        """The problem's probes, along the axis that follows those of a sweep."""
        return self._parts("probes", Probes)
