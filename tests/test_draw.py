"""The holos API, the rasteriser, and drawings as layers."""
import math
import random
import re

import numpy as np
import pytest

import chunks
import meshes
import opengl
from harness import DATA, assert_error, needs_data, read_png

SIZE = 200, 150
FRUSTUM = [1, 0, 0, 0, 0, 1.3, 0, 0, 0, 0, -1.5, -1, 0, 0, -2.5, 0]  # from 1 to 5 along -z
COVER = "{{-1, -1, %s}, {1, -1, %s}, {1, 1, %s}, {-1, 1, %s}}"


def draw(work, lua, size=SIZE, *flags):
    work.write("d.lua", lua)
    work.succeed("draw", "d.lua", "-o", "d.png", "--size", "%dx%d" % size, *flags)
    return read_png(work / "d.png")


def lua_table(value):
    if isinstance(value, (list, tuple)):
        return "{" + ", ".join(map(lua_table, value)) + "}"
    return str(value).lower()


def random_call(rng, primitive, reach, alpha):
    """Quads and polygons must be flat and convex, and have colours that fit any split."""
    count = rng.randrange(9, 14)
    if primitive < 7:
        places = [(rng.uniform(-2, 2) * reach, rng.uniform(-2, 2) * reach, -3 + rng.uniform(-1.2, 1.2) * reach ** 2)
                  for _ in range(count)]
        colours = [(rng.random(), rng.random(), rng.random()) for _ in places]
    else:
        ring = [(math.cos(i * math.tau / count + 0.1), math.sin(i * math.tau / count + 0.1)) for i in range(count)]
        order = [i // 2 if i % 2 else -1 - i // 2 for i in range(count)] if primitive == 8 else range(count)
        slope = rng.uniform(-0.9, 0.9)
        places = [(1.6 * reach * ring[i][0], 1.5 * reach * ring[i][1], -3 + slope * reach ** 3 * ring[i][0])
                  for i in order]
        colours = [(0.5 + ring[i][0] / 2, 0.5 + ring[i][1] / 2, 0.7) for i in order]
    return primitive, [(*place, 1, rng.random() < 0.6, *colour, alpha) for place, colour in zip(places, colours)]


def unmatched(picture, other):
    """Pixels with nothing like them within one pixel in the other picture."""
    padded = np.pad(other, [(1, 1), (1, 1), (0, 0)], "edge")
    near = [abs(padded[y:y + SIZE[1], x:x + SIZE[0]] - picture).max(axis=2) for y in range(3) for x in range(3)]
    return (np.min(near, axis=0) > 12).sum()


@pytest.mark.parametrize("mode", ["inside", "clipped", "translucent", "wireframe"])
@pytest.mark.parametrize("primitive", range(10), ids=chunks.PRIMITIVES)
def test_agrees_with_opengl(work, primitive, mode):
    rng = random.Random(f"{primitive}{mode}")
    calls = [random_call(rng, primitive, 1.7 if mode == "clipped" else 0.6 if mode == "wireframe" else 0.9,
                         0.6 if mode == "translucent" else 1) for _ in range(3 if primitive else 30)]
    lua = f"holos.view {lua_table(FRUSTUM)} holos.wireframe({lua_table(mode == 'wireframe')})\n"
    lua += "\n".join(f"holos.{chunks.PRIMITIVES[p]}('xyzwergba', {lua_table(v)})" for p, v in calls)
    ours, theirs = draw(work, lua), opengl.draw(SIZE, FRUSTUM, calls, mode == "wireframe")
    ours[..., :3] = (ours[..., :3] * ours[..., 3:] + 127) // 255
    drawn = (theirs[..., 3] > 0).sum()
    assert drawn > 60 and abs((ours[..., 3] > 0).sum() - drawn) <= 0.02 * drawn + 2
    assert unmatched(ours, theirs) + unmatched(theirs, ours) <= 0.01 * drawn + 2
    if primitive > 3 and mode != "wireframe":
        assert (abs(ours - theirs).max(axis=2) > 2).sum() <= 0.005 * drawn


@needs_data
def test_the_examples_of_the_specification_run_as_printed(work):
    text = (DATA.parent / "specs" / "vertex-lists.txt").read_text()
    examples = [re.search(pattern, text, re.S)[0] for pattern in
                [r'holos\.triangles \("xyC".*?\}\)', r"local w, h.*?holos\.mesh \(m\)", r"local fh.*?\(stone\)"]]
    work.write("meshes/stone.mesh", chunks.flat("triangles", [(-1, -1), (1, -1), (0, 1)]))
    assert draw(work, examples[0], (99, 100))[50, 49].tolist() == [65, 65, 125, 255]
    assert draw(work, examples[1])[..., 3].any()
    framed = draw(work, "holos.ortho(0, 200, 0, 30) " + examples[1], (200, 30))
    assert (framed[[0, -1]] == [0, 255, 0, 255]).all() and (framed[:, [0, -1], 3] == 255).all()
    assert draw(work, examples[2])[..., 3].mean() == pytest.approx(127.5, abs=1)


def test_the_top_left_rule(work):
    lua = "holos.ortho(0, 6, 5, 0) holos.quads('xy', {{1.5, 0.5}, {4.5, 0.5}, {4.5, 2.5}, {1.5, 2.5}})"
    assert np.argwhere(draw(work, lua, (6, 5))[..., 3]).tolist() == [[y, x] for y in (0, 1) for x in (1, 2, 3)]


@pytest.mark.parametrize("seed", range(6))
def test_a_triangulation_covers_each_pixel_once(work, seed):
    points, triangles = meshes.random_mesh(random.Random(seed), 150)
    # Most are far outside the picture in some runs, and on pixel centres in others.
    low, high = [(0, 16384), (8000, 8400), (8191, 8193)][seed % 3]
    vertices = [(*points[v][2:], 0xff000080) for triangle in triangles for v in triangle]
    picture = draw(work, f"holos.ortho({low}, {high}, {low}, {high}) holos.triangles('xyC', {lua_table(vertices)})",
                   (1024, 400))
    assert (picture == [255, 0, 0, 128]).all()


def test_flat_drawings_paint_in_order_and_blend_as_stored(work):
    lua = "".join(f"holos.quads('xyC', {COVER % ((colour,) * 4)})"
                  for colour in ["0x0000ffff", "0xff0000ff", "0x00ff0080"])
    assert (draw(work, lua) == [127, 128, 0, 255]).all()


def test_samples_smooth_an_edge(work):
    lua = "holos.ortho(0, 4, 0, 1) holos.quads('xyC', {{0, 0, 0x336699ff}, {1.25, 0, 0x336699ff}, " \
          "{1.25, 1, 0x336699ff}, {0, 1, 0x336699ff}})"
    for samples in [4, 16, 64]:
        assert draw(work, lua, (4, 1), "--samples", samples)[0].tolist() == [
            [51, 102, 153, 255], [51, 102, 153, 64], [0] * 4, [0] * 4]


def test_wild_coordinates_draw_nothing_wrong(work):
    lua = """local wild = {0/0, 1/0, -1/0, 1e308, -1e308, 1e-320, 0, 1, -1, 0.5, 1e18, -1e9}
      for _, name in ipairs {"points", "lines", "triangles", "polygon"} do
        local list = {}
        for i = 1, 3000 do
          list[i] = {}
          for k = 1, 13 do list[i][k] = wild[math.random(#wild)] end
        end
        holos[name]("xyzwnstrgba", list)
      end
      holos.quads("xyzC", %s)""" % (COVER % (("-1, 0x102030ff",) * 4))
    assert (draw(work, lua, (40, 30)) == [16, 32, 48, 255]).all()
    work.write("d.lua", lua.rsplit("holos.quads", 1)[0])
    work.render("function render() return lilac_uv'd' or 0, lilac_mesh'd' or 0, lilac_depth'd' or 0 end",
                '"d" "d.lua" holos', (40, 30))


SUBMESH = "mesh {{primitive = 'points', vertex_declaration = 'xy', vertex_list = {}}, {%s}}"
VERTICES = "primitive = 'lines', vertex_declaration = 'xyC', vertex_list = "


@pytest.mark.parametrize("lua, words", [
    ("holos.points('x', {})", ["must start with xy"]),
    ("holos.points('xyCn', {})", ["holos.points", "character 4"]),
    ("holos.points('xy5f', {})", ["character 3"]),
    ("holos.points('xy1f,', {})", ["character 5"]),
    ("holos.points('xy' .. ('1f'):rep(17), {})", ["more than 16"]),
    ("holos.points({}, {})", ["must be a string"]),
    ("holos.points('xy')", ["vertex list must be a table"]),
    ("holos.points('xy', {0, 0})", ["vertex 1 must be a table"]),
    ("holos.points('xy', {[0] = {0, 0}})", ["start at 1"]),
    ("holos.points('xyz', {{0, 0, 0}, {0, 0}})", ["vertex 2, field 3 (z)", "missing"]),
    ("holos.points('xy', {{0, 0, 0}})", ["vertex 1 has a field 3"]),
    ("holos.points('xy1f2i', {{0, 0, 0, 0, 0.5}})", ["field 5 (attribute 1)", "integer", "0.5"]),
    ("holos.points('xy1u', {{0, 0, -1}})", ["unsigned"]),
    (SUBMESH % (VERTICES + "{{0, 0, 1}, {0, 0, 1 << 32}}"), ["submesh 2: vertex 2, field 3 (C)"]),
    (SUBMESH % (VERTICES + "{{0, 0, 1}}, index_list = {0, 1}"), ["submesh 2: index 2 is 1", "from 0"]),
    (SUBMESH % "primitive = 'triangle'", ["submesh 2", 'closest is "triangles"']),
    (SUBMESH % "primitive = 'lines'", ["submesh 2: vertex_declaration"]),
    ("mesh {%s {}}" % VERTICES, ["another pair of braces"]),
    ("local t = {} for i = 1, 65 do t[i] = {} end mesh(t)", ["up to 64"]),
    ("holos.mesh(mesh(repository.open 'gone'))", ["gone: cannot open"]),
    ("holos.view {1, 2}", ["16 numbers"]),
    ("holos.ortho(0, 0, 0, 1)", ["differ"]),
    ("holos.perspective(60, 0, 1)", ["near"]),
    ("holos.look_at({0, 1, 0}, {0, 0, 0}, {0, 1, 0})", ["up must not"]),
    ("io.open 'x'", ["--trust"]),
])
def test_errors(work, lua, words):
    work.write("d.lua", "\n" + lua)
    assert_error(work.run("draw", "d.lua", "-o", "d.png"), "d.lua:2", *words)


def sampled(work, lua, expression, size=(4, 2)):
    """By the interpreter, having seen that the vector engine makes the same picture."""
    work.write("d.lua", lua)
    work.project(f"function render() local t = {{{expression}}} return t[1] or 1, t[2] or 1, #t / 4 end",
                 '"d" "d.lua" holos', size)
    assert len({work.succeed("s.lilac", "-o-", "--depth=16", "--engine", engine, encoding=None).stdout
                for engine in ["lua", "vector"]}) == 1
    return work.values(expression, '"d" "d.lua" holos', size)


def test_attributes_are_perspective_correct(work):
    lua = """holos.perspective(90, 1, 9) holos.look_at({0, 0, 2}, {0, 0, 0})
      holos.quads("xyzst1f2i", {{-2, -6, 0, 0, 0, -2, 1, 2}, {6, -6, -4, 1, 0, -6, 3, 4},
                                {6, 6, -4, 1, 1, -6, 5, 6}, {-2, 6, 0, 0, 1, -2, 7, 8}})"""
    # The ray through the middle meets the quad a quarter of the way along, at a distance of 3.
    for expression, expected in [("lilac_uv 'd'", [0.25, 0.5]), ("lilac_attribute('d', 0)", [-3]),
                                 ("lilac_attribute('d', 1)", [7, 8]), ("lilac_depth 'd'", [0.75]),
                                 ("lilac_normal 'd'", [1 / math.sqrt(5), 0, 2 / math.sqrt(5)]),
                                 ("lilac_mesh 'd'", [1 / math.sqrt(5), 0]), ("lilac_image 'd'", [1] * 4)]:
        assert sampled(work, lua, expression, (3, 3))[1][1] == pytest.approx(expected, abs=1e-6)
    assert sampled(work, lua, "lilac_attribute('d', 2)", (1, 1)) == [[None]]
    assert work.log("function render() print(lilac_type 'd', lilac_attribute('d', 1)) return 0 end",
                    '"d" "d.lua" holos') == ["drawing\t7\t8"]


@pytest.mark.parametrize("call", ["normal", "mesh", "depth", "uv"])
def test_nothing_drawn_is_nil(work, call):
    rows = sampled(work, "holos.quads('xy', {{0, -1}, {1, -1}, {1, 1}, {0, 1}})", f"lilac_{call} 'd'")
    assert [value is None for value in rows[0]] == [True, True, False, False]
    assert rows[0][2] == {"normal": [0, 0, 1], "mesh": [0, 0], "depth": [0.5], "uv": [0, 0]}[call]


@pytest.mark.parametrize("view, expected", [
    ("", [0, 0.6, 0.8]),
    ("holos.ortho(-1, 1, 1, -1)", [0, -0.6, 0.8]),
    ("holos.ortho(-1, 1, -1, 1, 0, 9) holos.look_at({0, 0, 3}, {0, 0, 0}, {1, 0, 0})", [-0.6, 0, 0.8]),
    ("holos.view {0, 2, 0, 0, -2, 0, 0, 0, 0, 0, -1, 0, 0, 0, 0, 1}", [-0.6, 0, 0.8]),
])
def test_declared_normals_turn_with_the_view(work, view, expected):
    lua = f"{view} holos.quads('xyn', {COVER % (('0, 3, 4',) * 4)})"
    assert sampled(work, lua, "lilac_normal 'd'")[0][0] == pytest.approx(expected)


def test_a_drawing_as_a_layer_is_what_draw_makes_whatever_the_bands(work):
    rng = random.Random(9)
    calls = [random_call(rng, primitive, 1.3, 0.7) for primitive in range(10)]
    lua = f"assert(holos.size() == lilac_param('w', 900)) holos.view {lua_table(FRUSTUM)}"
    lua += "".join(f"holos.{chunks.PRIMITIVES[p]}('xyzwergba', {lua_table(v)})" for p, v in calls)
    expected = draw(work, lua, (900, 700))
    for flags, step in [(["--threads", 3, "--set", "w=900"], 1), (["--preview", 3], 3)]:
        picture = work.render("function render() return lilac_image 'd' end", '"d" "d.lua" holos', (900, 700), flags)
        assert np.array_equal(picture, expected[::step, ::step])


@pytest.mark.parametrize("lua, status, words", [
    ("holos.triangles('xy', {{0, 0}, {1, 0}, {0, 1}}, {0, 1, 2})", 1, "only a mesh takes indices"),
    ("mesh {{primitive = 'points', vertex_declaration = 'xy', vertex_list = {}, indices = {}}}", 1, "index_list"),
    ("holos.points('xyC', {{0, 0, 0xff0000}})", 0, "nothing is drawn"),
    ("holos.look_at({0, 0, 3}, {0, 0, 0}) holos.points('xy', {{0, 0}})", 0, "needs a projection")])
def test_slips_are_told(work, lua, status, words):
    work.write("d.lua", lua)
    result = work.run("draw", "d.lua", "-o", "d.png", "--size", "8x8")
    assert result.returncode == status and words in result.stderr


def test_a_picture_is_not_written_under_a_scripts_name(work):
    work.write("d.lua", "")
    work.write("other.LUA", "-- precious")
    assert work.run("draw", "d.lua", "-o", "other.LUA").returncode == 2
    assert (work / "other.LUA").read_text() == "-- precious"
