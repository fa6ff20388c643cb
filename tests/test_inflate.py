import json

import numpy as np
import png
import pytest

from art import degrees_between, disc, painted, read_normals, shape, sphere, unit
from harness import ROOT, assert_error, data_files, needs_data, read_png

BALL = (230, 210), (113.3, 104.6), 98.2


def inflate(work, pixels, *flags):
    work.image("a.png", pixels)
    work.succeed("inflate", "a.png", "-o", "n.png", *flags)
    return read_normals(work / "n.png")


def fit(work, art, name="m.json", *flags):
    """The fitted mesh's normals, and where it is present."""
    work.succeed("inflate", art, "-o", name, *flags)
    work.succeed("check", name)
    height, width, _ = read_png(work / art).shape
    work.succeed("bake", name, "--size", f"{width}x{height}", "--mode", "opengl", "--depth", 16, "-o", "b.png")
    return read_normals(work / "b.png"), read_png(work / "b.png")[..., 3] > 0


@pytest.mark.parametrize("samples, depth, bound", [(8, 8, 0.3), (8, 16, 0.1), (1, 8, 0.6)])
def test_a_disc_becomes_a_sphere(work, samples, depth, bound):
    expected, within = sphere(*BALL)
    normals = inflate(work, painted(disc(*BALL, samples)), "--depth", depth)
    assert degrees_between(normals, expected)[within].mean() < bound


def test_the_mesh_of_a_disc_is_a_sphere(work):
    work.image("a.png", painted(disc(*BALL)))
    expected, within = sphere(*BALL)
    assert degrees_between(fit(work, "a.png")[0], expected)[within].mean() < 1


def test_a_ring_follows_the_exact_solution(work):
    """f = R^2 - r^2 + k ln(r / R), with k such that f is 0 on the inner circle too."""
    size, centre, outer = BALL
    inner = 30
    normals = inflate(work, painted(disc(*BALL) - disc(size, centre, inner)))
    y, x = np.mgrid[:size[1], :size[0]]
    x, y = x - centre[0], centre[1] - y
    r, k = np.hypot(x, y), (outer ** 2 - inner ** 2) / np.log(outer / inner)
    f, slope = outer ** 2 - r ** 2 + k * np.log(r / outer), -2 * r + k / r
    expected = unit(np.dstack([-slope * x / r / 2, -slope * y / r / 2, np.sqrt(np.maximum(f, 0))]))
    assert degrees_between(normals, expected)[(r > inner + 2) & (r < outer - 2)].mean() < 0.3


@pytest.mark.parametrize("height", [0, 0.4, 2.5])
def test_height_scales_the_slopes(work, height):
    expected, within = sphere(*BALL)
    normals = inflate(work, painted(disc(*BALL)), "--height", height, "--depth", 16)
    assert degrees_between(normals[within], unit(expected[within] * [height, height, 1])).mean() < 0.15


def test_directx_turns_green_over(work):
    art = painted(disc(*BALL))
    assert degrees_between(inflate(work, art), inflate(work, art, "--mode", "directx") * [1, -1, 1]).max() < 0.7


def test_the_map_has_the_exact_alpha_and_no_colour_space(work):
    pixels = np.random.default_rng(1).integers(0, 65536, (9, 13 * 4))
    png.from_array(pixels.tolist(), "RGBA;16").save(str(work / "a.png"))
    work.succeed("inflate", "a.png", "-o", "n.png", "--depth", 16)
    assert (read_png(work / "n.png")[..., 3] == pixels[:, 3::4]).all()
    assert {kind for kind, _ in png.Reader(str(work / "n.png")).chunks()} == {b"IHDR", b"IDAT", b"IEND"}


def test_normals_bleed_outward_whatever_hides_under_transparency(work):
    ball = (120, 120), (60, 60), 40
    art = painted(disc(*ball))
    normals = inflate(work, art)
    halo = (disc(*ball[:2], 45) == 1) & (disc(*ball) == 0)
    assert degrees_between(normals, sphere(*ball)[0])[halo].max() < 15
    art[art[..., 3] == 0] = 0
    assert (inflate(work, art) == normals).all()


def test_a_grid_inflates_each_cell_as_if_alone(work):
    cell = painted(disc((40, 30), (19.5, 14.5), 23))
    alone = inflate(work, cell)
    sheet = np.tile(cell, (2, 3, 1))
    assert (inflate(work, sheet, "--grid", "3x2") == np.tile(alone, (2, 3, 1))).all()
    assert degrees_between(inflate(work, sheet), np.tile(alone, (2, 3, 1))).mean() > 5
    assert "does not divide" in work.succeed("inflate", "a.png", "-o", "n.png", "--grid", "7x2").stderr
    assert_error(work.run("inflate", "a.png", "-o", "n.png", "--grid", "121x1"), "a.png", "120 x 60", "121 x 1")


@pytest.mark.parametrize("flags", [["--lines"], ["--lines-from", "lines.png"]])
def test_a_line_makes_a_valley(work, flags):
    art, lines = painted(disc(*BALL)), painted(np.zeros(BALL[0][::-1]), (0, 0, 0))
    lines[:, 112:115, 3] = 255
    work.image("lines.png", lines)
    if flags == ["--lines"]:
        art[:, 112:115, :3] = 30
    plain, lined = inflate(work, art), inflate(work, art, *flags)
    assert abs(plain[104, [108, 118], 0]).max() < 0.06
    assert lined[104, 108, 0] > 0.3 and lined[104, 118, 0] < -0.3


@pytest.mark.parametrize("background", [(255, 255, 255), (255, 0, 255)])
def test_opaque_art_takes_its_background_from_the_border(work, background):
    coverage = disc(*BALL)[..., None]
    work.image("a.png", np.round(coverage * [40, 90, 160] + (1 - coverage) * background))
    assert "#%02x%02x%02x" % background in work.succeed("inflate", "a.png", "-o", "n.png").stderr
    normals, (expected, within) = read_normals(work / "n.png"), sphere(*BALL)
    assert degrees_between(normals, expected)[within].mean() < 0.4
    pixels = read_png(work / "n.png")
    assert (pixels[coverage[..., 0] == 0] == [128, 128, 255, 255]).all() and (pixels[..., 3] == 255).all()


@pytest.mark.parametrize("as_alpha", [False, True])
def test_a_mask_gives_the_shape(work, as_alpha):
    work.image("mask.png", painted(disc(*BALL), (255, 255, 255)) if as_alpha else np.round(255 * disc(*BALL)))
    normals = inflate(work, np.random.default_rng(2).integers(0, 256, (210, 230, 3)), "--mask", "mask.png")
    expected, within = sphere(*BALL)
    assert degrees_between(normals, expected)[within].mean() < 0.3
    work.image("mask.png", np.zeros((4, 5)))
    assert_error(work.run("inflate", "a.png", "-o", "n.png", "--mask", "mask.png"), "mask.png", "5 x 4", "230 x 210")


def test_a_blank_picture_has_a_blank_map_but_no_mesh(work):
    work.image("a.png", np.zeros((5, 6, 4)))
    assert "every pixel is transparent" in work.succeed("inflate", "a.png", "-o", "n.png").stderr
    assert (read_png(work / "n.png") == [128, 128, 255, 0]).all()
    assert_error(work.run("inflate", "-q", "a.png", "-o", "m.lmesh"), "a.png", "needs a shape")


def test_the_mesh_leaves_holes_and_gaps_open(work):
    size = 300, 200
    coverage = disc(size, (90, 100), 80) - disc(size, (90, 100), 30) + disc(size, (245, 60), 45)
    work.image("a.png", painted(coverage))
    present = fit(work, "a.png", "m.lmesh")[1]
    near = disc(size, (90, 100), 86) - disc(size, (90, 100), 24) + disc(size, (245, 60), 51)
    assert present[coverage > 0].all() and not present[near == 0].any()


@pytest.mark.parametrize("seed", range(12))
def test_any_shape_gets_a_valid_mesh_that_covers_it_within_the_budget(work, seed):
    random = np.random.default_rng(seed)
    size, budget = random.integers(2, [8, 90, 300][seed % 3], 2), random.choice([2, 3, 17, 200, 3000])
    waves = random.normal(0, 0.1, (4, 3))
    coverage = shape(lambda x, y: sum(np.sin(a * x + b * y + 30 * c) for a, b, c in waves) > 0.4, size, 2)
    coverage[random.integers(size[1]), random.integers(size[0])] = 1 / 255
    work.image("a.png", painted(coverage))
    assert fit(work, "a.png", "m.json", "--triangles", budget)[1][coverage > 0].all()
    assert len(json.loads((work / "m.json").read_text())["tris"]) <= budget


@needs_data
@pytest.mark.parametrize("path", data_files("art/*.png"))
def test_real_art_is_covered(work, path):
    assert fit(work, path)[1][read_png(path)[..., 3] > 0].all()


@pytest.mark.parametrize("engine", ["lua", "vector"])
def test_the_load_script_operation_gives_the_surface(work, engine):
    art = painted(disc((40, 30), (20, 14), 12))
    expected = inflate(work, art, "--depth", 16)
    lua = """function render()
      local x, y, z = lilac_normal("a")
      if not x then return 0, 0, 0, 0 end
      return 0, 0, 0, 0.5 + 0.3 * x + 0.15 * y
    end"""
    flags = ["--engine", engine, "--depth", 16]
    got = work.render(lua, '"a" "a.png" inflate', (40, 30), flags)[..., 3] / 65535
    assert abs(got - (0.5 + expected @ [0.3, 0.15, 0]) * (art[..., 3] > 0)).max() < 1e-4
    assert (work.render(lua, '"a" "a.png" inflate', (40, 30), [*flags, "--preview", 3])[..., 3] / 65535
            == got[::3, ::3]).all()
    assert_error(work.attempt(lua, '"a" "a.png" inflate', (41, 30)), "s.lilac", "40 x 30", "41 x 30")


@pytest.mark.parametrize("flags", [["--height", "-1"], ["--height", "nan"], ["--height", "1x"], ["--grid", "3"],
                                   ["--grid", "0x2"], ["--triangles", "9"], ["--mode", "vector"], ["b.png"]])
def test_bad_usage(work, flags):
    assert work.run("inflate", "a.png", "-o", "n.png", *flags).returncode == 2


def test_a_shastina_mesh_stops_at_the_points_that_it_can_hold(work):
    work.succeed("inflate", ROOT / "examples/octopus/octopus.png", "-o", "m.lmesh", "--triangles", 100000)
    assert 16000 < (work / "m.lmesh").read_text().count(" p\n") <= 16385


def inflated(work, alpha, *flags):
    work.image("a.png", painted(alpha))
    work.succeed("inflate", "a.png", "-o", "n.png", *flags)
    return read_normals(work / "n.png")


@pytest.mark.parametrize("solid", [
    lambda body: disc((120, 120), (50, 50), 8), lambda body: body - disc((120, 120), (60, 60), 46),
    lambda body: body - disc((120, 120), (50, 50), 8)], ids=["ghost", "bubble", "window"])
def test_translucent_paint_is_part_of_the_shape(work, solid):
    body = disc((120, 120), (60, 60), 50)
    expected, inner = sphere((120, 120), (60, 60), 50)
    assert degrees_between(inflated(work, np.maximum(0.4 * body, solid(body))), expected)[inner].max() < 2


def test_a_shadow_is_not_part_of_the_shape(work):
    alpha = np.maximum(disc((120, 120), (50, 50), 40), 0.3 * disc((120, 120), (62, 62), 40))
    expected, inner = sphere((120, 120), (50, 50), 40)
    assert degrees_between(inflated(work, alpha), expected)[inner].max() < 3


def test_nearly_opaque_art_still_has_a_background(work):
    pixels = np.dstack([255 - 200 * disc((40, 40), (20, 20), 12)] * 3 + [np.full((40, 40), 255)])
    pixels[0, 0, 3] = 250
    work.image("a.png", pixels)
    assert "#ffffff" in work.succeed("inflate", "a.png", "-o", "n.png").stderr
