import re

import pytest

import meshes
from harness import assert_error, load_script

SQUARE = meshes.shastina(*meshes.square())


def errors(result):
    assert result.returncode == 1
    return re.findall(r"^(\S+): error: (.*)$", result.stderr, re.M)


def test_formats_are_told_by_content(work):
    work.write("a.json", "# a comment\n" + SQUARE)
    work.write("b.lmesh", meshes.as_json(*meshes.square()))
    work.write("c", '\n# colours\nABCDEF "x"')
    work.image("d.txt", [[0, 0]])
    work.write("e", "function render() error() end")
    work.write("f.rpal", load_script('"m" "a.json" mesh', script="e"))
    assert work.succeed("check", *work.names()).stdout.splitlines() == [
        "a.json: ok, a mesh of 4 points and 2 triangles", "b.lmesh: ok, a mesh of 4 points and 2 triangles",
        "c: ok, a palette of 1 colour", "d.txt: ok, a PNG image of 2 x 1", "e: ok, a Lua script",
        "f.rpal: ok, a load script of 4 x 3 with 1 resource"]
    assert work.succeed("check", "-q", "c").stdout == "" and len(work.names()) == 6


@pytest.mark.parametrize("name, content, words", [
    ("notes.txt", "Dear diary, today", "no format"), ("empty", "", "no format"),
    ("a.lilac", "%lilac-lod;", "signature"), ("a.RPAL", "fff 'a'", "six hex digits"),
    ("a.lua", "x = = 1", "unexpected symbol"), ("a.png", b"\xff\xd8\xff\xe0" + bytes(9), "JPEG"),
])
def test_a_broken_file_is_told_by_its_ending(work, name, content, words):
    work.write(name, content)
    assert_error(work.run("check", name), name, words)


def test_goes_on_after_a_bad_file(work):
    work.write("good", SQUARE)
    result = work.run("check", "gone", "good")
    assert errors(result) == [("gone", "cannot open: No such file or directory")] and "good: ok" in result.stdout


def test_every_fault_of_a_shastina_mesh(work):
    work.write("m", "%lilac-mesh;\n%dim 9 4;\n0 7 0 0 p\n0 0 9 0 p\n0 0 9 9 p\n20000 0 0 9 p\n0 0 5 5 p\n"
                    "0 3 2 t\n0 1 2 t\n1 2 8 t\n2 3 1 t\n|;")
    result = work.run("check", "m")
    found = errors(result)
    expected = [("m:6:1", "out of range"), ("m:2:6", "declares 9"), ("m:10:1", "not defined"),
                ("m:8:1", "clockwise"), ("m:9:1", "out of order"), ("m:11:1", "first vertex"),
                ("m:11:1", "from 2 to 3"), ("m:11:1", "from 1 to 2"), ("m:3:1", "must be 0"), ("m:7:1", "orphan")]
    assert [place for place, _ in found] == [place for place, _ in expected]
    assert all(words in text for (_, text), (_, words) in zip(found, expected))
    assert "--repair IN OUT\" can mend 6 of the 10 faults" in result.stderr


def test_every_fault_of_a_json_mesh(work):
    text = meshes.as_json(*meshes.square()).replace('"nrm": "0,0"', '"nrm": "0"', 2)
    work.write("m", text.replace('"1", "3", "4"', '"1", "4", "3"'))
    assert [text.split()[:2] for _, text in errors(work.run("check", "m"))] == [
        ["points[0]:", "nrm"], ["points[1]:", "nrm"], ["tris[1]", "runs"]]


def test_repair_is_not_offered_where_it_cannot_help(work):
    work.write("m", SQUARE.replace("16384 0 p", "16385 0 p"))
    assert "--repair" not in work.run("check", "m").stderr


def test_a_load_script_is_checked_with_all_that_it_names(work):
    work.image("cut.png", [[0] * 4] * 3)
    work.write("cut.png", (work / "cut.png").read_bytes()[:-15])
    work.write("m", SQUARE.replace("0 1 2 t", "0 2 1 t").replace("%dim 4", "%dim 5"))
    work.write("p", "red")
    work.project("x = = 1", '"a" "cut.png" frame\n"m" "m" mesh\n"p" "p" rpal\n"g" "gone" mesh')
    assert [place for place, _ in errors(work.run("check", "s.lilac"))] == [
        "s.lilac:5:5", "m:2:6", "m:7:1", "p:1:1", "s.lilac:8:5", "s.lua:1:3"]


def test_the_top_level_runs_but_no_pixel(work):
    work.project("function rendr() end")
    assert_error(work.run("check", "s.lilac"), "s.lilac:4", 'no global function "render"')
    work.project("assert(io and lilac_param'a') function render() error() end")
    assert_error(work.run("check", "s.lilac"), "s.lua:1")
    work.succeed("check", "s.lilac", "--trust", "--set", "a=1")


def test_reading_goes_on_after_a_short_stack_and_a_missing_end(work):
    work.write("m", SQUARE.replace("0 0 16384 0 p", "0 16384 0 p").replace("0 2 3 t", "0 3 2 t")[:-3])
    assert [place for place, _ in errors(work.run("check", "m"))] == ["m:4:11", "m:8:8", "m:8:1"]


def test_a_pipe_is_read_once(work):
    assert_error(work.run("check", "/dev/stdin", input="not (( Lua"), "/dev/stdin:1:1", "no format")


@pytest.mark.parametrize("lua, is_sound", [
    ("-- Shades what holos.mesh drew.\nlocal width = lilac_dim()\nfunction shade() return width end", True),
    ("local function render_box() holos.points('xy', {{0}}) end render_box()", False),
    ("local h = holos\nh.points('xy', {{0}})", False)])
def test_lua_is_run_only_if_its_code_names_holos(work, lua, is_sound):
    work.write("a.lua", lua)
    assert work.run("check", "a.lua").returncode == (0 if is_sound else 1)
