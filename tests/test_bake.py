"""Baking meshes to normal maps, and reading such maps back."""
import random
import subprocess

import numpy as np
import png
import pytest

import meshes
from harness import assert_error, data_files, needs_data, read_png


def bake(work, mesh, *flags):
    work.write("m", meshes.shastina(*mesh))
    work.succeed("bake", "m", "-o", "map.png", *flags)
    subprocess.run(["pngcheck", "-q", work / "map.png"], check=True)
    return read_png(work / "map.png")


@needs_data
@pytest.mark.parametrize("path", data_files("bake/*.png"))
def test_matches_the_original_where_it_drew(work, path):
    name, mode, _ = path.name.split(".")
    original = read_png(path)
    work.succeed("bake", path.with_name(f"{name}.lmesh"), "-o", "map.png", "--mode", mode,
                 "--size", "%dx%d" % original.shape[1::-1])
    drawn = original.min(axis=2) < 255
    assert drawn.mean() > 0.4 and abs(read_png(work / "map.png") - original)[drawn].max() <= 1


# The normal is (0.5, 0.5, 0.7071), to four places.
@pytest.mark.parametrize("flags, covered, absent", [
    ("", [191, 191, 218, 255], [0, 0, 0, 255]),
    ("--mode scalar-x", [191, 191, 191, 255], [0, 0, 0, 255]),
    ("--mode opengl", [191, 191, 218, 255], [128, 128, 255, 0]),
    ("--mode directx", [191, 64, 218, 255], [128, 128, 255, 0]),
    ("--mode scalar-y --depth 16", [49215, 49215, 49215, 65535], [0, 0, 0, 65535]),
    ("--mode directx --depth 16", [49151, 16384, 55938, 65535], [32768, 32768, 65535, 0]),
])
def test_modes(work, flags, covered, absent):
    picture = bake(work, meshes.square([(11585, 2048)] * 4, right=8192), "--size", "3x2", *flags.split())
    assert picture.tolist() == [[covered, covered, absent]] * 2
    chunks = {kind for kind, _ in png.Reader(filename=str(work / "map.png")).chunks()}
    assert chunks == {b"IHDR", b"IDAT", b"IEND"}


def test_scalar_modes_interpolate_linearly(work):
    mesh = meshes.square([(0, 0), (16384, 0), (16384, 0), (0, 0)])
    assert bake(work, mesh, "--size", "5x2", "--mode", "scalar-x")[0, :, 0].tolist() == [128, 160, 192, 223, 255]
    assert bake(work, mesh, "--size", "5x2")[0, :, 0].tolist() == [128, 177, 218, 245, 255]


def test_mask(work):
    row = [[127, 127, 127, 255], [128, 128, 128, 255], [0, 0, 0, 0], [0, 0, 0, 127], [0, 0, 0, 128],
           [0, 255, 0, 255], [0, 0, 255, 255]]
    work.image("mask.png", [row] * 2)
    alpha = bake(work, meshes.square(), "--mask", "mask.png", "--mode", "opengl")[..., 3]
    assert alpha.tolist() == [[0, 255, 255, 255, 0, 255, 0]] * 2
    assert_error(work.run("bake", "m", "--mask", "mask.png", "-o", "mask.png"), "mask.png", "overwrite")
    assert_error(work.run("bake", "m", "--size", "2x2", "-o", "m"), "m", "overwrite")


@pytest.mark.parametrize("arguments", ["--size 2x2", "-o a.png", "-o a.png --size 2x2 --mask b.png",
                                       "-o a.png --size 2", "-o a.png --size 2x262145",
                                       "-o a.png --size 0x2", "-o a.png --size 2x2 --mode up"])
def test_bad_usage(work, arguments):
    assert work.run("bake", "m", *arguments.split()).returncode == 2


@pytest.mark.parametrize("seed", range(8))
def test_a_baked_map_reads_back_within_a_degree(work, seed):
    points, triangles = meshes.random_mesh(random.Random(seed))
    mesh = [(d, a, x * 3 // 4, y) for d, a, x, y in points], triangles
    mode, kind = [("opengl", "normals"), ("directx", "normals_directx")][seed % 2]
    bake(work, mesh, "--size", "150x40", "--mode", mode, "--depth", 8 if seed < 6 else 16)
    picture = work.render("""assert(lilac_type "map" == "mesh")
      function render()
        local x, y, z = lilac_normal "mesh"
        local u, v, w = lilac_normal "map"
        if not x then return assert(not u and not lilac_mesh "map") and 0 end
        local tilt, turn = lilac_mesh "map"
        assert(x * u + y * v + z * w > math.cos(math.rad(1)))
        assert(math.abs(u * u + v * v + w * w - 1) < 1e-12)
        assert(math.abs(tilt * math.sin(2 * math.pi * turn) - v) < 1e-12)
        return 1
      end""", f'"mesh" "m" mesh "map" "map.png" {kind}', (150, 40))
    assert np.mean(picture[..., 0] == 255) == pytest.approx(0.75, abs=0.01)


def test_a_normal_map_has_the_pictures_size_and_cannot_be_fused(work):
    work.image("map.png", [[0]])
    assert_error(work.attempt("", '"n" "map.png" normals'), "s.lilac:5:5", "1 x 1", "4 x 3")
    assert_error(work.attempt("", '"n" "map.png" normals "n" "n" 0 0 fuse'), "s.lilac:5:23", "a normal map")
