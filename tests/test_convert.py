"""Converting and repairing meshes."""
import json
import random

import pytest

import meshes
from harness import assert_error, data_files, needs_data


def convert(work, text, ending, *flags):
    work.write("in", text)
    result = work.succeed("convert", "in", f"out.{ending}", *flags)
    return (work / f"out.{ending}").read_text(), result.stderr


@needs_data
@pytest.mark.parametrize("path", data_files("bake/*.lmesh"))
def test_matches_the_original_converter(work, path):
    made, _ = convert(work, path.read_text(), "json")
    assert json.loads(made) == json.loads(path.with_suffix(".json").read_text())
    assert convert(work, made, "lmesh")[0].split() == path.read_text().split()


@pytest.mark.parametrize("seed", range(10))
def test_round_trips(work, seed):
    mesh = meshes.random_mesh(random.Random(seed), seed * 15) if seed else ([], [])
    as_json, notes = convert(work, meshes.shastina(*mesh), "json")
    assert json.loads(as_json) == meshes.as_data(*mesh) and notes == ""
    as_shastina, _ = convert(work, as_json, "LMESH")
    assert as_shastina == meshes.shastina(*mesh)
    assert convert(work, as_shastina, "json", "--repair") == (as_json, "")


def scramble(rng, triangles):
    turned = [rng.sample(triangle, 3) for triangle in triangles + rng.sample(triangles, 2)]
    return rng.sample(turned + [[1, 1, 2]], len(turned) + 1)


@pytest.mark.parametrize("seed", range(10))
def test_a_shuffled_and_flipped_mesh_repairs_to_the_same_triangles(work, seed):
    rng = random.Random(seed)
    points, triangles = meshes.random_mesh(rng)
    broken = points + [(0, 0, 7, 7)], scramble(rng, triangles)
    if seed % 2:
        data = meshes.as_data(*broken)
        rng.shuffle(data["points"])
        text = json.dumps(data)
    else:
        text = meshes.shastina(*broken)
    assert convert(work, text, "lmesh", "--repair")[0] == meshes.shastina(points, triangles)
    work.succeed("check", "out.lmesh")


def test_repair_lists_what_it_did_and_keeps_comments(work):
    text = """# title
%lilac-mesh; %dim 1 1;
3 4 0 t # upper
# the corner
0 7 0 0 p
0 0 5 5 p # stray
9 16384 9 0 p
0 0 9 9 p
0 0 0 9 p
0 3 2 t
0 1 3 t
0 2 3 t
# end
|;"""
    assert convert(work, text, "lmesh", "--repair") == ("""# title
%lilac-mesh;
%dim 4 2;
# the corner
0 0 0 0 p
9 0 9 0 p
0 0 9 9 p
0 0 0 9 p
0 1 2 t
0 2 3 t # upper
# stray
# end
|;
""", """in: note: corrected the counts in %dim
in: note: moved points before the triangles that use them
in: note: cleared the angle of 1 zero normal, at 5:1
in: note: wrote 1 angle of a full turn as 0, at 7:1
in: note: removed 1 zero-area triangle, at 11:1
in: note: reversed the winding of 1 clockwise triangle, at 10:1
in: note: made the lowest vertex the first vertex of 1 triangle, at 3:1
in: note: removed 1 repeated triangle, at 12:1
in: note: sorted the triangles into order
in: note: removed 1 orphan point, at 6:1
""")
    assert "comments are left out" in convert(work, text, "json", "--repair")[1]


def test_json_keeps_its_uids_and_other_properties(work):
    data = {"name": "caf\u00e9 %s", "tris": [["5", "a0", "3fffffff"]], "big": [10 ** 30, {"points": 1}], "points": [
        {"uid": "5", "tag": {"uid": [0.1]}, "nrm": "0,0", "loc": "0,0", "": None},
        {"uid": "a0", "nrm": "1,2", "loc": "9,0"}, {"uid": "3fffffff", "nrm": "0,0", "loc": "0,9", "z": 1}]}
    shuffled = {**data, "points": data["points"][::-1]}
    assert json.loads(convert(work, json.dumps(shuffled, indent=2), "json", "--repair")[0]) == data
    assert "other properties are left out" in convert(work, json.dumps(data), "lmesh")[1]


def test_in_place(work):
    work.write("m.lmesh", meshes.shastina(meshes.square()[0], [(2, 1, 0), (0, 2, 3)]))
    assert_error(work.run("convert", "m.lmesh", "m.lmesh"), "m.lmesh:7:1", "--repair")
    work.succeed("convert", "m.lmesh", "m.lmesh", "--repair")
    assert (work / "m.lmesh").read_text() == meshes.shastina(*meshes.square())


@pytest.mark.parametrize("triangles, words", [([(0, 2, 1), (0, 1, 3)], "overlaps"),
                                              ([(0, 2, 1), (0, 2, 9)], "not defined")])
def test_repair_does_not_guess(work, triangles, words):
    work.write("in", meshes.shastina(meshes.square()[0], triangles))
    assert_error(work.run("convert", "in", "out.json", "--repair"), "in:8:1", words, "by hand")
    assert work.names() == ["in"]


def test_too_large_for_shastina(work):
    points = [(0, 0, i // 2, i % 2) for i in range(16386)]
    triangles = [(i, i + 1, i + 2) if i % 2 else (i, i + 2, i + 1) for i in range(16384)]
    work.write("in", meshes.as_json(points, triangles))
    assert_error(work.run("convert", "in", "out.lmesh"), "out.lmesh", "16386 points", "16385")
    assert work.names() == ["in"]


def test_wrong_formats(work):
    work.write("in", '000000 "a"')
    assert_error(work.run("convert", "in", "out.json"), "in", "a palette")
    assert work.run("convert", "in", "out.txt").returncode == 2


def test_repair_never_empties_a_mesh(work):
    work.write("in", meshes.shastina(meshes.square()[0], [(0, 1, 1)]))
    assert_error(work.run("convert", "in", "out.json", "--repair"), "in:3:1", "leave nothing")
