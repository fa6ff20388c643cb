"""A scene as a BVH, as OBJ and as a picture."""
import json
import re
import subprocess

import numpy as np
import pytest

from harness import assert_error, data_files, needs_data, read_png
from scenes import KINDS, compile_bvh, compile_obj, read_obj, tree

STRIP = "strip: [[0, 0, 0], [1, 0, 0], [0, 1, 0]]"
MIXED = f"""data:
- {{{STRIP}, color: [255, 0, 51]}}
- {{min: [2, 0, 0], max: [3, 1, 1], opaque: true, color: [0, 102, 0]}}
- {{origin: [0.25, 0.25, 5], direction: [0, 0, -2], max: 9}}
- {{point: [-4, 0, 0]}}"""


def flags_for(path):
    return ["--compat"] + ["--wrap"] * (path.stem == "wrap")


def assert_same_tree(ours, theirs, explicit):
    assert list(ours) == list(theirs) and len(ours["children"]) == len(theirs["children"])
    for key in set(ours) - {"children"} - (set() if explicit else {"primitive_index"}):
        assert np.allclose(ours[key], theirs[key], 0, 1e-12), key
    for pair in zip(ours["children"], theirs["children"]):
        assert_same_tree(*pair, explicit)


@needs_data
@pytest.mark.parametrize("path", data_files("scenes/*.json"))
def test_bvh_matches_scene_builder(work, path):
    text = path.with_suffix(".yaml").read_text()
    ours, theirs = compile_bvh(work, text, *flags_for(path)), json.loads(path.read_text())
    assert list(ours) == list(theirs)
    assert_same_tree(tree(ours), tree(theirs), "primitive_index" in text)


@needs_data
@pytest.mark.parametrize("path", data_files("scenes/*.obj"))
def test_obj_matches_scene_builder(work, path):
    def comparable(faces, segments):
        return (sorted((colour, points if len(points) == 3 else sorted(points)) for colour, points in faces),
                {(colour, *points) for colour, points in segments})
    ours = compile_obj(work, path.with_suffix(".yaml").read_text(), *flags_for(path))
    assert comparable(*ours) == comparable(*read_obj(path.read_text()))


def test_the_bvh_has_the_readers_keys_in_order(work):
    bvh = compile_bvh(work, f"data: [{{instance: {{{STRIP}}}}}, {{min: [0, 0, 0], max: [1, 1, 1]}}]")
    assert list(bvh) == ["tlas", *KINDS]
    assert [" ".join(bvh[kind][0]) for kind in KINDS] == [
        "min_bounds max_bounds child_nodes", "world_to_obj child_node id custom_index mask sbt_record_offset",
        "geometry_index primitive_index opaque vertices", "min_bounds max_bounds opaque geometry_index primitive_index"]


def test_numbers_read_back_and_large_ones_have_an_exponent(work):
    random = np.random.default_rng(1)
    points = (random.normal(size=(300, 3)) * 10.0 ** random.integers(-40, 40, (300, 3))).tolist() + [[2 ** 32, 1, 0]]
    work.write("s.yaml", str({"data": [{"strip": [point, [0, 0, 0], [1, 1, 1]]} for point in points]}))
    text = work.succeed("scene", "s.yaml", "-f", "bvh").stdout
    assert [node["vertices"][0] for node in json.loads(text)["triangle_nodes"]] == points
    assert not re.search(r" -?\d{10,}[, ]", text)


def test_instanced_geometry_is_written_once_with_unique_indices(work):
    uses = [f"{{instance: t, translate: [{i}, 0, 0], color: [{i}, 0, 0]}}" for i in range(50)]
    bvh = compile_bvh(work, f"t: {{strip: {[[i, i % 2, 0] for i in range(6)]}}}\n"
                            f"data: [{', '.join(uses)}, {{{STRIP}, primitive_index: 2}}]")
    assert len(bvh["instance_nodes"]) == 50
    assert sorted(node["primitive_index"] for node in bvh["triangle_nodes"]) == [0, 1, 2, 3, 4]


def test_root_wrap_and_total_box(work):
    assert compile_bvh(work, STRIP)["tlas"] == [2, 0] and compile_bvh(work, STRIP, "-r")["tlas"] == [0, 0]
    assert compile_bvh(work, f"instance: {{{STRIP}}}", "-w")["instance_nodes"][0]["child_node"] == [0, 0]
    for flags, low, high in [([], [0, 0, 0], [3, 1, 1]), (["-t"], [-4, 0, -13], [3, 1, 5])]:
        root = tree(compile_bvh(work, MIXED, *flags))
        assert (root["min_bounds"], root["max_bounds"], len(root["children"])) == (low, high, 2)


def test_box_size_groups_by_surface_area(work):
    cubes = [{"min": [x, 0, 0], "max": [x + 1, 1, 1]} for x in [0, 100, 1, 2, 101, 3, 4]]
    halves = tree(compile_bvh(work, str(cubes), "-s", 2))["children"]
    assert sorted((half["min_bounds"][0], half["max_bounds"][0]) for half in halves) == [(0, 5), (100, 102)]


def test_instancing_limit(work):
    work.write("s.yaml", f"data:\n- instance:\n    instance: {{{STRIP}}}")
    for levels in [1, 2]:
        assert_error(work.run("scene", "s.yaml", "-i", levels), "s.yaml:3:5", "3 levels")
    work.succeed("scene", "s.yaml", "-i", 3), work.succeed("scene", "s.yaml", "-i", 0)


def test_raw_draws_no_boxes(work):
    text = f"data: [{{{STRIP}}}, {{strip: [[0, 0, 1], [1, 0, 0], [0, 1, 0]]}}]"
    assert len({tuple(points) for _, points in compile_obj(work, text)[1]}) == 12
    assert compile_obj(work, text, "--raw")[1] == []


def test_a_bvh_needs_geometry(work):
    work.write("s.yaml", "data: [{point: [0, 0, 0]}]")
    assert_error(work.run("scene", "s.yaml", "-o", "s.json"), "s.yaml", "no geometry")
    assert work.names() == ["s.yaml"]


@pytest.mark.parametrize("flags", [["--json"], ["-s", "1"], ["-f", "png"], ["--trace", "-f", "bvh"], ["-i", "-1"]])
def test_bad_usage(work, flags):
    work.write("s.yaml", STRIP)
    assert work.run("scene", "s.yaml", *flags).returncode == 2


def test_the_ending_chooses_the_format_and_convert_agrees(work):
    work.write("s.yaml", MIXED)
    assert "s.yaml: ok" in work.succeed("scene", "s.yaml").stdout
    for ending in ["JSON", "obj"]:
        work.succeed("scene", "s.yaml", "-o", f"a.{ending}")
        first = (work / f"a.{ending}").read_text()
        work.succeed("convert", "s.yaml", f"a.{ending}")
        assert (work / f"a.{ending}").read_text() == first
    assert json.loads((work / "a.JSON").read_text()) == compile_bvh(work, MIXED)
    assert read_obj((work / "a.mtl").read_text() + (work / "a.obj").read_text()) == compile_obj(work, MIXED)


def test_assimp_loads_faces_with_their_materials(work):
    work.write("s.yaml", MIXED)
    work.succeed("scene", "s.yaml", "-o", "my scène.obj")
    subprocess.run(["assimp", "export", "my scène.obj", "out.json", "-fassjson"], cwd=work.path, check=True)
    loaded = json.loads((work / "out.json").read_text())
    diffuse = [next(item["value"] for item in material["properties"] if item["key"] == "$clr.diffuse")
               for material in loaded["materials"]]
    triangles = {tuple(round(255 * part) for part in diffuse[mesh["materialindex"]][:3]): len(mesh["faces"])
                 for mesh in loaded["meshes"] if len(mesh["faces"][0]) > 2}
    assert set(triangles) == {(255, 0, 51), (0, 102, 0)} and triangles[255, 0, 51] == 1


SQUARE = """camera: {eye: [0, 0, 2], target: [0, 0, 0], fov: 90}
strip: [[0, 0, 0], [1, 0, 0], [0, 1, 0], [1, 1, 0]]
"""


def test_a_scene_is_a_layer_seen_by_its_camera(work):
    work.write("a.yaml", SQUARE + "color: [200, 100, 50]")
    expected = np.zeros((40, 40, 4))
    expected[10:20, 20:30] = 200, 100, 50, 255
    for engine in ["lua", "vector"]:
        picture = work.render("function render() return lilac_image 'a' end", '"a" "a.yaml" scene', (40, 40),
                              ["--engine", engine])
        assert np.array_equal(picture, expected)
    assert np.allclose(work.values("lilac_normal 'a'", '"a" "a.yaml" scene', (8, 8))[3][4], [0, 0, 1])


@pytest.mark.parametrize("text", [SQUARE, MIXED, "point: [5, 5, 5]", "min: [-900, 0, 0]\nmax: [900, 1, 1]"])
def test_draw_shows_the_whole_scene_on_a_light_background(work, text):
    work.write("s.yaml", text)
    work.succeed("draw", "s.yaml", "-o", "s.png", "--size", "200x100")
    picture = read_png(work / "s.png")
    drawn = (picture != picture[0, 0]).any(axis=2)
    assert picture[0, 0].min() > 200 and picture[..., :3].min() < 60
    assert drawn.sum() > 5 and drawn.sum() == drawn[1:-1, 1:-1].sum()


TRIANGLE = "{strip: [[0, 0, 0], [1, 0, 0], [0, 1, 0]], color: [255, 0, 0]}"


@pytest.mark.parametrize("camera, huge", [
    (camera, "{origin: [0.2, 0.2, 1], direction: [0, 0, -1], max: 1e6}")
    for camera in ["", "camera: {eye: [1, 1, 3], target: [0.3, 0.3, 0]}"]
] + [("camera: {eye: [1, 1, 3], target: [0, 0, 0]}", "{strip: [[-1e5, -1, 1e5], [1e5, -1, 1e5], [0, -1, -1e5]]}")])
def test_something_huge_does_not_hide_what_is_near(work, camera, huge):
    work.write("s.yaml", f"{camera}\ndata: [{TRIANGLE}, {huge}]")
    work.succeed("draw", "s.yaml", "-o", "s.png", "--size", "100x100")
    picture = read_png(work / "s.png")
    assert ((picture[..., 0] > 100) & (picture[..., 1] < 30)).sum() > 300


def test_draw_follows_compat(work):
    for name, angle, flags in [("a", 30, ["--compat"]), ("b", -30, [])]:
        work.write("s.yaml", f"{{instance: {TRIANGLE}, rotate: [0, 0, {angle}]}}")
        work.succeed("draw", "s.yaml", "-o", f"{name}.png", "--size", "50x50", *flags)
    assert (work / "a.png").read_bytes() == (work / "b.png").read_bytes()


def test_tuples_work_inside_braces(work):
    text = "two: 2\ndata: [{instance: {min: (0,0,0), max: (1, 1, 1)}, scale: (two, two, two), translate: (1, -2, 3)}]"
    assert compile_bvh(work, text) == compile_bvh(work, text.replace("(", "[").replace(")", "]"))


@pytest.mark.parametrize("text, words", [
    (f"objects: [{TRIANGLE}]", 'root has no "data"'),
    (TRIANGLE.replace("}", ", translate: [5, 0, 0]}"), "only an instance"),
    (f"{{data: [{TRIANGLE}], geometry_index: -1}}", "that field's type"),
    (f"{{data: [{TRIANGLE}], camera: {{position: [0, 0, 1]}}}}", "eye, target")])
def test_a_field_that_was_meant_to_count_gets_a_warning(work, text, words):
    work.write("s.yaml", text)
    assert words in work.succeed("scene", "s.yaml").stderr


def test_a_trace_never_takes_the_place_of_a_bvh_unasked(work):
    work.write("s.yaml", TRIANGLE)
    assert work.run("scene", "s.yaml", "--trace", "-o", "s.json").returncode == 2
    work.succeed("scene", "s.yaml", "-o", "s.json")
    assert "is a BVH" in work.run("check", "s.json").stderr
