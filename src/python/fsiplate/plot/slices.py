"""Planes through the fluid that show its flow, and the velocity on them."""

from dataclasses import dataclass

import numpy as np

from .results import Array, Grid

# The corners of a tetrahedron's edge nodes.
EDGES = np.array([[0, 1], [1, 2], [0, 2], [0, 3], [1, 3], [2, 3]])
PIXELS = 300


def frame_of(normal: Array) -> Array:
    """Two directions in a plane, and its normal, each as near to a coordinate axis as it can be."""
    axis = np.argmax(np.abs(normal))
    directions = np.column_stack([normal * np.sign(normal[axis]), np.delete(np.eye(3), axis, axis=1)])
    frame, triangle = np.linalg.qr(directions)
    return np.roll((frame * np.sign(np.diag(triangle))).T, -1, axis=0)


def normal_of(plate: Grid) -> Array:
    a, b, c = plate.points[plate.cells[0, :3]]
    return np.cross(b - a, c - a)


@dataclass
class Slice:
    """The plane frame[2] · x = height, with its picture's axes along frame[0] and frame[1]."""

    frame: Array
    height: float

    def sample(self, fluid: Grid, velocity: Array, x: Array, y: Array) -> Array:
        """The quadratic velocity, in the frame, on the grid x by y; NaN outside the fluid."""
        points = fluid.points @ self.frame.T - (0, 0, self.height)
        corners = points[fluid.cells[:, :4]]
        low, high = corners.min(axis=1), corners.max(axis=1)
        slack = 1e-9 * (high - low).max(axis=1)
        grid = np.stack(np.broadcast_arrays(1, x, y[:, None], 0), axis=-1)
        sampled = np.full((len(y), len(x), 3), np.nan)
        for cell in np.flatnonzero((low[:, 2] <= slack) & (high[:, 2] >= -slack)):
            near = (slice(*np.searchsorted(y, [low[cell, 1], high[cell, 1]])),
                    slice(*np.searchsorted(x, [low[cell, 0], high[cell, 0]])))
            weights = grid[near] @ np.linalg.inv(np.column_stack([np.ones(4), corners[cell]]))
            is_inside = (weights > -1e-7).all(axis=-1)
            weights = weights[is_inside]
            basis = np.hstack([weights * (2 * weights - 1), 4 * weights[:, EDGES].prod(axis=-1)])
            sampled[near][is_inside] = basis @ velocity[fluid.cells[cell]]
        return sampled @ self.frame.T

    def window(self, fluid: Grid, velocity: Array, plates: list[Grid]) -> tuple[Array, Array]:
        """A grid over the plates and all but the slowest flow, which leaves out most of open water."""
        speed = np.linalg.norm(velocity, axis=1)
        points = np.concatenate([fluid.points[speed >= 0.05 * speed.max()],
                                 *(plate.points for plate in plates)])
        shown, whole = points @ self.frame[:2].T, fluid.points @ self.frame[:2].T
        margin = 0.2 * np.ptp(shown, axis=0).max()
        low = np.maximum(shown.min(axis=0) - margin, whole.min(axis=0))
        high = np.minimum(shown.max(axis=0) + margin, whole.max(axis=0))
        x, y = (low + (high - low) * (np.arange(PIXELS)[:, None] + 0.5) / PIXELS).T
        return x, y


def find_crest(plate: Grid, direction: Array) -> float:
    """A round coordinate near the largest deflection; of a whole ridge, near its middle."""
    w, places = np.abs(plate.arrays["displacement"]), plate.points @ direction
    ridge = places[w >= 0.98 * w.max()]
    crest = ridge[np.argmin(np.abs(ridge - ridge.mean()))]
    return np.clip(np.round(crest, -int(np.floor(np.log10(np.ptp(places) / 8)))), places.min(), places.max())


def choose_slices(fluid: Grid, velocity: Array, plate: Grid | None) -> list[Slice]:
    """One across the plate, through its crest. If the flow runs along the plate, also one parallel to it."""
    frame = frame_of(normal_of(plate) if plate else np.eye(3)[np.argmin(np.ptp(fluid.points, axis=0))])
    corners = fluid.points[fluid.cells[:, :4]]
    volumes = np.abs(np.linalg.det(corners[:, 1:] - corners[:, :1]))
    energies = volumes[:, None] * ((velocity @ frame.T)[fluid.cells[:, 4:]]**2).sum(axis=1)
    weights = energies.sum(axis=1) if energies.any() else volumes
    centre = np.average(corners.mean(axis=1), axis=0, weights=weights)
    along, beside, across = energies.sum(axis=0)
    upright = frame[[1, 2, 0] if beside > 2 * along else [0, 2, 1]]
    slices = [Slice(upright, find_crest(plate, upright[2]) if plate else upright[2] @ centre)]
    return slices + [Slice(frame, frame[2] @ centre)] * bool(along + beside > 3 * across)
