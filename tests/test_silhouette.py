"""Flaws in the art, such as specks, gaps and uneven paper, give what the flawless art gives."""
import numpy as np
import pytest

from art import degrees_between, disc, painted, read_normals, shape, sphere

SIZE, CENTRE, RADIUS = BALL = (240, 240), (119.5, 119.5), 100
Y, X = np.mgrid[:240, :240]


def inflate(work, pixels, *flags):
    work.image("a.png", np.clip(np.round(pixels), 0, 255))
    work.succeed("inflate", "a.png", "-o", "n.png", *flags)
    return read_normals(work / "n.png")


def off_sphere(normals, ball=BALL):
    expected, within = sphere(*ball)
    return degrees_between(normals, expected)[within]


def ball_with(inside, colour=(10, 10, 10)):
    art = painted(disc(*BALL, 2), (240, 200, 90))
    art[..., :3] += shape(inside, SIZE, 2)[..., None] * (colour - art[..., :3])
    return art


def on_white(coverage):
    return np.dstack([255 - 240 * coverage] * 3)


def is_flat(normals):
    return (normals[..., 2] > 0.999).all()


@pytest.mark.parametrize("colour", [(10, 10, 10), (130, 20, 80)])
@pytest.mark.parametrize("inside", [
    lambda x, y: (x > 70) & (abs(y - 120) < (180 - x) / 2.5),
    lambda x, y: (x > 60) & (abs(y - 120) < (190 - x) / 6),
    lambda x, y: np.hypot(abs(x - 120) - 30, (y - 100) / 2) < 3,
    lambda x, y: np.hypot(abs(x - 120) - 30, y - 100) < 12,
], ids=["triangle", "spike", "dots", "eyes"])
def test_dark_paint_is_not_a_line(work, inside, colour):
    assert off_sphere(inflate(work, ball_with(inside, colour), "--lines")).max() < 2


def test_a_line_that_runs_into_dark_paint_stays_a_line(work):
    art = ball_with(lambda x, y: (abs(x - 120) < 1.5) | (np.hypot(x - 120, y - 60) < 20))
    normals = inflate(work, art, "--lines")
    assert normals[160, 115, 0] > 0.2 and normals[160, 125, 0] < -0.2


def test_an_open_stroke_has_a_groove_but_no_pit(work):
    normals = inflate(work, ball_with(lambda x, y: (abs(x - 120) < 50) & (abs(y - 120) < 1.5)), "--lines")
    off = degrees_between(normals, sphere(*BALL)[0])
    assert off[116, 120] > 20
    assert off[116:125, 168:175].max() < 8


@pytest.mark.parametrize("samples", [1, 4])
@pytest.mark.parametrize("width", [1, 3])
def test_a_speck_is_no_hole(work, samples, width):
    art = painted(disc(*BALL, samples))
    whole = inflate(work, art)
    art[90:90 + width, 140:140 + width] = 0
    assert (inflate(work, art) == whole).all()


@pytest.mark.parametrize("side, hole, rim", [(240, 6, 200), (12, 1, 200), (48, 1, 20)])
def test_a_drawn_hole_stays(work, side, hole, rim):
    art, at = painted(np.pad(np.ones((side - 2, side - 2)), 1), (200, 200, 200)), side // 2
    art[at - 1:at + hole + 1, at - 1:at + hole + 1, :3] = rim
    art[at:at + hole, at:at + hole] = 0
    assert inflate(work, art)[at, at - 1, 0] > 0.3


@pytest.mark.parametrize("scale, gap", [(1, 2), (1, 5), (3, 3), (3, 10)])
def test_a_gap_in_a_line_lets_no_background_in(work, scale, gap):
    ball = (240 * scale,) * 2, (120 * scale,) * 2, 100 * scale
    line = disc(*ball, 1) - disc(*ball[:2], 97 * scale, 1)
    line[90 * scale:90 * scale + gap, :120 * scale] = 0
    assert off_sphere(inflate(work, on_white(line)), ball).mean() < 1


@pytest.mark.parametrize("is_outlined", [False, True])
def test_a_narrow_gap_between_limbs_stays_open(work, is_outlined):
    def limbs(inset):
        radius = np.hypot(X - 120, Y - 120)
        return (abs(radius - 80) < 20 - inset) & ((X < 120) | (abs(Y - 120) > 1 + inset))
    assert is_flat(inflate(work, on_white(limbs(0) & ~(limbs(2) & is_outlined)))[110:130, 110:130])


@pytest.mark.parametrize("paper, grain", [(250 - X / 4 - Y / 8, 0), (250 - ((X - 120) ** 2 + (Y - 120) ** 2) / 500, 2),
                                          (225 + 0 * X, 6)], ids=["gradient", "vignette", "grain"])
@pytest.mark.parametrize("tint", [(0.2, 0.4, 0.7), (1, 0.97, 0.89)], ids=["dark", "pale"])
def test_uneven_paper_is_background(work, paper, grain, tint):
    ball = SIZE, CENTRE, 60
    art = paper[..., None] * (1 + disc(*ball, 2)[..., None] * (np.array(tint) - 1))
    normals = inflate(work, art + np.random.default_rng(1).normal(0, grain, art.shape))
    assert is_flat(normals[np.hypot(X - 120, Y - 120) > 97])
    assert off_sphere(normals, ball).mean() < 3


def test_a_gradient_with_nothing_on_it_is_the_shape(work):
    work.image("a.png", np.dstack([250 - X // 3] * 3))
    assert "all of it is the shape" in work.succeed("inflate", "a.png", "-o", "n.png").stderr


def test_a_subject_may_cut_the_paper_in_two(work):
    art = np.where(abs(X - 120) < 10, 40, 250 - X // 4)
    assert is_flat(inflate(work, np.dstack([art] * 3))[abs(X - 120) > 45])
