"""Coverage, interpolation and fusion."""
import math
import random

import numpy as np
import pytest

import meshes
from meshes import UNIT

COVERED = "function render() return (lilac_mesh'a' or lilac_mesh'b') and 1 or 0 end"
BOTH = '"a" "a.mesh" mesh "b" "b.mesh" mesh\n'


def sampled(work, mesh, call, size, write=meshes.shastina):
    work.write("m", write(*mesh))
    return work.values(f"lilac_{call}'m'", '"m" "m" mesh', size)


@pytest.mark.parametrize("seed", range(12))
def test_random_triangulations_cover_every_pixel(work, seed):
    rng = random.Random(seed)
    work.write("a.mesh", meshes.shastina(*meshes.random_mesh(rng, rng.choice([3, 30, 200]))))
    work.write("b.mesh", meshes.shastina([], []))
    size = rng.choice([2, 7, 150, 700]), rng.choice([2, 11, 400])
    assert work.render(COVERED, BOTH, size).min() == 255


@pytest.mark.parametrize("seed", range(8))
def test_normals_follow_the_rules(work, seed):
    rng = random.Random(seed)
    points, triangles = meshes.random_mesh(rng, 12)
    # A second mesh on top, with holes, so that triangles overlap.
    upper_points, upper = meshes.random_mesh(rng, 4)
    used = sorted({v for triangle in upper[::2] for v in triangle})
    if seed % 2:
        points, triangles = [], []
    triangles += [tuple(len(points) + used.index(v) for v in triangle) for triangle in upper[::2]]
    points += [upper_points[v] for v in used]
    size = rng.randrange(20, 200), rng.randrange(10, 30)
    write = meshes.as_json if seed % 4 < 2 else meshes.shastina
    expected = sum(meshes.reference_normals(points, triangles, *size), [])
    normals = sum(sampled(work, (points, triangles), "normal", size, write), [])
    polar = sum(sampled(work, (points, triangles), "mesh", size, write), [])
    assert [n is None for n in expected] == [n is None for n in normals] == [not p for p in polar]
    wanted, normals, polar = (np.array([v for v in values if v is not None])
                              for values in (expected, normals, polar))
    tilt, turn = polar.T
    assert abs(normals - wanted).max() < 1e-9
    assert abs(tilt * np.exp(1j * math.tau * turn) - wanted @ [1, 1j, 0]).max() < 1e-9
    assert 0 <= tilt.min() and tilt.max() <= 1 and 0 <= turn.min() and turn.max() < 1


def test_opposite_ends_go_by_way_of_the_viewer(work):
    left, right = (UNIT, UNIT // 2), (UNIT, 0)
    top_row = sampled(work, meshes.square([left, right, right, left]), "normal", (5, 2))[0]
    half = math.sqrt(0.5)
    assert np.allclose(top_row, [[-1, 0, 0], [-half, 0, half], [0, 0, 1], [half, 0, half], [1, 0, 0]])


def test_a_flat_mesh_has_no_angle(work):
    assert sampled(work, meshes.square(), "mesh", (3, 2)) == [[[0, 0]] * 3] * 2


def test_a_triangle_without_area_in_pixels_draws_nothing(work):
    assert sampled(work, meshes.square(right=100), "mesh", (3, 2)) == [[None] * 3] * 2


@pytest.mark.parametrize("seed", range(12))
def test_fused_meshes_leave_no_gap(work, seed):
    rng = random.Random(seed)
    heights = [0, *sorted(rng.sample(range(2000, 15000, 2000), 4)), UNIT]
    for name, left, right in [("a", 0, 8000), ("b", 8400, UNIT)]:
        seam = right if name == "a" else left
        corners = [point[2:] for point in meshes.square(left=left, right=right)[0]]
        extra = [(seam, y + rng.randrange(-300, 300)) for y in heights[1:-1]]
        extra += [(rng.randrange(left + 2000, right - 2000), rng.randrange(UNIT)) for _ in range(9)]
        work.write(f"{name}.mesh", meshes.shastina(*meshes.triangulate(rng, corners, extra)))
    size = rng.randrange(200, 400), rng.randrange(50, 200)
    assert work.render(COVERED, BOTH, size).min() == 0
    edits = "".join(rng.choice(['"a" "b"', '"b" "a"']) + f" 8200 {y} " +
                    rng.choice(["fuse", "fuse_seam", "anchor", "anchor_seam"]) + "\n"
                    for y in heights)
    assert work.render(COVERED, BOTH + edits, size).min() == 255


def joined(work, edit):
    """Where each mesh's bottom row starts or ends after an edit, and its normal there."""
    work.write("a.mesh", meshes.shastina(*meshes.square([(9000, UNIT - 455)] * 4, right=4000)))
    work.write("b.mesh", meshes.as_json(*meshes.square([(9000, 455)] * 4, left=6001)))
    found = []
    for name, end in [("a", -1), ("b", 0)]:
        row = work.values(f"lilac_mesh'{name}'", BOTH + edit, (UNIT + 1, 2))[1]
        x, normal = [(x, normal) for x, normal in enumerate(row) if normal][end]
        found.append((x, round(normal[0] * UNIT), round(normal[1] * UNIT)))
    return found


@pytest.mark.parametrize("edit, expected", [
    ("anchor", [(4000, 9000, UNIT - 455), (4000, 9000, UNIT - 455)]),
    ("anchor_seam", [(4000, 9000, UNIT - 455), (4000, 9000, 455)]),
    ("fuse_seam", [(5001, 9000, UNIT - 455), (5001, 9000, 455)]),
    # The bisector of two unit vectors at 350 and 10 degrees with a tilt of 9000.
    ("fuse", [(5001, 8904, 0), (5001, 8904, 0)]),
])
def test_edits(work, edit, expected):
    assert joined(work, f'"a" "b" 5000 100 {edit}') == expected


def test_a_tie_goes_to_the_lowest_index(work):
    assert joined(work, '"a" "b" 5000 8192 fuse_seam')[0][0] == 5001


def test_a_flipped_triangle_draws_with_a_warning(work):
    work.write("a.mesh", meshes.shastina([(0, 0, UNIT, UNIT), (0, 0, UNIT - 9, UNIT),
                                          (0, 0, UNIT, UNIT - 9)], [(0, 1, 2)]))
    work.write("b.mesh", meshes.shastina([(0, 0, 7000, 7000), (0, 0, UNIT, 0), (0, 0, 0, UNIT)],
                                         [(0, 1, 2)]))
    body = BOTH + '"a" "b" 8000 8000 anchor'
    result = work.attempt(COVERED, body)
    assert result.returncode == 0
    assert result.stderr.startswith('s.lilac:6:19: warning: this edit flips triangle 0 of the mesh "b"')
    assert work.render(COVERED, body, (3, 3), ["-q"])[..., 0].tolist() == [
        [255, 255, 0], [0, 255, 0], [0, 0, 255]]
