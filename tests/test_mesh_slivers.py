"""A fitted mesh has no slivers that run out from the shape, seen by baking it larger than the art."""

import numpy as np
import pytest

from art import disc, painted
from harness import read_png

SIZE = 240, 200
SCALE = 4


def reach(work, coverage, budget):
    """The columns and rows of the art that the mesh covers any part of."""
    work.image("a.png", painted(coverage))
    work.succeed("inflate", "a.png", "-o", "m.lmesh", "--triangles", budget)
    assert (work / "m.lmesh").read_text().count(" t\n") <= budget
    work.succeed("bake", "m.lmesh", "--size", "%dx%d" % SIZE, "--mode", "opengl", "-o", "b.png")
    assert read_png(work / "b.png")[..., 3][coverage > 0].all()

    larger = tuple(SCALE * side for side in SIZE)
    work.succeed("bake", "m.lmesh", "--size", "%dx%d" % larger, "--mode", "opengl", "-o", "b.png")
    rows, columns = np.nonzero(read_png(work / "b.png")[..., 3])
    return columns / SCALE, rows / SCALE


@pytest.mark.parametrize("budget", [60, 1024, 4000])
def test_a_shape_beside_the_border_sends_no_sliver_to_the_corner(work, budget):
    columns, rows = reach(work, disc(SIZE, (42.3, 120), 40), budget)
    assert np.hypot(columns - 42.3, rows - 120).max() < 52


@pytest.mark.parametrize("budget", [100, 1024])
def test_faint_specks_are_not_tied_to_the_shape(work, budget):
    specks = [(230, 8), (3, 190), (200, 150)]
    coverage = disc(SIZE, (90, 90), 50)
    for x, y in specks:
        coverage[y, x] = 1 / 255
    columns, rows = reach(work, coverage, budget)
    gaps = [np.hypot(columns - x, rows - y) for x, y in specks] + [np.hypot(columns - 90, rows - 90) - 50]
    assert np.min(gaps, axis=0).max() < 14
