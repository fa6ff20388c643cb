"""What a scene means, and how a wrong one is refused."""
import numpy as np
import pytest

from harness import assert_error
from scenes import compile_bvh, compile_obj, moved, transform, tree, world_triangles

CORNERS = [[0, 0, 0], [1, 0, 0], [0, 1, 0]]
STRIP = f"strip: {CORNERS}"


def triangles(work, text, *flags):
    return np.array(world_triangles(tree(compile_bvh(work, text, *flags))))


def colours(work, text):
    return [colour for colour, _ in compile_obj(work, text)[0]]


def test_a_strip_keeps_its_winding(work):
    points = [[i, i * i, i % 2] for i in range(7)]
    expected = np.array(points)[[[0, 1, 2], [2, 1, 3], [2, 3, 4], [4, 3, 5], [4, 5, 6]]]
    assert np.array_equal(triangles(work, f"strip: {points}"), expected)
    for flags in [[], ["--split"]]:
        assert np.array_equal([face for _, face in compile_obj(work, f"strip: {points}", *flags)[0]], expected)


@pytest.mark.parametrize("text", [
    "strip:\n- (0, 0, 0)\n- (1, 0, 0)\n- (0, 1.0, 0)",
    "strip: [(0, 0, 0), (1,0,0), ( 0, 1, 0 )]",
    "one: 1\nB: (one, 0, 0)\nstrip: [[0, 0, 0], B, [0, one, 0]]",
    "strip: [[0, 0, 0], [a, 0, 0], [0, 1e0, -0.]]\na: b\nb: +1",
    f"unused: {{data: [nothing]}}\ndata: [t]\nt: {{{STRIP}, aura: [what, ever]}}",
    f"t: &t {{{STRIP}}}\ndata: [*t]",
    f"base: &base {{{STRIP}}}\ndata: [{{<<: *base, color: [1, 2, 3]}}]",
    f"- {STRIP}",
    f"data: [{{{STRIP}}}, {{data: []}}, {{point: [9, 9, 9]}}]\ninstance: {{strip: [[5, 5, 5], [6, 5, 5], [5, 6, 5]]}}",
], ids=range(9))
def test_ways_to_write_a_triangle(work, text):
    assert triangles(work, text).tolist() == [CORNERS]


@pytest.mark.parametrize("fields", [
    {"translate": [3, -7, -5.2], "rotate": [20, 120, 60], "scale": [1, 2, -3]},
    {"scale": [2.8, 0.4, 0], "rotate": [45, 0, 90], "translate": [3, -7, -5.2]},
])
def test_scale_then_rotate_then_translate(work, fields):
    corners = [[0, 0, 0], [1, 0, 0], [0.5, 0.2, 0.5]]
    text, expected = str({"instance": {"strip": corners}, **fields}), moved(transform(**fields), corners)
    assert np.allclose(triangles(work, text), [expected])
    assert np.allclose(compile_obj(work, text)[0][0][1], expected)


def test_a_quarter_turn_about_z_takes_x_to_y(work):
    text = f"instance: {{{STRIP}}}\nrotate: [0, 0, 90]"
    assert triangles(work, text)[0, 1].tolist() == [0, 1, 0]
    assert np.allclose(triangles(work, text, "--compat")[0, 1], [0, -1, 0])


def test_a_ray_runs_from_min_to_max(work):
    text = "{origin: [-4.3, 2.8, -9.6], direction: [1, 1, 0], max: 10, min: 1, color: [1, 2, 3]"
    assert compile_obj(work, text + ", headless: true}")[1] == [((1, 2, 3), [(-3.3, 3.8, -9.6), (5.7, 12.8, -9.6)])]
    assert len(compile_obj(work, text + "}")[1]) == 5


def test_the_most_local_definition_counts(work):
    assert colours(work, f"""
        foo: [255, 0, 255]
        color: [1, 1, 1]
        shared: {{{STRIP}, color: foo}}
        data:
        - {{{STRIP}, color: foo}}
        - foo: [0, 255, 255]
          data: [{{{STRIP}, color: foo}}, shared]
        - {{{STRIP}, color: color}}""") == [(255, 0, 255), (0, 255, 255), (255, 0, 255), (1, 1, 1)]


def test_colour_comes_from_where_an_object_is_used(work):
    assert colours(work, f"""
        t: {{{STRIP}}}
        data: [t, {{color: [1, 2, 3], data: [t, {{instance: t}}, {{instance: t, color: [4, 5, 6]}}]}}]
        """) == [(0, 0, 0), (1, 2, 3), (1, 2, 3), (4, 5, 6)]


def test_what_passes_through_data_and_instances(work):
    direct, instance = tree(compile_bvh(work, f"""
        t: {{{STRIP}}}
        opaque: false
        geometry_index: 7
        primitive_index: 9
        translate: [1, 0, 0]
        mask: 3
        data: [t, {{instance: {{instance: t}}}}]"""))["children"]
    inner = instance["children"][0]
    leaf = inner["children"][0]
    assert (direct["opaque"], direct["geometry_index"], direct["primitive_index"]) == (False, 7, 9)
    assert (leaf["opaque"], leaf["geometry_index"], leaf["primitive_index"]) == (False, 7, 0)
    assert (instance["world_to_obj"][3], instance["mask"]) == ([-1, 0, 0], 3)
    assert (inner["world_to_obj"][3], inner["mask"]) == ([0, 0, 0], 255)


def test_defaults(work):
    bvh = compile_bvh(work, f"""data: [{{instance: {{{STRIP}}}}}, {{min: [0, 0, 0], max: [1, 2, 3]}},
        {{instance: {{{STRIP}}}, custom_index: 5, sbt_record_offset: 6}}, {{instance: {{{STRIP}}}, id: 40}}]""")
    assert [list(node.values())[2:] for node in bvh["instance_nodes"]] == [
        [0, 0, 255, 0], [1, 5, 255, 6], [40, 0, 255, 0]]
    assert bvh["triangle_nodes"][0]["opaque"] and not bvh["procedural_nodes"][0]["opaque"]


@pytest.mark.parametrize("text, place, words", [
    ("strip: [[0, 0, 0], [1, 0, 0]]", "1:8", "three"),
    ("strip: [[0, 0, 0], [1, 0], [0, 1, 0]]", "1:20", "three numbers"),
    ("point: [0, .nan, 0]", "1:12", "three numbers"),
    (f"{STRIP}\ncolor: [0, 256, 0]", "2:12", "0 to 255"),
    (f"{STRIP}\nopaque: 1", "2:9", "true or false"),
    (f"{STRIP}\ngeometry_index: -1", "2:17", "whole number"),
    ("origin: [0, 0, 0]\nmax: 1", "1:1", "direction"),
    ("min: [1, 0, 0]\nmax: [0, 1, 1]", "1:1", "above its max"),
    (f"triangle: {{{STRIP}}}\ndata: [triangel]", "2:8", 'did you mean "triangle"'),
    ("data: [5]", "1:8", "object"),
    ("a: b\nb: a\npoint: a", "1:4", "b -> a -> b"),
    ("a: {data: [b]}\nb: {instance: a}\ndata: [a]", "2:15", "a -> b -> a"),
    ("data: &a [{data: *a}]", "1:18", "cycle"),
    ("data: [*a]", "1:8", "no anchor"),
    ("point: [0, 0, 0]\npoint: [1, 1, 1]", "2:1", "already defined on line 1"),
    ("data:\n\t- point: [0, 0, 0]", "2:1", "never with tabs"),
    ("point: [0, 0, 0", "1:16", "invalid YAML"),
    ("point: [0, 0, 0]\n---\npoint: [1, 1, 1]", "3:1", "document"),
    ("point: [0, −1, 0]", "1:12", "−"),
    (b"point: caf\xe9", "1:11", "encoding"),
    (f"instance: {{instance: {{{STRIP}}}, scale: [1e300, 1, 1]}}\nscale: [1e300, 1, 1]", "1:1", "double"),
    ("camera: {fov: 180}\ndata: []", "1:15", "fov"),
    ("camera: {eye: [1, 1, 1], target: [1, 1, 1]}\ndata: []", "1:9", "eye must differ"),
], ids=range(23))
def test_errors(work, text, place, words):
    work.write("s.yaml", text)
    assert_error(work.run("scene", "s.yaml"), f"s.yaml:{place}", words)


@pytest.mark.parametrize("wrong, right", [("colour", "color"), ("translation", "translate"), ("Scale", "scale")])
def test_a_near_miss_gets_a_warning(work, wrong, right):
    work.write("s.yaml", f"instance: {{{STRIP}}}\naura: 1\n{wrong}: [1, 2, 3]")
    said = work.succeed("check", "s.yaml").stderr
    assert said.startswith("s.yaml:3:1: warning:") and f'"{right}"' in said and said.count("warning") == 1


def chain(levels, copies, use="{}"):
    lines = [f"n{i + 1}: &n{i + 1} {{data: [{', '.join([use.format(f'n{i}')] * copies)}]}}" for i in range(levels)]
    return "\n".join([f"n0: &n0 {{{STRIP}}}", *lines, f"data: [n{levels}]"])


@pytest.mark.parametrize("text, words", [
    (chain(255, 1), None),
    (chain(256, 1), "256 levels"),
    ("[" * 100000, "256 levels"),
    (chain(25, 2), None),
    (chain(26, 2), "50 million"),
    (chain(200, 9, "*{}"), "50 million"),
], ids=range(6))
def test_limits_hold_without_expanding(work, text, words):
    work.write("s.yaml", text)
    result = work.run("scene", "s.yaml", "-o", "s.json")
    if words:
        assert_error(result, "s.yaml", words)
    assert work.names() == (["s.yaml"] if words else ["s.json", "s.yaml"])
