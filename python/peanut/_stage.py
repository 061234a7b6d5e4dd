"""The part of the plane that a picture shows, and the periodic images in it."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray

from ._arrays import Array, Box, Point, Walls


@dataclass(frozen=True)
class Stage:
    box: Box | None
    origin: Point
    walls: Walls = (None, None, None)

    def _cell(self) -> tuple[Array, Array] | None:
        """The corner and the edges of the periodic cell, or of the channel."""
        if self.box is not None:
            lx, ly, tilt = self.box
            return np.array(self.origin), np.array([[lx, 0], [tilt - lx * round(tilt / lx), ly]])
        if self.walls[1] is None:
            return None
        length, lower, upper = self.walls[1]
        return np.array([self.origin[0], lower]), np.diag([length, upper - lower])

    def outline(self) -> Array | None:
        """Of the cell, the channel or the container."""
        if self.walls[2] is not None:
            x, y, radius = self.walls[2]
            angles = np.linspace(0, 2 * np.pi, 361)
            return np.column_stack([x + radius * np.cos(angles), y + radius * np.sin(angles)])
        if (cell := self._cell()) is None:
            return None
        corners: Array = np.array([[0, 0], [1, 0], [1, 1], [0, 1]]) @ cell[1] + cell[0]
        return corners

    def wall_lines(self, low: Array, high: Array) -> list[Array]:
        outline = self.outline()
        if self.walls[0] is not None:
            return [np.array([[low[0], self.walls[0]], [high[0], self.walls[0]]])]
        if outline is None or self.box is not None:
            return []
        return [outline] if self.walls[1] is None else [outline[:2], outline[2:]]

    def images(self, centers: Array) -> tuple[Array, NDArray[np.intp]]:
        """The centres to draw, in the cell and in those around it, and the disk of each."""
        disks = np.arange(len(centers))
        if (cell := self._cell()) is None:
            return centers, disks
        corner, edges = cell
        shares = (centers - corner) @ np.linalg.inv(edges) % 1
        steps = list(product((-1, 0, 1), (0,) if self.box is None else (-1, 0, 1)))
        images = [(shares + step) @ edges + corner for step in steps]
        return np.concatenate(images), np.tile(disks, len(steps))


def bounds(centers: Array, radii: Array, stages: Sequence[Stage]) -> tuple[Array, Array]:
    """The corners of a view that holds every stage, or else every disk."""
    outlines = [outline for stage in stages if (outline := stage.outline()) is not None]
    points = np.concatenate(outlines) if outlines else centers.reshape(-1, 2)
    low, high = points.min(axis=0), points.max(axis=0)
    size = (high - low).max()
    margin = 0.01 * size if outlines else 2 * radii.max() + 0.04 * size
    low, high = low - margin, high + margin
    if (floor := stages[0].walls[0]) is not None:
        low[1] = floor - 0.01 * (high - low).max()
    return low, high
