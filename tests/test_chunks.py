"""The binary chunk format, and converting it."""
import itertools
import random
import struct

import pytest

import chunks
from harness import assert_error, read_png

TRIANGLE = chunks.flat("triangles", [(-1, -1), (1, -1), (0, 1)], [0, 1, 2])


def assert_round_trip(work, data):
    work.write("in.mesh", data)
    work.succeed("convert", "in.mesh", "out.lua")
    work.succeed("convert", "out.lua", "out.mesh")
    assert (work / "out.mesh").read_bytes() == data


def test_every_declaration_goes_to_lua_and_back_byte_for_byte(work):
    rng = random.Random(1)
    submeshes = [chunks.random_submesh(rng, codes, rng.randrange(4))
                 for codes in itertools.product(*(range(len(sizes)) for sizes in chunks.SIZES))]
    assert len(submeshes) == 2268
    assert_round_trip(work, b"".join(chunks.chunk(submeshes[at:at + 64]) for at in range(0, 2268 + 64, 64)))


def test_the_three_index_widths(work):
    rng = random.Random(2)
    assert_round_trip(work, chunks.chunk([chunks.random_submesh(rng, [3, 1, 0, 0, 0], count)
                                          for count in [255, 256, 65535, 65536]]))


def test_a_script_gives_one_chunk_a_call(work):
    work.write("s.lua", """holos.lines("XYeC2i, 1d", {{1, 2, nil, 0x11223344, -5, 6, 0.5}})
      local m = mesh {{primitive = "quads", vertex_declaration = "xyzc1u1f", index_list = {0, 0},
                       vertex_list = {{1, 2, 3, 0xffff00001234ffff, 4294967295, 0.25}}}}
      holos.mesh(m) holos.mesh(m)""")
    work.succeed("convert", "s.lua", "out.mesh")
    first = chunks.submesh(1, [3, 1, 0, 0, 6], 1, struct.pack(">ffIiid", 1, 2, 0x11223344, -5, 6, 0.5),
                           b"\0", (), [4, 3])
    second = chunks.submesh(7, [1, 0, 0, 0, 5], 1,
                            struct.pack(">dddQIf", 1, 2, 3, 0xffff00001234ffff, 2 ** 32 - 1, 0.25),
                            b"", [0, 0], [1, 2])
    assert (work / "out.mesh").read_bytes() == chunks.chunk([first]) + 2 * chunks.chunk([second])
    assert work.succeed("check", "out.mesh", "s.lua").stdout == (
        "out.mesh: ok, a file of 3 mesh chunks\ns.lua: ok, a holos script of 3 drawing calls\n")


def test_a_chunk_cut_at_any_length_is_refused(work):
    rng = random.Random(3)
    whole = chunks.chunk([chunks.random_submesh(rng, [4, 1, 0, 0, 6], 2), chunks.random_submesh(rng, [3] + [0] * 4, 1)])
    names = [work.write(f"{size}.mesh", (TRIANGLE + whole)[:size]).name
             for size in range(1, len(TRIANGLE + whole)) if size != len(TRIANGLE)]
    result = work.run("check", *names)
    assert result.stdout == ""
    assert [line.split(" the file is cut short")[0] for line in result.stderr.splitlines()] == [
        f"{name}: error: at byte offset {name[:-5]}:" for name in names]


@pytest.mark.parametrize("offset, value, words", [
    (0, 0x8bdee0a7, "head bytes"), (4, 65, "limit of 64"), (8, 10, "primitive type 10"),
    (12, 6 << 29, "coordinates"), (12, 3 << 26, "normal"), (12, 9 << 22, "texture"), (12, 7 << 19, "colour"),
    (12, 17, "17 attributes"), (24, 524289, "limit of 524288"), (28, 2 ** 32 - 1, "limit of 524288"),
    (80, 3 << 24, "index 3 is out of range"), (88, 0, "tail bytes"),
])
def test_a_bad_chunk_names_the_byte_offset(work, offset, value, words):
    work.write("a.mesh", TRIANGLE + TRIANGLE[:offset] + struct.pack(">I", value) + TRIANGLE[offset + 4:])
    assert_error(work.run("check", "a.mesh"), "a.mesh", f"byte offset {len(TRIANGLE) + offset}:", words)


def test_ignored_bits_are_ignored(work):
    work.write("a.mesh", TRIANGLE[:12] + struct.pack(">IQ", 0x3fff << 5, 2 ** 64 - 1) + TRIANGLE[24:])
    work.succeed("convert", "a.mesh", "a.lua")
    work.succeed("convert", "a.lua", "b.mesh")
    assert (work / "b.mesh").read_bytes() == TRIANGLE


def test_too_many_vertices_for_a_chunk(work):
    work.write("s.lua", "local t, v = {}, {0, 0} for i = 1, 524289 do t[i] = v end holos.points('XY', t)")
    assert_error(work.run("convert", "s.lua", "out.mesh"), "out.mesh", "524289 vertices", "524288")
    assert work.names() == ["s.lua"]


def test_handles_move_from_chunk_to_chunk(work):
    other = chunks.flat("points", [(0, 0)])
    work.write("in/meshes/two.mesh", TRIANGLE + other + b"junk")
    work.write("outside.mesh", TRIANGLE)
    work.write("in/s.lua", """local file = assert(repository.open "meshes/two.mesh")
      local first, second = assert(mesh(file)), mesh.new()
      print(file:seek(), second:load(file) == second)
      print(mesh.new(file))
      print(file:read(9), file:seek("set"), mesh(file) ~= nil)
      print(repository.open "../outside.mesh")
      print(mesh(repository.open "gone"))
      holos.mesh(second) holos.mesh(first)""")
    assert work.succeed("convert", "in/s.lua", "out.mesh").stderr.replace("script: ", "").splitlines() == [
        "96\ttrue",
        "nil\tin/meshes/two.mesh: at byte offset 152: no mesh chunk starts here: the head bytes must be 8b de e0 a6",
        "junk\t0\ttrue",
        "nil\t../outside.mesh: there is no such file in or below the script's folder",
        "nil\tgone: cannot open: No such file or directory"]
    assert (work / "out.mesh").read_bytes() == other + TRIANGLE
    assert "overwrite an input" in work.run("convert", "in/s.lua", "in/meshes/two.mesh").stderr


def test_a_chunk_file_is_framed_only_if_it_does_not_fit(work):
    def drawn_box(corners):
        work.write("a.mesh", chunks.flat("quads", corners))
        work.succeed("draw", "a.mesh", "-o", "a.png", "--size", "200x100")
        rows, columns = read_png(work / "a.png")[..., 3].nonzero()
        return columns.min(), rows.min(), columns.max() + 1, rows.max() + 1
    assert drawn_box([(0, 0), (1, 0), (1, 1), (0, 1)]) == (100, 0, 200, 50)
    assert drawn_box([(500, 0), (700, 0), (700, 200), (500, 200)]) == (55, 5, 145, 95)


def test_obj(work):
    work.write("s.lua", """holos.quads("xyzwnstrgb",
      {{0, 0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0}, {2, 0, 0, 2, 0, 0, 1, 1, 0, 1, 0, 0},
        {1, 1, 0, 1, 0, 0, 1, 1, 1, 1, 0, 0}, {0, 0.1, 0, 1, 0, 0, 1, 0, 1, 1, 0, 0.5}})
      holos.line_strip("xy", {{0, 0}, {5, 5}, {0/0, 0}}) holos.points("xy", {{7, 8}})""")
    work.succeed("convert", "s.lua", "out.obj")
    lines = (work / "out.obj").read_text().splitlines()
    assert [line for line in lines if line[0] in "flp"] == [
        "f 1/1/1 2/2/2 4/4/4", "f 2/2/2 3/3/3 4/4/4", "l 5 6", "p 8"]
    assert lines[3:6] + lines[9:10] == ["v 1 0 0 1 0 0", "vt 1 0", "vn 0 0 1", "v 0 0.1 0 1 0 0.5"]
