"""Each rule of the two mesh syntaxes, broken in turn."""
import json

import pytest

import meshes
from harness import assert_error

POINTS = "0 0 0 0 p\n0 0 99 0 p\n0 0 99 99 p\n0 0 0 99 p\n"
TRIANGLES = "0 1 2 t\n0 2 3 t\n"


def lmesh(points=POINTS, triangles=TRIANGLES, dim=None):
    dim = dim or f"{points.count('p')} {triangles.count('t')}"
    return f"%lilac-mesh;\n%dim {dim};\n{points}{triangles}|;\n"


def load(work, text):
    work.write("m", text)
    return work.attempt("function render() return 0 end", '"m" "m" mesh')


@pytest.mark.parametrize("text, place, words", [
    ("%lilac-load;", "1:1", ["signature %lilac-mesh;"]),
    ("%lilac-mesh;\n0 0 0 0 p |;", "2:1", ["expected %dim"]),
    ("%lilac-mesh;\n%size 1 1;", "2:1", ["expected %dim"]),
    (lmesh(dim="4"), "2:7", ["two counts"]),
    (lmesh(dim="-4 2"), "2:6", ["two counts"]),
    (lmesh(dim="4 2 1"), "2:10", ["expected ;"]),
    (lmesh(dim="5 2"), "2:6", ["declares 5 points", "has 4"]),
    (lmesh(dim="3 2"), "2:6", ["declares 3 points", "has 4"]),
    (lmesh(dim="4 2000000000"), "2:8", ["declares 2000000000 triangles", "has 2"]),
    (lmesh(dim="4 1"), "2:8", ["declares 1 triangle,", "has 2"]),
    (lmesh(triangles='"a"'), "7:1", ["no strings"]),
    (lmesh(triangles="%dim 1 1;"), "7:1", ["no metacommands"]),
    (lmesh(triangles="(1)"), "7:1", ["groups"]),
    (lmesh(triangles="0 1 2 q "), "7:7", ['unknown operation "q"']),
    *((lmesh(POINTS.replace("99 0", f"{bad} 0")), "4:5", [bad, "0 to 16384"])
      for bad in ["16385", "-1", "+5", "1.5", "0x10", "99999999999"]),
    (lmesh("0 0 0 p\n"), "3:7", ["p needs 4 numbers", "holds 3"]),
    (lmesh(triangles="0 1 t\n"), "7:5", ["t needs 3 numbers", "holds 2"]),
    (lmesh(triangles=TRIANGLES + "7 "), "9:1", ["left on the stack"]),
    (lmesh("0 5" + POINTS[3:]), "3:1", ["point 0", "must be 0 too"]),
    (lmesh("9 16384" + POINTS[3:]), "3:1", ["at most 16383"]),
    (lmesh(triangles="0 1 2 t\n"), "6:1", ["point 3 is an orphan"]),
    (lmesh(triangles="0 1 2 t\n0 2 4 t\n"), "8:1", ["point 4, which is not defined"]),
    (lmesh("0 1 2 t\n" + POINTS, "0 2 3 t\n", "4 2"), "3:1", ["before that point is defined"]),
    (lmesh(triangles=TRIANGLES + "1 1 3 t\n"), "9:1", ["point 1 twice"]),
    (lmesh(triangles="0 1 2 t\n2 3 0 t\n"), "8:1", ["lowest vertex, 0"]),
    (lmesh(triangles="0 1 2 t\n0 3 2 t\n"), "8:1", ["clockwise", "swap 3 and 2"]),
    (lmesh(POINTS.replace("0 99 p", "50 50 p")), "8:1", ["colinear"]),
    (lmesh(triangles="0 1 2 t\n0 1 3 t\n"), "8:1", ["directed edge from 0 to 1", "line 7"]),
    (lmesh(triangles="0 1 2 t\n1 2 3 t\n"), "8:1", ["directed edge from 1 to 2"]),
    (lmesh(triangles="0 1 3 t\n0 2 3 t\n"), "8:1", ["directed edge from 3 to 0"]),
    (lmesh(triangles="0 1 2 t\n" + TRIANGLES), "8:1", ["repeats triangle 0"]),
    (lmesh(triangles="0 2 3 t\n0 1 2 t\n"), "8:1", ["sorted"]),
    (lmesh(triangles="1 2 3 t\n0 1 3 t\n"), "8:1", ["sorted"]),
    (lmesh()[:-3], "8:8", ["|; is missing"]),
    (lmesh() + "0", "10:1", ["only white space"]),
    pytest.param(lmesh("0 0 0 0 p\n" * 16386), "16388:9", ["16385"], id="too many points"),
])
def test_broken_shastina(work, text, place, words):
    assert_error(load(work, text), f"m:{place}", *words)


def edited(path, value):
    data = target = meshes.as_data(*meshes.square())
    for key in path[:-1]:
        target = target[key]
    if value is None:
        del target[path[-1]]
    else:
        target[path[-1]] = value
    return json.dumps(data, indent=1)


@pytest.mark.parametrize("path, value, words", [
    (["points"], None, ['no "points"']),
    (["tris"], None, ['no "tris"']),
    (["points"], {}, ['"points" must be an array']),
    (["tris"], "", ['"tris" must be an array']),
    (["points", 1], [], ["points[1] must be an object"]),
    *((["points", 1, key], None, [f"points[1]: {key} is missing"]) for key in ["uid", "nrm", "loc"]),
    *((["points", 1, key], 2, [f"{key} must be a string"]) for key in ["uid", "nrm", "loc"]),
    *((["points", 3, "uid"], bad, ["points[3]", "one to eight hex digits"])
      for bad in ["", "g", "123456789", " 4", "4\0", "-4"]),
    (["points", 3, "uid"], "04", ["start with a zero"]),
    (["points", 3, "uid"], "0", ["start with a zero"]),
    (["points", 3, "uid"], "40000000", ["largest uid"]),
    *((["points", 2, key], bad, ["points[2]", key, "two numbers"])
      for key in ["nrm", "loc"] for bad in ["1", "1,", ",1", "1, 1", "1,1,1", "123456,1", "-1,1"]),
    (["points", 2, "loc"], "01,1", ["leading zero"]),
    (["points", 2, "nrm"], "1,00", ["leading zero"]),
    (["points", 2, "loc"], "1,16385", ["0 to 16384"]),
    (["points", 2, "nrm"], "16385,1", ["0 to 16384"]),
    (["points", 2, "nrm"], "1,16384", ["at most 16383"]),
    (["points", 2, "nrm"], "0,1", ["must be 0 too"]),
    (["points", 3, "uid"], "3", ["not unique", "points[2]"]),
    (["points"], meshes.as_data(*meshes.square())["points"][::-1], ["points[1] is out of order"]),
    (["tris", 1], None, ["points[3] is an orphan"]),
    *((["tris", 1], bad, ["tris[1]", "exactly three"])
      for bad in ["134", ["1", "3"], ["1", "3", "4", "2"]]),
    (["tris", 1, 2], 4, ["tris[1]", "three strings"]),
    (["tris", 1, 2], "04", ["tris[1]", "start with a zero"]),
    (["tris", 1, 2], "5", ["tris[1]", "no point has"]),
    (["tris", 1, 2], "3", ['tris[1] uses point "3" twice']),
    (["tris", 1], ["3", "4", "1"], ["tris[1]", 'lowest vertex, "1"']),
    (["tris", 1], ["1", "4", "3"], ["tris[1] runs clockwise"]),
    (["points", 3, "loc"], "5,5", ["tris[1]", "colinear"]),
    (["tris", 1], ["2", "3", "4"], ["tris[1]", 'directed edge from "2" to "3"']),
    (["tris"], [["1", "3", "4"], ["1", "2", "3"]], ["tris[1] is out of order"]),
])
def test_broken_json(work, path, value, words):
    assert_error(load(work, edited(path, value)), "m", *words)


@pytest.mark.parametrize("text, place, words", [
    ("[]", "1:1", ["must be an object"]),
    ('{"points": [],\n "tris": [],}', "2:13", ["no comma after the last"]),
    ('{"points": [\n  {"uid": 1x}]}', "2:12", ["invalid JSON"]),
    ('{"points": [] "tris": []}', "1:15", ["expected ',' or '}'"]),
    ('{"points": [', "1:13", ["invalid JSON"]),
    ('{// note\n}', "1:2", ["no comments"]),
    ('{"points": [], "tris": []} x', "1:28", ["only white space"]),
    ('{"points": [], "points": []}', "1:16", ["twice"]),
    ('{"points": [{"uid": "1", "uid": "2"}]}', "1:26", ["twice"]),
    pytest.param('{"x": "' + "é" * 900 + '" "y"}', "1:910", ["expected ','"], id="long line"),
    ('{"points": [\n {"uid": "1", "nrm": "0,0", "loc": "x"}], "tris": []}', "2:29", ["loc"]),
    pytest.param('{"x": ' + "[" * 100000, "1", ["depth"], id="deep"),
    ])
def test_broken_json_text(work, text, place, words):
    assert_error(load(work, text), f"m:{place}", *words)


@pytest.mark.parametrize("text", [
    lmesh("", ""),
    '{"tris": [], "points": [], "//": {"a": 1, "a": 2}, "//": 2, "tris\\u0000": 1}',
    lmesh("0 0 0 0 p 0 0 99 0 p 0 0 99 99 p 0 1 2 t\n", "0 2 3 000 0 0 99 p t # late\n", "4 2"),
    json.dumps({"n": [1e300, 10 ** 30, {"points": "]\"["}], "tris": [["9", "A", "3FFFFFFF"]], "points": [
        {"uid": "9", "nrm": "0,0", "loc": "0,0", "name": "é"},
        {"loc": "16384,0", "nrm": "16384,16383", "uid": "a"},
        {"uid": "3fffffff", "nrm": "1,0", "loc": "0,16384"}]}),
], ids=["empty", "empty JSON", "mixed order", "extras and letter case"])
def test_unusual_but_valid(work, text):
    result = load(work, text)
    assert (result.returncode, result.stderr) == (0, "")


def test_every_point_that_shastina_can_address(work):
    points = [(0, 0, i // 2, i % 2) for i in range(16385)]
    triangles = [(i, i + 1, i + 2) if i % 2 else (i, i + 2, i + 1) for i in range(16383)]
    assert load(work, meshes.shastina(points, triangles)).returncode == 0
