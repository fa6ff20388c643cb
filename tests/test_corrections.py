"""What each key and stroke of a form file does to the form, in layered and in flat art."""
import re

import numpy as np
import pytest

from art import degrees_between, painted
from forms import (BLUE, GREEN, RED, SIZE, UP, X, Y, Maps, away, ball, box, normals_of, parts, slopes, spheres,
                   write_art, write_form)
from openraster_files import layer, ora, stack

BODY, BACK, FRONT = (64, 48, 40), (46, 48, 34), (86, 48, 28)
LONE = {"body": ball(BODY)}
PAIR = {"back": ball(BACK), "front": ball(FRONT, GREEN)}
IN_BACK, IN_FRONT = (away(BACK) < -2) & (away(FRONT) > 2), away(FRONT) < -2
AT_FRONT = [96, 48]


@pytest.fixture(params=["ora", "png"])
def kind(request):
    return request.param


@pytest.fixture
def corrected(work, kind):
    return lambda layers, **keys: Maps(work, write_form(work, write_art(work, kind, layers), **keys))


def front(**keys):
    return [{"at": AT_FRONT, **keys}]


def turn_at_edge(maps):
    """Across the front disc's outline, where it covers the back one."""
    return degrees_between(maps.normals[48, 56], maps.normals[48, 60])


def test_a_flat_part_faces_the_viewer_and_the_rest_stays(corrected):
    maps = corrected(PAIR, parts=front(shape="flat"))
    assert maps.said == "" and maps.off(UP, IN_FRONT).max() < 0.5 and np.ptp(maps.heights[IN_FRONT]) < 1
    assert maps.off(corrected(PAIR).normals, IN_BACK).mean() < 0.5


@pytest.mark.parametrize("azimuth, lean", [(0, 25), (90, 40), (225, 10)])
def test_tilt(corrected, azimuth, lean):
    maps = corrected(PAIR, parts=front(shape="flat", tilt=[azimuth, lean]))
    azimuth, lean = np.radians([azimuth, lean])
    normal = np.array([np.cos(azimuth) * np.sin(lean), np.sin(azimuth) * np.sin(lean), np.cos(lean)])
    assert maps.off(normal, IN_FRONT).max() < 0.5
    assert degrees_between(normals_of(maps.heights), normal)[away(FRONT) < -4].mean() < 3


@pytest.mark.parametrize("keys", [{"parts": front(shape="bevel", bevel=8)}, {"shape": "bevel", "bevel": 8}])
def test_bevel(corrected, keys):
    maps = corrected(PAIR, **keys)
    assert maps.off(UP, away(FRONT) < -9).max() < 1
    assert maps.off(UP, abs(away(FRONT) + 4) < 0.5).mean() == pytest.approx(30, abs=10)


def test_round_overrides_the_files_bevel(corrected):
    maps = corrected(PAIR, shape="bevel", parts=front(shape="round"))
    assert maps.off(spheres([FRONT])[0], IN_FRONT).mean() < 4 and maps.off(UP, (48, 30)) < 1


def test_auto_changes_nothing(corrected):
    assert corrected(PAIR, parts=front(shape="auto")).bytes == corrected(PAIR).bytes


def test_paint_lies_on_what_is_beneath(corrected):
    maps = corrected({**LONE, "spot": ball((74, 44, 16), BLUE, 2)}, parts=[{"at": [74, 44], "shape": "paint"}])
    assert maps.off(*spheres([BODY])).mean() < 1


@pytest.mark.parametrize("roundness", [0, 0.5, 2])
def test_roundness_multiplies_slopes(corrected, roundness):
    usual, maps = corrected(PAIR), corrected(PAIR, parts=front(roundness=roundness))
    assert np.allclose(slopes(maps.normals)[IN_FRONT], roundness * slopes(usual.normals)[IN_FRONT], atol=0.03)


def test_depth_raises_a_part(corrected):
    usual, maps = corrected(PAIR), corrected(PAIR, parts=front(depth=15))
    raised = maps.heights - usual.heights
    assert raised[IN_FRONT].mean() == pytest.approx(15, abs=1) and np.abs(raised[IN_BACK]).mean() < 1


def test_depth_sinks_a_part_no_lower_than_the_backdrop(corrected):
    maps = corrected(PAIR, parts=front(depth=-10))
    assert (maps.heights - corrected(PAIR).heights)[48, 96] < -1 and maps.heights.min() >= 0


def test_in_flat_art_the_greater_depth_is_in_front(work):
    maps = Maps(work, write_form(work, write_art(work, "png", PAIR), parts=[{"at": [30, 48], "depth": 5}]))
    assert maps.normals[48, 56, 0] > 0.5 and maps.heights[48, 56] > maps.heights[48, 60]


def test_join_true_takes_the_edge_away(corrected):
    maps = corrected(PAIR, parts=front(join=True))
    assert turn_at_edge(corrected(PAIR)) > 45 and turn_at_edge(maps) < 15
    assert np.abs(np.diff(maps.heights[48, 50:70])).max() < 1


def test_join_false_keeps_an_edge_against_the_same_colour(work):
    art = write_art(work, "ora", {"back": ball(BACK), "front": ball(FRONT)})
    assert Maps(work, write_form(work, art, parts=front(join=False))).off(*spheres([BACK, FRONT])).mean() < 4


def test_join_false_makes_a_part_of_paint(corrected):
    layers = {**LONE, "spot": ball((74, 44, 16), BLUE)}
    maps = corrected(layers, parts=[{"at": [74, 44], "join": False}])
    assert degrees_between(maps.normals[44, 56], maps.normals[44, 59]) > 15


def test_a_roof_tilts_apart_from_its_wall(corrected):
    layers = {"wall": painted(box(20, 40, 108, 90), RED), "roof": painted(box(20, 10, 108, 44), BLUE)}
    maps = corrected(layers, parts=[{"at": [64, 70], "shape": "flat"},
                                    {"at": [64, 20], "shape": "flat", "tilt": [90, 30]}])
    assert maps.off(UP, (70, 64)) < 0.5 and maps.off(UP, (20, 64)) == pytest.approx(30, abs=0.5)


def test_names_and_materials_reach_scripts(work, kind):
    form = write_form(work, write_art(work, kind, PAIR), parts=front(name="lid") + front(material="metal"))
    names, _, materials = parts(work, form)
    assert set(names[IN_FRONT]) == {"lid"} and set(materials[IN_FRONT]) == {"metal"}
    assert set(materials[IN_BACK]) == {"default"}
    assert all(re.fullmatch("back" if kind == "ora" else r"part \d", name) for name in set(names[IN_BACK]))


def test_a_layer_names_all_its_pieces(work):
    pair = painted(box(4, 4, 30, 30) + box(90, 60, 124, 90), BLUE)
    form = write_form(work, write_art(work, "ora", {**LONE, "pair": pair}), parts=[{"layer": "pair", "shape": "flat"}])
    maps = Maps(work, form)
    assert maps.off(UP, box(6, 6, 28, 28) + box(92, 62, 122, 88) > 0).max() < 0.5 and maps.off(UP, (48, 34)) > 40


def test_a_group_names_all_its_layers(work):
    group = stack(layer(PAIR["front"], name="front"), layer(PAIR["back"], name="back"), name="both")
    work.write("a.ora", ora(*SIZE, group))
    maps = Maps(work, write_form(work, "a.ora", parts=[{"layer": "both", "shape": "flat"}]))
    assert maps.said == "" and maps.off(UP, IN_BACK | IN_FRONT).max() < 0.5


@pytest.mark.parametrize("points, ahead", [([[64, 4], [64, 92]], 1), ([[64, 92], [64, 4]], -1)], ids=["down", "up"])
def test_an_edge_has_its_left_side_in_front(corrected, points, ahead):
    """Whoever walks down the screen has the screen's right on their left."""
    maps = corrected(LONE, strokes=[{"kind": "edge", "points": points}])
    near, far = (65, 62)[::ahead]
    assert -ahead * maps.normals[48, near, 0] > 0.6 and abs(maps.normals[48, far, 0]) < 0.5
    assert maps.heights[48, near] > maps.heights[48, far]


def test_erase_takes_a_found_edge_away(corrected):
    angles = np.radians(np.arange(110, 251, 10))
    points = np.transpose([86.5 + 28 * np.cos(angles), 48.5 + 28 * np.sin(angles)]).tolist()
    assert turn_at_edge(corrected(PAIR, strokes=[{"kind": "erase", "points": points, "width": 8}])) < 15


@pytest.mark.parametrize("stroke, sign", [("crease", -1), ("ridge", 1), ("bump", 1)])
def test_relief_follows_its_stroke_and_strength(corrected, stroke, sign):
    points = [[64.5, 48.5]] if stroke == "bump" else [[44.5, 48.5], [84.5, 48.5]]
    usual = corrected(LONE)
    once, inverse = (corrected(LONE, strokes=[{"kind": stroke, "points": points, "width": 12, "strength": strength}])
                     for strength in [1, -2])
    rise = (once.heights - usual.heights)[48, 64]
    assert 0.5 < sign * rise < 12 and (inverse.heights - usual.heights)[48, 64] == pytest.approx(-2 * rise, rel=0.05)
    assert sign * once.normals[45, 64, 1] > sign * usual.normals[45, 64, 1] + 0.1
    assert once.off(usual.normals, (abs(Y - 48) > 13) & (away(BODY) < 0)).max() < 0.1
    assert once.off(normals_of(once.heights), (abs(Y - 48) < 8) & (abs(X - 64) < 8)).mean() < 4


def test_another_size_scales_positions_widths_and_depths(corrected):
    def keys(scale):
        return {"size": [128 * scale, 96 * scale],
                "parts": [{"at": [96 * scale, 48 * scale], "bevel": 6 * scale, "depth": 4 * scale}],
                "strokes": [{"kind": "ridge", "points": [[24 * scale, 40 * scale], [44 * scale, 56 * scale]],
                             "width": 6 * scale}]}

    same, scaled = corrected(PAIR, **keys(1)), corrected(PAIR, **keys(2))
    assert same.said == "" and re.match(r"f\.lform:\d+:\d+: warning: .*256", scaled.said)
    assert same.bytes == scaled.bytes != corrected(PAIR).bytes


@pytest.mark.parametrize("lost, words", [
    ({"at": [3, 3]}, "no part at 3, 3"), ({"at": [-40, 900]}, "no part at -40, 900"),
    ({"at": [128, 96]}, "no part at 128, 96"), ({"layer": "frond"}, 'no layer "frond"'),
])
def test_a_lost_part_is_a_warning_and_the_rest_applies(corrected, lost, words):
    maps = corrected(PAIR, parts=[{**lost, "depth": 9}, *front(shape="flat")])
    assert re.match(r"f\.lform:\d+:\d+: warning: ", maps.said) and words in maps.said
    assert maps.said.count("warning") == 1 and maps.bytes == corrected(PAIR, parts=front(shape="flat")).bytes


def test_strokes_beside_the_art_change_nothing(corrected):
    strokes = [{"kind": kind, "points": points} for kind in ["edge", "erase", "crease", "ridge", "bump"]
               for points in [[[-1e6, -50], [1e6, -50]], [[2, 2], [2, 2]]]]
    assert corrected(PAIR, strokes=strokes).off(corrected(PAIR).normals, IN_BACK | IN_FRONT).max() < 0.01
