"""Shapes whose inflation is known, and ways to compare normals."""
import numpy as np

from harness import read_png


def shape(inside, size, samples=8):
    """The share of each pixel for which inside(x, y) holds. Pixel centres are at whole numbers."""
    y, x = (np.mgrid[:size[1] * samples, :size[0] * samples] + 0.5) / samples - 0.5
    return inside(x, y).reshape(size[1], samples, size[0], samples).mean(axis=(1, 3))


def disc(size, centre, radius, samples=8):
    return shape(lambda x, y: np.hypot(x - centre[0], y - centre[1]) < radius, size, samples)


def painted(coverage, colour=(200, 120, 60)):
    return np.dstack([np.broadcast_to(colour, (*coverage.shape, 3)), np.round(255 * coverage)])


def unit(vectors):
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def sphere(size, centre, radius):
    """Its normals, and where it is within 95% of the radius."""
    y, x = np.mgrid[:size[1], :size[0]]
    x, y = (x - centre[0]) / radius, (centre[1] - y) / radius
    return unit(np.dstack([x, y, np.sqrt(np.maximum(1 - x * x - y * y, 0))])), np.hypot(x, y) < 0.95


def read_normals(path):
    largest = 2 ** path.read_bytes()[24] - 1
    return unit(2 * read_png(path)[..., :3] / largest - 1)


def degrees_between(a, b):
    return np.degrees(np.arccos(np.clip((a * b).sum(axis=-1), -1, 1)))
