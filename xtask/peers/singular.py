"""The solution of data/corner.toml in NGSolve, and the true error of an approximation to it."""

import math
from itertools import pairwise

import ngsolve as ng
import numpy as np
from numpy.typing import NDArray

# The graded rule ends at 4^-20 of a cell, below which its points would lose their digits.
LAYERS = 20


def at_origin(mesh: ng.Mesh) -> NDArray[np.bool_]:
    """For each vertex of each cell."""
    vertices = mesh.ngmesh.Elements2D().NumPy()["nodes"][:, :3] - 1
    return np.asarray(~mesh.ngmesh.Coordinates().any(axis=1)[vertices])


def graded_rule(vertex: int) -> ng.IntegrationRule:
    """Gauss's points in layers that shrink towards a vertex of the reference triangle."""
    nodes, weights = np.polynomial.legendre.leggauss(8)
    gauss = list(zip((nodes + 1) / 2, weights / 2, strict=True))
    tip, first, second = np.roll([[1.0, 0.0], [0.0, 1.0], [0.0, 0.0]], -vertex, axis=0)
    points, shares = [], []
    for outer, inner in pairwise(0.25 ** np.arange(LAYERS + 1)):
        for depth, radial_weight in gauss:
            radius = inner + depth * (outer - inner)
            for across, weight in gauss:
                points.append(tuple(tip + radius * (first + across * (second - first) - tip)))
                shares.append(radial_weight * (outer - inner) * radius * weight)
    return ng.IntegrationRule(points, shares)


class Singular:
    """u = (1 - r) r^exponent angular(theta), on a mesh with the narrow region first."""

    def __init__(self, kappa: float) -> None:
        exponent = 4 / math.pi * math.atan(math.sqrt((kappa + 3) / (3 * kappa + 1)))
        x, y, r = ng.x, ng.y, ng.sqrt(ng.x**2 + ng.y**2)
        sides = [(1, math.pi / 4), (-1, 3 * math.pi / 4)]
        angular, turning = [], []
        self.energy = 0.0
        for sign, opening in sides:
            phase, scale = exponent * ng.atan2(y, sign * x), 1 / math.sin(exponent * opening)
            angular.append(scale * ng.sin(phase))
            turning.append(sign * scale * exponent * ng.cos(phase))
            self.energy += scale**2 * sector_energy(exponent, opening)
        self.epsilon = ng.CF([1.0, kappa])
        load = (2 * exponent + 1) * r ** (exponent - 1)
        self.source = (self.epsilon * load * ng.CF(angular)).Compile()
        outwards = (exponent - (exponent + 1) * r) * ng.CF(angular) * ng.CF((x, y))
        around = (1 - r) * ng.CF(turning) * ng.CF((-y, x))
        self.gradient = (r ** (exponent - 2) * (outwards + around)).Compile()
        self.rules = [graded_rule(vertex) for vertex in range(3)]

    def squared_norm(self, field: ng.CF, mesh: ng.Mesh, order: int) -> float:
        """With graded rules in the cells at the origin."""
        touching = at_origin(mesh)
        groups = [*touching.T, ~touching.any(axis=1)]
        rules = [*self.rules, ng.IntegrationRule(ng.TRIG, 2 * order + 4)]
        measures = (
            ng.dx(intrules={ng.TRIG: rule}, definedonelements=ng.BitArray(cells.tolist()))
            for cells, rule in zip(groups, rules, strict=True)
        )
        return float(sum(ng.Integrate(ng.Norm(field) ** 2 * dx, mesh) for dx in measures))

    def error(self, solution: ng.GridFunction) -> float:
        """Of the gradient, relative to the exact one's norm."""
        space = solution.space
        difference = self.gradient - ng.grad(solution)
        return math.sqrt(self.squared_norm(difference, space.mesh, space.globalorder) / self.energy)


def sector_energy(exponent: float, opening: float) -> float:
    """The integral of |grad u|^2 over a sector, for u = (1 - r) r^exponent sin(exponent theta)."""
    first, second, third = (1 / (2 * exponent + power) for power in range(3))
    slope = exponent**2 * first - 2 * exponent * (exponent + 1) * second
    slope += (exponent + 1) ** 2 * third
    value = exponent**2 * (first - 2 * second + third)
    swing = math.sin(2 * exponent * opening) / (4 * exponent)
    return slope * (opening / 2 - swing) + value * (opening / 2 + swing)
