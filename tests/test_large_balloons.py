"""Balloons large enough for the solver to cut them into patches and share them among threads."""
import os

import numpy as np
import pytest
from PIL import Image

SIDE, RADIUS = 1100, 540.3
X, Y = np.meshgrid(np.arange(SIDE) - 547.2, 551.6 - np.arange(SIDE))


def inflate_disc(work, *flags):
    alpha = np.clip(RADIUS + 0.5 - np.hypot(X, Y), 0, 1)
    art = np.dstack([np.full((SIDE, SIDE, 3), 200), np.rint(255 * alpha)]).astype(np.uint8)
    art[500:504, :, :3] = 0
    Image.fromarray(art).save(work / "a.png", compress_level=1)
    work.succeed("inflate", "a.png", "-o", "n.png", *flags)
    return np.asarray(Image.open(work / "n.png"))


def test_a_large_disc_is_a_sphere_within_a_code(work):
    normals = np.dstack([X, Y, np.sqrt(np.maximum(RADIUS ** 2 - X ** 2 - Y ** 2, 0))]) / RADIUS
    errors = np.abs(inflate_disc(work)[..., :3] - (normals + 1) * 127.5)
    assert errors[np.hypot(X, Y) < RADIUS - 10].max() < 1


@pytest.mark.parametrize("flags", [["--lines"], ["--grid", "4x5"]])
def test_the_number_of_threads_changes_no_byte(work, flags):
    shared = inflate_disc(work, *flags)
    processors = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(processors)})
    try:
        alone = inflate_disc(work, *flags)
    finally:
        os.sched_setaffinity(0, processors)
    assert np.array_equal(shared, alone)
