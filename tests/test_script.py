"""The script API, Lua errors and the sandbox."""
import subprocess

import pytest

import meshes
from harness import IS_SANITIZED, assert_error, load_script

RESOURCES = '"art" "i.png" frame "paper" "i.png" texture "parts" "p" rpal "body" "m" mesh'


@pytest.fixture(autouse=True)
def files(work):
    work.image("i.png", [[0] * 4] * 3)
    work.write("p", "")
    work.write("m", meshes.shastina(*meshes.square()))


@pytest.mark.parametrize("results, pixel", [
    ("0.5", [188, 188, 188, 255]),
    ("1, 0, 0.2", [255, 0, 124, 255]),
    ("2, -1, 0/0, 0.5", [255, 0, 0, 128]),
    ("'0.5', ' 0x1 ', '0', '1e-1'", [188, 255, 0, 26]),
])
def test_results(work, results, pixel):
    assert (work.render(f"function render() return {results} end") == pixel).all()


@pytest.mark.parametrize("results, words", [
    ("", "returned 0 values"), ("1, 1", "returned 2 values"), ("1, 1, 1, 1, 1", "returned 5 values"),
    ("nil", "result 1 of render is a nil"), ("1, true, 1", "result 2 of render is a boolean"),
    ("1, 1, 1, 'red'", "result 4 of render is a string"), ("{}", "is a table"),
])
def test_bad_results(work, results, words):
    lua = f"\nfunction render() local x, y = lilac_pos() if x + y < 5 then return 0 end return {results} end"
    assert_error(work.attempt(lua), "s.lua:2", words, "pixel (3, 2)")


def test_pixels_come_in_reading_order(work):
    lua = """local count = 0
      function render(...)
        local x, y = lilac_pos()
        assert(count == y * 900 + x and select('#', ...) == 0)
        count = count + 1
        return count == 900 * 700 and 1 or 0
      end"""
    assert work.render(lua, size=(900, 700), flags=["--threads", 4])[-1, -2:, 0].tolist() == [0, 255]


def test_preview_speaks_of_the_full_size(work):
    lua = "function render() print(lilac_pos()) return 0 end print(lilac_dim())"
    assert work.log(lua, size=(7, 4), flags=["--preview=3"]) == [
        "7\t4", "0\t0", "3\t0", "6\t0", "0\t3", "3\t3", "6\t3"]


def test_state_queries(work):
    lua = """print(lilac_rendering(), lilac_rfunc(), lilac_type'parts')
      function render() lilac_log(lilac_rendering()) lilac_log("100%s\\nof it") return 0 end"""
    assert work.log(lua, '"parts" "p" rpal') == ["false\trender\trpal", "true", "100%s", "of it"]


def test_parameters(work):
    lua = """for name in ("a b c d e f"):gmatch"%a" do
        local value = lilac_param(name, name ~= "f" or nil)
        print(math.type(value) or type(value), value)
      end"""
    flags = ["--set", "a=1", "--set=a=3", "--set", "b=-2.5", "--set", "c=x=1", "--set", "d="]
    assert work.log(lua, flags=flags) == [
        "integer\t3", "float\t-2.5", "string\tx=1", "string\t", "boolean\ttrue", "nil\tnil"]


def test_an_unread_parameter_warns(work):
    result = work.attempt("function render() return 0 end", flags=["--set", "huor=3"])
    assert result.returncode == 0 and 'warning: the parameter "huor"' in result.stderr


@pytest.mark.parametrize("call", ["pos()", "image'art'", "data'art'", "rpal('parts', 'art')",
                                  "mesh'body'", "normal'body'"])
def test_pixel_functions_need_a_pixel(work, call):
    assert_error(work.attempt(f"\nlilac_{call}", RESOURCES), "s.lua:2", "only while rendering")


@pytest.mark.parametrize("statement, column, words", [
    ('return lilac_image("papre")', 21, ['no resource "papre"', 'closest is "paper"']),
    ('lilac_image("body")', 14, ["a mesh, where an image is needed"]),
    ('lilac_normal("art")', 15, ["a frame, where a mesh is needed"]),
    ('lilac_rpal("art", "art")', 13, ["where a palette is needed"]),
    ('lilac_rpal("parts", "art", "near")', 29, ['only be "nearest"']),
    ('lilac_rpal("parts", "art", "nearest")', 13, ["is empty"]),
    ('lilac_sample("art", 0, 0)', 15, ["a frame, where a texture is needed"]),
    ('lilac_sample("paper", 0/0, 0)', 1, ["not a finite number"]),
    ("lilac_mesh()", 1, ["bad argument #1", "string expected"]),
    ("local a = lilac_imgae('art')", 11, ['did you mean "lilac_image"']),
    ("local t t = 1 + t.x", 7, ["attempt to index a nil value"]),
    ("error('100%s \\27[2J')", 1, ["100%s \ufffd[2J"]),
    ("error({})", 1, ["a table value"]),
    ("error(setmetatable({}, {__tostring = function() return 'told' end}))", 1, ["told"]),
    ("coroutine.yield()", 1, ["yield"]),
])
def test_errors_give_the_place_the_pixel_and_a_traceback(work, statement, column, words):
    lua = f"local function helper()\n{statement}\nend\nfunction render() helper() end"
    assert_error(work.attempt(lua, RESOURCES), f"s.lua:2:{column}", *words, "pixel (0, 0)",
                 "stack traceback", "s.lua:4: in function 'render'")


@pytest.mark.parametrize("lua, place, words", [
    ("x = = 1", "s.lua:1:3", ["unexpected symbol"]),
    ("function render()\n  return 1", "s.lua:2", ["'end' expected"]),
    ("x = \u201ca\u201d", "s.lua:1:5", ["curly quote"]),
    ("local function render() end", "s.lilac:4:10", ["no global function", 'without "local"']),
    ("render = 5", "s.lilac:4:10", ["that is a number"]),
    ("local function f() return 1 + f() end f()", "s.lua:1", ["stack overflow"]),
])
def test_errors_at_the_top_level(work, lua, place, words):
    assert_error(work.attempt(lua), place, *words)


def test_a_long_path_is_given_in_full(work):
    folder = "a-long-folder-name/" * 5
    work.write(folder + "s.lua", "\nx = = 1")
    work.write(folder + "s.lilac", load_script())
    assert_error(work.run(folder + "s.lilac"), folder + "s.lua:2", "error: unexpected symbol")


def test_a_missing_script_is_reported_where_it_is_named(work):
    work.write("s.lilac", load_script())
    assert_error(work.run("s.lilac"), "s.lilac:4:10", "s.lua: cannot open")


def test_the_sandbox_hides_the_system(work):
    lua = """local function keys(t)
        local list = {}
        for key in pairs(t) do list[#list + 1] = key end
        table.sort(list)
        return table.concat(list, " ")
      end
      print(io, debug, dofile, loadfile, package.loadlib, (pcall(require, "io")), #package.searchers)
      print(keys(require "os"))
      print(load(string.dump(keys)) == nil, load(string.dump(keys), "k", "b") == nil)
      print(load("return x", "k", "bt", {x = 4})(), load("return math.pi")() > 3)"""
    assert work.log(lua) == ["nil\tnil\tnil\tnil\tnil\tfalse\t2", "clock date difftime time",
                             "true\ttrue", "4\ttrue"]


@pytest.mark.parametrize("lua", ["io.open('made', 'w')", "os.execute('touch made')"])
def test_trust_lifts_the_sandbox(work, lua):
    assert_error(work.attempt(lua), "s.lua:1", "--trust")
    assert "made" not in work.names()
    work.log(lua, flags=["--trust"])
    assert "made" in work.names()


def test_require_stays_in_the_scripts_folder(work):
    work.write("secret.lua", "return 'secret'")
    work.write("in/lib/a.lua", b"\xef\xbb\xbfreturn ...\r\n")
    work.write("in/b/init.lua", "return 'b'")
    (work / "in/link.lua").symlink_to("../secret.lua")
    work.write("in/s.lilac", load_script())
    work.write("in/s.lua", f"""function render() return 0 end
      package.path = package.path .. ";lib/?.lua;../?.lua;{work.path}/?.lua"
      print(require "lib.a", require "a", (require "b"))
      for _, name in ipairs {{"secret", "../secret", "{work.path}/secret", "link"}} do
        print((pcall(require, name)))
      end""")
    assert work.succeed("in/s.lilac").stderr == "script: lib.a\ta\tb\n" + "script: false\n" * 4
    assert work.succeed("in/s.lilac", "--trust").stderr.endswith("true\n")


def test_an_error_in_a_module_names_the_module(work):
    work.write("broken.lua", "\n\nreturn +")
    assert_error(work.attempt("require 'broken'"), "broken.lua:3:8", "s.lua:1: in main chunk")


def test_precompiled_scripts_need_trust(work):
    work.log("""io.open("made", "wb"):write(string.dump(load"function render() return 1 end")):close()""",
             flags=["--trust"])
    compiled = (work / "made").read_bytes()
    assert_error(work.attempt(compiled), "s.lilac:4:10", "precompiled")
    assert work.render(compiled, flags=["--trust"]).min() == 255


def test_memory_limit(work):
    assert_error(work.attempt("\nlocal s = ('x'):rep(1 << 30)"), "s.lua:2", "1 GiB", "--trust")


@pytest.mark.skipif(IS_SANITIZED, reason="too slow under a sanitizer")
def test_trust_lifts_the_memory_limit(work):
    assert work.log("print(#('x'):rep(1024):rep(600 << 10))", flags=["--trust"]) == [str(600 << 20)]


def test_random_numbers_repeat(work):
    lua = "print(math.random(1 << 40), math.random())"
    assert work.log(lua) == work.log(lua) == work.log(lua, flags=["--trust"])


def test_print_stays_out_of_a_picture_on_standard_output(work):
    work.project("print('hello') function render() return 0 end")
    picture = work.succeed("s.lilac", "-o", "-", encoding=None).stdout
    subprocess.run(["pngcheck", "-q"], input=picture, check=True)
