"""Each rule of Shastina and of the load script, broken in turn."""
import pytest

import meshes
from harness import assert_error, load_script, read_png

GREY = "function render() return 0.5 end"
HEAD = '%lilac-load;\n%width 4;\n%height 3;\n%rscript "s.lua";\n'
MESHES = '"a" "m.lmesh" mesh "b" "m.lmesh" mesh\n'


@pytest.fixture(autouse=True)
def files(work):
    work.write("s.lua", GREY)
    work.write("m.lmesh", meshes.shastina(*meshes.square()))
    work.write("empty.lmesh", meshes.shastina([], []))
    work.image("i.png", [[0] * 4] * 3)
    work.image("small.png", [[0] * 2])


@pytest.mark.parametrize("text, place, words", [
    ("", "1:1", ["empty", "%lilac-load;"]),
    ("%width 4;", "1:1", ["signature %lilac-load;"]),
    ("# note\n%lilac-mesh;", "2:1", ["signature %lilac-load;"]),
    ("%lilac-load 2;", "1:13", ["expected ;"]),
    ("%lilac-load;%widht 4;", "1:14", ["unknown metavariable", 'did you mean "width"']),
    ("%lilac-load;%width;", "1:19", ["needs an integer"]),
    ('%lilac-load;%width "4";', "1:20", ["needs an integer"]),
    ("%lilac-load;%width 4.5;", "1:20", ["whole decimal number", "4.5"]),
    ("%lilac-load;%width 4 5;", "1:22", ["expected ; to end %width"]),
    ("%lilac-load;%width 2147483648;", "1:20", ["32-bit"]),
    ("%lilac-load;%width 0;", "1:20", ["at least 1"]),
    ("%lilac-load;%height -2147483648;", "1:21", ["at least 1"]),
    ("%lilac-load;%height 262145;", "1:21", ["limit of 262144"]),
    ("%lilac-load;%rscript s.lua;", "1:22", ["string in double quotes"]),
    ('%lilac-load;%rscript "";', "1:22", ["path is empty"]),
    ('%lilac-load;%rscript "a\\n";', "1:24", ["unknown escape"]),
    ("%lilac-load;%width 4 %height 3;", "1:22", ["do not nest"]),
    ("%lilac-load;%width 4 |;", "1:22", ["inside a metacommand"]),
    ('%lilac-load;%height 3;%rscript "s.lua";\n|;', "2:1", ["%width is missing"]),
    ('%lilac-load;%width 3;%rscript "s.lua";\n|;', "2:1", ["%height is missing"]),
    ("%lilac-load;%width 3;%height 3;\n|;", "2:1", ["%rscript is missing"]),
    (HEAD + "%width 4;|;", "5:2", ["set twice", "line 2"]),
    (HEAD + '%rfunc "f";%rfunc "f";|;', "5:13", ["set twice"]),
    (HEAD + '%rfunc "9lives";|;', "5:8", ["may not start with a digit"]),
    (HEAD + '%rfunc "a-b";|;', "5:8", ["letters, digits and underscores"]),
    (HEAD + '%rfunc "";|;', "5:8", ["letters, digits and underscores"]),
    (HEAD + '%rfunc "rendr";|;', "5:8", ['no global function "rendr"', 'did you mean "render"']),
    (HEAD, "4:18", ["|; is missing"]),
    (HEAD + "|; x", "5:4", ["only white space"]),
    (HEAD + "|;\n# note", "6:1", ["only white space"]),
])
def test_broken_header_or_end(work, text, place, words):
    work.write("s.lilac", text)
    assert_error(work.run("s.lilac"), f"s.lilac:{place}", *words)


@pytest.mark.parametrize("body, place, words", [
    ("( 1 )", "5:1", ["groups"]),
    ("1 )", "5:3", ["groups"]),
    ("[1]", "5:1", ["arrays"]),
    ("1, 2", "5:2", ["arrays"]),
    ("{a {b}}", "5:1", ["curly strings"]),
    ("x{a}", "5:1", ["curly strings"]),
    ('u"a"', "5:1", ["string prefixes"]),
    *((f"{mark}v", "5:1", ["variables"]) for mark in "?@=:"),
    (";", "5:1", ["closes no metacommand"]),
    ('"abc', "5:1", ["no closing quote"]),
    ('"a" "i.png frame\n"b" "i.png" frame', "5:5", ["no closing quote"]),
    ('"a\\"', "5:1", ["no closing quote"]),
    ('"a" "art\\i.png" frame', "5:9", ["unknown escape", "write /"]),
    ("\u201ca\u201d", "5:1", ["curly quote"]),
    ('"a"\u00a0"i.png" frame', "5:4", ["no-break space"]),
    ("\x07", "5:1", ["control character"]),
    ('"a" "i.png" frame %rfunc "f";', "5:19", ["belong in the header"]),
    ("12x", "5:1", ["whole decimal number"]),
    ("-", "5:1", ["whole decimal number"]),
    ("-2147483649", "5:1", ["32-bit"]),
    ('"a" "i.png"', "5:1", ["left on the stack"]),
    ('"a" "i.png" fram', "5:13", ["unknown operation", 'did you mean "frame"']),
    ('"a" "i.png" FRAME', "5:13", ['did you mean "frame"']),
    ('"i.png" frame', "5:9", ["needs 2 values", "holds 1"]),
    ('1 "i.png" texture', "5:1", ["needs a string"]),
    ('"a" 1 rpal', "5:5", ["needs a string"]),
    ('"" "i.png" frame', "5:1", ["resource name"]),
    ('"a b" "i.png" frame', "5:1", ["resource name"]),
    ('"é" "i.png" frame', "5:1", ["resource name"]),
    ('"a" "i.png" frame\n"a" "m.lmesh" mesh', "6:1", ["already declared on line 5"]),
    ('"a" "i.jpg" frame', "5:5", ["PNG extension"]),
    ('"a" "ipng" texture', "5:5", ["PNG extension"]),
    ('"a" "" mesh', "5:5", ["path is empty"]),
    ('"a" "small.png" frame', "5:5", ["2 x 1", "4 x 3"]),
    ('"a" "Small.png" texture', "5:5", ["No such file", 'did you mean "small.png"']),
    ('"a" "gone" rpal', "5:5", ["gone: cannot open"]),
    ('"a" "." mesh', "5:5", ["a folder"]),
    ('"a" "i.png" mesh', "5:5", ["a PNG image"]),
    *((MESHES + f'"a" "b" {x} {y} {edit}', place, ["0 to 16384"])
      for edit in ["anchor", "anchor_seam", "fuse", "fuse_seam"]
      for x, y, place in [(-1, 0, "6:9"), (0, 16385, "6:11")]),
    (MESHES + '"a" "b" 1 fuse', "6:11", ["needs 4 values"]),
    (MESHES + '"a" "b" "1" 1 fuse', "6:9", ["needs an integer"]),
    (MESHES + '"a" "B" 1 1 anchor', "6:5", ['no mesh "B"', 'closest is "b"']),
    (MESHES + '"a" "c" 1 1 fuse "c" "m.lmesh" mesh', "6:5", ["declared before this"]),
    (MESHES + '"i" "i.png" frame "i" "a" 1 1 fuse', "6:19", ["a frame, where a mesh"]),
    (MESHES + '"e" "empty.lmesh" mesh "a" "e" 1 1 fuse', "6:36", ['"e" is empty']),
])
def test_broken_body(work, body, place, words):
    assert_error(work.attempt(GREY, body), f"s.lilac:{place}", *words)


def test_message_shows_the_line_and_a_caret(work):
    assert work.attempt(GREY, '\t"é" "i.png" fram').stderr == (
        's.lilac:5:14: error: unknown operation "fram"\n'
        '    5 | \t"é" "i.png" fram\n'
        '      | \t            ^\n'
        '  hint: did you mean "frame"?\n')


def test_tokens_need_no_spaces_and_variables_come_in_any_order(work):
    work.write("f.lua", "function _f9() return 1 end")
    work.write("s.lilac", '%lilac-load;%rfunc "_f9";%height +2;%rscript "f.lua";%width 03;#c\n|;\n\n')
    work.succeed("s.lilac")
    assert read_png(work / "s.png").tolist() == [[[255] * 4] * 3] * 2


def test_names_are_case_sensitive_and_operands_can_wait_on_the_stack(work):
    body = '"a" "i.png" "A" "m.lmesh" "9_" "i.png" texture mesh frame'
    assert work.log('print(lilac_type"a", lilac_type"A", lilac_type"9_", lilac_type"b")', body,
                    (4, 3)) == ["image\tmesh\timage\tundef"]


def test_paths_are_relative_to_the_script_and_take_escapes(work):
    (work / "a b" / "é").mkdir(parents=True)
    work.image('a b/é/#"%s".PNG', [[7]])
    work.image("a b/back\\slash.png", [[9]])
    work.write("a b/s.lua", 'function render() return lilac_image"t", lilac_image"u", 0 end')
    work.write("a b/s.lilac",
               load_script(r'"t" "é\\#\"%s\".PNG" texture "u" "back\\slash.png" texture'))
    work.succeed("a b/s.lilac")
    assert read_png(work / "a b/s.png")[0, 0].tolist() == [7, 9, 0, 255]


def test_resource_limit(work):
    body = "".join(f'"r{i}" "i.png" frame\n' for i in range(1024))
    assert work.log("print(lilac_type'r1023')", body, (4, 3)) == ["image"]
    (work / "i.png").unlink()
    assert_error(work.attempt(GREY, body + '"x" "i.png" frame'), "s.lilac:1029:1", "limit is 1024")


def test_largest_side(work):
    assert work.render(GREY, size=(262144, 2)).shape == (2, 262144, 4)
