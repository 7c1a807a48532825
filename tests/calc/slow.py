"""Slow, obvious geometry to check the engine against: real rectangles in space, polygons and rays."""

import math

import numpy as np
from scipy.spatial.transform import Rotation
from shapely import Polygon, box, union_all


def direction(azimuth, elevation):
    azimuth, elevation = math.radians(azimuth), math.radians(elevation)
    return np.array(
        [
            math.sin(azimuth) * math.cos(elevation),
            math.cos(azimuth) * math.cos(elevation),
            math.sin(elevation),
        ]
    )


class Rows:
    """Rows that follow the ground, each turned by `tilt` about its own length."""

    def __init__(self, tilt, azimuth, pitch, slope=0.0, slope_azimuth=180.0):
        self.ground = direction(slope_azimuth, 90 - slope)
        facing = direction(azimuth, 0)
        self.along = self._on_ground(direction(azimuth + 90, 0))
        self.along /= np.linalg.norm(self.along)
        level_normal = np.cross(self.along, facing)
        self.normal = Rotation.from_rotvec(-math.radians(tilt) * self.along).apply(level_normal)
        self.slant = np.cross(self.normal, self.along)
        step = self._on_ground(pitch * facing)
        self.step = step - (step @ self.along) * self.along

    def _on_ground(self, level):
        return level - [0, 0, level @ self.ground / self.ground[2]]


def shaded_by_polygons(rows, sun, width, table, columns, gap, count):
    """The shaded share of a whole array: project every table onto the plane of every row, along the sun."""
    starts = [column * (table + gap) for column in range(columns)]
    tables = union_all([box(start, 0, start + table, width) for start in starts])
    area = 0.0
    for row in range(count):
        shadows = []
        for other in range(count):
            for start in starts:
                corners = [
                    (other - row) * rows.step + x * rows.along + y * rows.slant
                    for x, y in ((start, 0), (start + table, 0), (start + table, width), (start, width))
                ]
                distance = corners[0] @ rows.normal / (sun @ rows.normal)
                if distance > 1e-9:
                    cast = [corner - distance * sun for corner in corners]
                    shadows.append(Polygon([(point @ rows.along, point @ rows.slant) for point in cast]))
        area += union_all(shadows).intersection(tables).area
    return area / (count * tables.area)


def sky_by_rays(rows, width, horizon, *, lone=False, rear=False, rays=400_000):
    """The sky's view factor from a face of an endless row, by cosine-weighted random rays."""
    random = np.random.default_rng(1)
    radius, angle = np.sqrt(random.random(rays)), 2 * np.pi * random.random(rays)
    normal = -rows.normal if rear else rows.normal
    ray = (
        np.outer(radius * np.cos(angle), rows.along)
        + np.outer(radius * np.sin(angle), rows.slant)
        + np.outer(np.sqrt(1 - radius**2), normal)
    )
    start = random.uniform(0, width, rays)
    azimuths, elevations = np.array(horizon, dtype=float).T
    ridge = np.interp(np.degrees(np.arctan2(ray[:, 0], ray[:, 1])) % 360, azimuths, elevations, period=360)
    free = (ray @ rows.ground > 0) & (ray[:, 2] > np.sin(np.radians(ridge)))
    for other in () if lone else (-3, -2, -1, 1, 2, 3):
        distance = other * (rows.step @ normal) / (ray @ normal)
        meets = start + distance * (ray @ rows.slant) - other * (rows.step @ rows.slant)
        free &= ~((distance > 0) & (meets > 0) & (meets < width))
    return free.mean()
