import re

import numpy as np
import pytest

from art import disc, painted
from harness import ROOT, assert_error, load_script, read_png, srgb_decode

LOOKS = ["soft", "toon", "gloss", "metal", "pencil"]
SIZE = 96, 80
BALL = disc(SIZE, (47.5, 39.5), 36)


@pytest.fixture(autouse=True)
def ball(work):
    work.image("a.png", painted(BALL, (150, 150, 150)))


def relight(work, *flags, art="a.png"):
    work.succeed("relight", art, "-o", "lit.png", *flags)
    return read_png(work / "lit.png")


@pytest.mark.parametrize("look", LOOKS)
def test_a_look_keeps_alpha_and_follows_the_lamp(work, look):
    for light, bright, dim in [("0,40", np.s_[30:50, 58:72], np.s_[30:50, 24:38]),
                               ("90,40", np.s_[16:30, 38:58], np.s_[50:64, 38:58])]:
        lit = relight(work, "--look", look, "--light", light)
        assert (lit[..., 3] == np.round(255 * BALL)).all() and (lit[BALL == 0, :3] == 150).all()
        assert lit[bright][..., :3].mean() > lit[dim][..., :3].mean() + 10


@pytest.mark.parametrize("look", LOOKS)
def test_a_look_is_a_render_script_on_which_the_engines_agree(work, look):
    lua, body = (ROOT / "lua/looks" / f"{look}.lua").read_text(), '"art" "a.png" frame "form" "a.png" inflate'
    compiled, interpreted = (work.render(lua, body, SIZE, ["--engine", engine]) for engine in ["vector", "lua"])
    assert (compiled == interpreted).all()
    if look in ["soft", "pencil"]:  # the others smooth their edges by an image that only relight has
        assert (compiled == relight(work, "--look", look)).all()


def test_the_lights_have_colours(work):
    lit = relight(work, "--light-color", "#f00", "--ambient-color", "0000FF", "--light", "180,10")
    assert (lit[BALL > 0, 1] == 0).all()
    assert lit[40, 16, 0] > lit[40, 80, 0] + 100 and lit[40, 80, 2] > 100


@pytest.mark.parametrize("name, flag, mode", [("n.png", "--normals", "opengl"), ("n.png", "--normals", "directx"),
                                              ("m.lmesh", "--mesh", "opengl")])
def test_a_stored_form_lights_like_the_inflated_one(work, name, flag, mode):
    work.succeed("inflate", "a.png", "-o", name, *["--mode", mode] * name.endswith(".png"))
    assert abs(relight(work, flag, name, "--mode", mode) - relight(work))[BALL == 1].mean() < 0.6
    (work / "link.png").symlink_to(name)
    assert_error(work.run("relight", "a.png", flag, name, "-o", "link.png"), "link.png", "would overwrite an input")


def test_art_stays_as_it_is_where_it_has_no_form(work):
    work.image("left.png", painted(BALL * (np.arange(SIZE[0]) < 40)))
    work.succeed("inflate", "left.png", "-o", "m.json")
    assert (relight(work, "--mesh", "m.json")[:, 50:, :3] == 150).all()
    work.image("opaque.png", np.round(255 - BALL[..., None] * [200, 150, 50]))
    lit = relight(work, art="opaque.png")
    assert (lit[BALL == 0] == 255).all() and lit[BALL == 1, 2].std() > 10


def test_toon_bands_are_smoothed_except_in_hard_edged_art(work):
    work.image("hard.png", painted(BALL > 0.5))
    hard, smooth = (len(np.unique(relight(work, "--look", "toon", art=art)[BALL == 1], axis=0))
                    for art in ["hard.png", "a.png"])
    assert hard <= 6 and smooth > 30


@pytest.mark.parametrize("command", ["inflate", "relight"])
def test_a_batch_goes_on_after_a_bad_file(work, command):
    work.write("bad.png", "not a picture")
    work.write("sub/a.png", (work / "a.png").read_bytes())
    work.write("z.PNG", (work / "a.png").read_bytes())
    result = work.run(command, "a.png", "bad.png", "gone.png", "sub/a.png", "z.PNG", "-o", "out/deep/")
    assert result.returncode == 1
    assert re.findall(r"^(\S+): error", result.stderr, re.M) == ["bad.png", "gone.png", "sub/a.png"]
    assert sorted(path.name for path in (work / "out/deep").iterdir()) == ["a.png", "z.PNG"]
    work.succeed(command, "a.png", "-o", "one.png")
    assert (work / "one.png").read_bytes() == (work / "out/deep/z.PNG").read_bytes()


@pytest.mark.parametrize("command", ["inflate", "relight"])
@pytest.mark.parametrize("words", [["a.png", "-o", "a.png"], ["a.png", "-o", "./"], ["sub/a.png", "a.png", "-o", "."]])
def test_no_art_is_overwritten(work, command, words):
    before = (work / "a.png").read_bytes()
    work.write("sub/a.png", before)
    assert work.run(command, *words).returncode == 1
    assert (work / "a.png").read_bytes() == before


@pytest.mark.parametrize("flags", [["--light", "30"], ["--light", "30,91"], ["--light", "inf,3"], ["--look", "wet"],
                                   ["--light-color", "red"], ["--ambient-color", "12345"],
                                   ["--mesh", "m", "--normals", "n"], ["--mesh", "m", "--lines"]])
def test_bad_usage(work, flags):
    assert work.run("relight", "a.png", "-o", "lit.png", *flags).returncode == 2


@pytest.mark.parametrize("expression, expected", [
    ('light.hex("#ff8000"):unpack()', srgb_decode([1, 128 / 255, 0])),
    ('light.hex("F80"):unpack()', srgb_decode([1, 136 / 255, 0])),
    ("light.direction(90, 30):unpack()", [0, 3 ** 0.5 / 2, 0.5]),
    ("(2 - vec(1, 2, 4) * vec(3) / 2 + -vec(1)):unpack()", [-0.5, -2, -5]),
    ("light.diffuse(up, vec(0.8, 0.6, 0)), light.diffuse(up, -up), light.diffuse(up, vec(1, 0, 0), 1)", [0.6, 0, 0.5]),
    ("light.specular(vec(0, 0, 1), up, 4), light.specular(vec(0, 1, 1):unit(), up, 50)", [0.25, 1]),
    ("light.rim(up), light.rim(vec(0.6, 0, 0.8), 2)", [1, 0.04]),
    ("light.bands(-1, 3), light.bands(0.3, 3), light.bands(0.4, 3), light.bands(1, 3), light.bands(0.5, 2, 0.1)",
     [0, 0, 0.5, 1, 0.5]),
    ("light.over(vec(1), 0.5, vec(0), 0.5).x, select(2, light.over(vec(1), 0.5, vec(0), 0.5))", [2 / 3, 0.75]),
    ("light.over(vec(1), 0, vec(1), 0).x, light.over(vec(1), 0.25, vec(0)).x", [0, 0.25]),
])
def test_the_light_module(work, expression, expected):
    code = f'(function(light) local vec, up = light.vec, light.vec(0, 1, 0) return {expression} end)'
    assert work.values(code + '(require "lilac.light")')[0][0] == pytest.approx(list(expected), abs=1e-12)


def test_noise_is_smooth_and_spread_over_its_range(work):
    lua = """local light = require "lilac.light"
      function render() local x, y = lilac_pos() return 0, 0, 0, light.noise(x / 10 - 9, y / 10 - 9) end"""
    noise = work.render(lua, size=(200, 200), flags=["--engine", "vector"])[..., 3] / 255
    assert abs(noise.mean() - 0.5) < 0.05 and noise.min() < 0.05 and noise.max() > 0.95
    assert max(abs(np.diff(noise, axis=axis)).max() for axis in [0, 1]) < 0.16


def test_a_bad_colour_is_reported_where_it_was_written(work):
    assert_error(work.attempt('local light = require "lilac.light"\nlocal c = light.hex("#12")'), "s.lua:2", '"#12"')


def test_a_scripts_own_module_comes_before_the_built_in_one(work):
    work.write("lilac/light.lua", "return 7")
    assert work.log('print((require "lilac.light"))') == ["7"]


@pytest.mark.parametrize("is_opaque", [False, True])
def test_a_new_project_works(work, is_opaque):
    art = painted(BALL, (230, 40, 30))
    art[50:, :, :3] = 20, 30, 90
    work.image("my art.png", np.where(art[..., 3:] > 0, art[..., :3], 255) if is_opaque else art)
    work.succeed("new", "a/b", "--from", "my art.png")
    assert (work / "a/b/art.png").read_bytes() == (work / "my art.png").read_bytes()
    colours = re.findall(r'^(\w+) "(.*)"', (work / "a/b/colors.rpal").read_text(), re.M)
    assert colours == [("ffffff", "white")] * is_opaque + [("e6281e", "red"), ("141e5a", "dark_blue")]
    assert not work.succeed("render", "a/b/picture.lilac", "--engine", "vector").stderr
    lit = read_png(work / "a/b/picture.png")
    assert lit[20, 36, 0] > lit[45, 78, 0] + 40
    assert (lit[BALL == 0] == (255 if is_opaque else art[BALL == 0])).all()


def test_new_overwrites_nothing_and_leaves_nothing_after_an_error(work):
    work.write("p/picture.lilac", load_script())
    assert_error(work.run("new", "p", "--from", "a.png"), "p/picture.lilac", "exists")
    assert_error(work.run("new", "q", "--from", "gone.png"), "gone.png", "cannot open")
    assert work.names() == ["a.png", "p"] and len(list((work / "p").iterdir())) == 1
    work.write("r/art.png", (work / "a.png").read_bytes())
    work.succeed("new", "r", "--from", "r/art.png")
