"""Aseprite files, against the format's specification, the W3C's blend modes and Aseprite's own exports."""
import re
import subprocess
import zlib

import numpy as np
import pytest
from PIL import Image, ImageCms

from aseprite_files import (BACKGROUND, BLUE, CLEAR, DIAGONAL_FLIP, GREEN, HAS_OPACITY, ISOLATES_GROUPS, MODES, RED,
                            REFERENCE, VISIBLE, X_FLIP, Y_FLIP, any_cel, cel, chunk, claimed_cel, claimed_tileset,
                            group, layer, link, old_palette, palette, profile, samples, sprite, tags, tilemap, tileset)
from harness import DATA, ENVIRONMENT, IS_SANITIZED, LILAC, assert_error, data_files, needs_data, read_png
from layers import difference, read_layers
from test_limits import cap

ISOLATED = HAS_OPACITY | ISOLATES_GROUPS


def picture(work, data, frame=1):
    work.write("a.ase", data)
    assert "warning" not in work.succeed("convert", "a.ase", "a.png", "--frame", frame).stderr
    return read_png(work / "a.png")


def row(work, data, frame=1):
    return picture(work, data, frame)[0].tolist()


@pytest.mark.parametrize("raw", [False, True])
def test_cels_are_placed_and_cut_to_the_canvas(work, raw):
    pixels = np.random.default_rng(1).integers(1, 256, (4, 5, 4))
    expected = np.zeros((3, 6, 4), int)
    expected[1:, :3] = pixels[:2, 2:]
    assert (picture(work, sprite([layer(), cel(0, pixels, raw, at=(-2, 1))], size=(6, 3))) == expected).all()
    assert read_layers(work / "a.ase")[0].place == [0, 1, 3, 2]


def test_grey_takes_the_modes_that_need_colour_as_normal(work):
    chunks = [layer(), layer(blend=12), cel(0, [[[10, 255], [70, 99]]]), cel(1, [[[200, 255]]])]
    assert row(work, sprite(chunks, size=(2, 1), bits=16)) == [[200, 200, 200, 255], [70, 70, 70, 99]]


@pytest.mark.parametrize("flags, expected", [(VISIBLE, [RED, CLEAR, [1, 2, 3, 4], CLEAR, CLEAR]),
                                             (VISIBLE | BACKGROUND, [RED, GREEN, [1, 2, 3, 4], CLEAR, GREEN])])
def test_the_transparent_index_is_a_colour_on_the_background(work, flags, expected):
    chunks = [palette([RED, GREEN, [1, 2, 3, 4]], name="named"), layer(flags=flags), cel(0, [[0, 1, 2, 3]])]
    assert row(work, sprite(chunks, size=(5, 1), bits=8, transparent=1)) == expected


@pytest.mark.parametrize("chunks, expected", [
    ([old_palette((1, [RED]), (1, [BLUE]))], [RED, BLUE]),
    ([old_palette((0, [GREEN] * 256))], [GREEN, GREEN]),
    ([old_palette((1, [[63, 0, 32]] * 3), kind=0x11)], [[255, 0, 130, 255]] * 2),
    ([palette([RED] * 300), old_palette((0, [GREEN] * 4))], [RED, RED]),
    ([old_palette((0, [GREEN] * 4)), palette([RED] * 2)], [RED, CLEAR]),
])
def test_kinds_of_palette(work, chunks, expected):
    assert row(work, sprite([*chunks, layer(), cel(0, [[1, 3]])], size=(2, 1), bits=8)) == expected


def test_a_linked_cel_takes_the_palette_and_place_of_its_own_frame(work):
    data = sprite([palette([CLEAR, RED, GREEN]), layer(), cel(0, [[1, 2]])], [palette([BLUE], 1, size=3)],
                  [link(0, 0)], [link(0, 2, at=(1, 0), opacity=51)], size=(2, 1), bits=8)
    assert [row(work, data, frame) for frame in (1, 2, 3, 4)] == [
        [RED, GREEN], [CLEAR, CLEAR], [BLUE, GREEN], [CLEAR, [0, 0, 255, 51]]]


@pytest.mark.parametrize("flags, alpha", [(0, 51), (HAS_OPACITY, 17)])
def test_layer_opacity_needs_its_flag(work, flags, alpha):
    assert row(work, sprite([layer(opacity=85), cel(0, [[RED]], opacity=51)], flags=flags)) == [[255, 0, 0, alpha]]
    assert read_layers(work / "a.ase")[0].opacity == pytest.approx(alpha / 255)


def test_hidden_and_reference_layers_are_listed_but_not_shown(work):
    chunks = [layer("Fond é"), group(flags=0), layer(b"in\x1b\xff", level=1), layer("photo", VISIBLE | REFERENCE),
              chunk(0x2020, bytes(4)), cel(0, [[RED]]), cel(2, [[GREEN]]), cel(3, [[BLUE]])]
    assert row(work, sprite(chunks)) == [RED]
    assert [(it.name, it.nesting, it.group, it.hidden, it.pixels.tolist()) for it in read_layers(work / "a.ase")] == [
        ("Fond é", 0, False, False, [[RED]]), ("Group", 0, True, True, []), ("in \ufffd", 1, False, False, [[GREEN]]),
        ("photo", 0, False, True, [])]


@pytest.mark.parametrize("flags, blend, expected", [(HAS_OPACITY, "pass through", [0, 0, 0, 255]),
                                                    (ISOLATED, "screen", [255, 51, 0, 255])])
def test_the_blend_and_opacity_of_a_group_need_their_flag(work, flags, blend, expected):
    chunks = [layer(), group(blend=2, opacity=51), layer(level=1, blend=1), cel(0, [[RED]]), cel(2, [[GREEN]])]
    assert row(work, sprite(chunks, flags=flags)) == [expected]
    assert read_layers(work / "a.ase")[1].blend == blend


@pytest.mark.parametrize("flags, moves, order", [
    (HAS_OPACITY, {}, "a0 G0 b1 c1 H0 d1 e0"),
    (HAS_OPACITY, {2: 1}, "a0 G0 c1 b1 H0 d1 e0"),
    (HAS_OPACITY, {3: -1}, "a0 G0 c1 b1 H0 d1 e0"),
    (HAS_OPACITY, {0: 2}, "G0 b1 a1 c1 H0 d1 e0"),
    (HAS_OPACITY, {3: 1}, "a0 G0 b1 H0 d1 c0 e0"),
    (HAS_OPACITY, {2: 32767, 6: -32768}, "e0 a0 G0 c1 H0 d1 b0"),
    (ISOLATED, {0: 1, 2: 99}, "G0 c1 b1 a0 H0 d1 e0"),
    (ISOLATED, {6: -2}, "a0 e0 G0 b1 c1 H0 d1"),
])
def test_z_index_orders_the_layers_of_one_frame(work, flags, moves, order):
    layers = [layer("a"), group("G"), layer("b", level=1), layer("c", level=1), group("H", flags=0),
              layer("d", level=1), layer("e")]
    cels = [cel(i, [[[ord(name), 0, 0, 255]]], z=moves.get(i, 0)) for i, name in enumerate("a-bc-de") if name != "-"]
    front = re.findall("[abce]", order)[-1]
    assert row(work, sprite(layers, cels, flags=flags), 2) == [[ord(front), 0, 0, 255]]
    assert " ".join(f"{it.name}{it.nesting}" for it in read_layers(work / "a.ase", 2)) == order


def test_nothing_goes_behind_the_background(work):
    chunks = [layer(flags=VISIBLE | BACKGROUND), layer(), cel(0, [[RED]], z=5), cel(1, [[GREEN]], z=-5)]
    assert row(work, sprite(chunks)) == [GREEN]


def w3c_mix(mode, b, s):
    """Compositing and Blending, level 1, and three modes of plain arithmetic."""
    def lum(c):
        return (c @ [0.3, 0.59, 0.11])[..., None]

    def set_lum(c, to):
        c = c + lum(to) - lum(c)
        grey, low, high = lum(c), c.min(-1, keepdims=True), c.max(-1, keepdims=True)
        c = np.where(low < 0, grey + (c - grey) * grey / (grey - low), c)
        return np.where(high > 1, grey + (c - grey) * (1 - grey) / (high - grey), c)

    def set_sat(c, to):
        return (c - c.min(-1, keepdims=True)) * (np.ptp(to, -1) / np.ptp(c, -1))[..., None]

    def hard(b, s):
        return np.where(s <= 0.5, 2 * b * s, 1 - 2 * (1 - b) * (1 - s))

    lifted = np.where(b <= 0.25, ((16 * b - 12) * b + 4) * b, b ** 0.5)
    return {
        "normal": s, "multiply": b * s, "screen": b + s - b * s, "overlay": hard(s, b), "darken": np.minimum(b, s),
        "lighten": np.maximum(b, s), "colour dodge": b / (1 - s), "colour burn": 1 - (1 - b) / s,
        "hard light": hard(b, s), "soft light": b + (2 * s - 1) * np.where(s <= 0.5, b * (1 - b), lifted - b),
        "difference": abs(b - s), "exclusion": b + s - 2 * b * s, "hue": set_lum(set_sat(s, b), b),
        "saturation": set_lum(set_sat(b, s), b), "colour": set_lum(s, b), "luminosity": set_lum(b, s),
        "add": b + s, "subtract": b - s, "divide": b / s}[mode].clip(0, 1)


@pytest.mark.parametrize("mode", MODES)
def test_blend_modes(work, mode):
    """The top row is opaque, as in the W3C's formulas. In the others, Aseprite gives the mode more weight."""
    random = np.random.default_rng(2)
    beneath, above = random.permuted(np.tile(np.arange(1, 255), (2, 4, 64, 1)), axis=-1)[..., :4]
    beneath[0, :, 3] = above[0, :, 3] = 255
    chunks = [layer(), layer(blend=MODES.index(mode)), cel(0, beneath), cel(1, above)]
    ours = picture(work, sprite(chunks, size=(64, 4)))

    b, s, b_alpha, s_alpha = beneath[..., :3] / 255, above[..., :3] / 255, beneath[..., 3:] / 255, above[..., 3:] / 255
    weight = 1 - (1 - b_alpha) * (1 - b_alpha * s_alpha)
    alpha = b_alpha + s_alpha - b_alpha * s_alpha
    colour = b + (s + (w3c_mix(mode, b, s) - s) * weight - b) * s_alpha / alpha
    expected = np.dstack([colour, alpha]) * 255
    assert difference(ours[:1], expected[:1]) <= 1.01 and difference(ours, expected) <= 3
    assert read_layers(work / "a.ase")[1].blend == mode


def test_saturation_tints_grey_as_aseprite_does(work):
    """Red keeps its 100 while the others drop to 0, and then all rise by 70 to restore the luminosity."""
    chunks = [layer(), layer(blend=13), cel(0, [[[100, 100, 100, 255]]]), cel(1, [[BLUE]])]
    assert difference(picture(work, sprite(chunks)), [[[170, 70, 70, 255]]]) <= 1


def test_tiles_flip_and_turn(work):
    tiles = np.random.default_rng(3).integers(1, 256, (2, 3, 3, 4))
    tile = tiles[1]
    ways = {0: tile, X_FLIP: tile[:, ::-1], Y_FLIP: tile[::-1], X_FLIP | Y_FLIP: np.rot90(tile, 2),
            DIAGONAL_FLIP: tile.swapaxes(0, 1), DIAGONAL_FLIP | X_FLIP: np.rot90(tile, -1),
            DIAGONAL_FLIP | Y_FLIP: np.rot90(tile)}
    chunks = [tileset(0, tiles * 0), tileset(7, tiles), layer(tileset=7),
              tilemap(0, [[1 | way for way in ways] + [0, 2]], at=(-1, 0))]
    expected = np.hstack([*ways.values(), 0 * tile, 0 * tile])[:, 1:]
    assert (picture(work, sprite(chunks, [link(0, 0, at=(-1, 0))], size=(26, 3)), 2) == expected).all()


@pytest.mark.parametrize("bits", [8, 16, 32])
def test_oblong_indexed_tiles_of_an_early_tileset(work, bits):
    chunks = [palette([CLEAR, RED, GREEN]), tileset(0, [[[1, 2]]], flags=2), layer(tileset=0),
              tilemap(0, [[0, 2 ** bits - 1, 32]], bits, (31, 128, 64, 32))]
    assert row(work, sprite(chunks, size=(6, 1), bits=8)) == [RED, GREEN, CLEAR, CLEAR, RED, CLEAR]


@pytest.mark.parametrize("chunks, words", [
    ([tileset(0, [[[RED]]], flags=1), layer("x", tileset=0), tilemap(0, [[1]])], "an external tileset"),
    ([layer("x", kind=9), cel(0, [[RED]])], "unknown type 9"),
    ([layer("x", blend=19), cel(0, [[RED]])], "unknown blend mode 19"),
    ([layer("x"), any_cel(0, 4, b"")], "a cel of the unknown type 4"),
])
def test_what_cannot_be_shown_is_named_once(work, chunks, words):
    work.write("a.ase", sprite(chunks, []))
    assert work.succeed("check", "a.ase").stderr.count(f'{words} in "x"') == 1


def test_durations_and_tags(work):
    named = tags(("a", 0, 1, 0), ("b", 1, 2, 1), ("c", 0, 2, 2), ("d", 1, 9, 3), ("gone", 5, 6, 0))
    work.write("a.ase", sprite([layer(), named], [], [], durations=[40, 0, 250], speed=70))
    result = work.succeed("check", "a.ase")
    said = result.stdout + result.stderr
    assert re.findall(r"(\d+) ms", said) == ["40", "70", "250"] and "ignoring 1 tag with no frames" in said
    assert re.findall(r'tag "(\w+)", \D*(\d)\D+(\d)(.*)', said) == [
        ("a", "1", "2", ""), ("b", "2", "3", ", in reverse"), ("c", "1", "3", ", ping-pong"),
        ("d", "2", "3", ", ping-pong in reverse")]


def test_more_chunks_than_the_old_count_holds(work):
    assert row(work, sprite([layer(), *[chunk(0x2020, b"")] * 65535, cel(0, [[RED]])])) == [RED]


def test_profile_gamma_and_pixel_ratio_go_through(work):
    def info(chunks, **options):
        picture(work, sprite(chunks, **options))
        return Image.open(work / "a.png").info

    srgb = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    swapped = srgb.replace(b"rXYZ", b"?XYZ").replace(b"gXYZ", b"rXYZ").replace(b"?XYZ", b"gXYZ")
    assert info([profile(swapped)])["icc_profile"] == swapped
    assert "icc_profile" not in info([profile(swapped[:16] + b"GRAY" + swapped[20:])])
    assert info([profile(gamma=1)])["gamma"] == 1
    assert info([], ratio=(2, 1))["aspect"] == (1, 2)


def test_a_frame_unpacks_only_its_own_cels(work):
    data = sprite([layer(), claimed_cel(0, 1, 1, b"spoilt")], [cel(0, [[RED]])])
    assert row(work, data, 2) == [RED]
    assert_error(work.run("check", "a.ase"), "a.ase", "frame 1")


def test_a_stream_may_lack_its_checksum(work):
    assert row(work, sprite([layer(), claimed_cel(0, 1, 1, zlib.compress(bytes(RED))[:-4])])) == [RED]


def patched(data, at, new):
    return data[:at] + new + data[at + len(new):]


DAMAGED = [
    (sprite([], bits=24), "24 bits"),
    (sprite(), "no frames"),
    (sprite([], size=(0, 1)), "0 x 1"),
    (patched(sprite([]), 132, b"no"), "frame 1 has no valid header"),
    (patched(sprite([layer()]), 144, b"\xff"), "chunk 1 does not fit in frame 1"),
    (patched(sprite([layer()]), 144, b"\0"), "chunk 1 does not fit in frame 1"),
    *((sprite([chunk(kind, b"\1")], bits=8), f"{what} in frame 1 is incomplete") for kind, what in [
        (4, "palette"), (0x2019, "palette"), (0x2004, "layer"), (0x2005, "cel"), (0x2007, "profile"), (0x2018, "tag"),
        (0x2023, "tileset")]),
    (sprite([layer(), layer(level=1)]), "group that does not exist"),
    (sprite([cel(0, [[RED]])]), "layer 1, which does not exist"),
    (sprite([layer(), cel(0, [[1]])], bits=8), "no palette"),
    (sprite([layer(), cel(0, [[RED]]), cel(0, [[RED]])]), "twice"),
    (sprite([layer(), link(0, 0)]), "no earlier cel"),
    (sprite([layer()], [link(0, 0)]), 'in frame 2, the cel of the layer "Layer" is linked'),
    (sprite([layer(), claimed_cel(0, 2, 1, bytes(7), kind=0)]), "too few pixels"),
    *((sprite([layer(), claimed_cel(0, 1, 1, data)]), 'cel of the layer "Layer" cannot be unpacked') for data in [
        zlib.compress(bytes(3)), zlib.compress(bytes(5)), zlib.compress(bytes(4))[:-1] + b"?"]),
    (sprite([layer(tileset=3)]), "tileset 3, which does not exist"),
    (sprite([layer(), tilemap(0, [[1]])]), "no tilemap"),
    (sprite([tileset(0, [[[RED]]]), layer(tileset=0), tilemap(0, [[1]], bits=24)]), "unknown way"),
    (sprite([claimed_tileset(0, 1, 0, 1)]), "no size"),
    (sprite([claimed_tileset(0, 9, 9, 9)]), "tileset 0 has too few pixels"),
    (sprite([claimed_tileset(0, 1, 1, 1, b"spoilt"), layer(tileset=0), tilemap(0, [[1]])]), "the tileset of the layer"),
]


@pytest.mark.parametrize("data, words", DAMAGED, ids=[words for _, words in DAMAGED])
def test_damage_is_named(work, data, words):
    work.write("a.ase", data)
    assert_error(work.run("convert", "a.ase", "a.png"), "a.ase", "the Aseprite file is damaged", words, "PNG")
    assert work.names() == ["a.ase"]


def test_every_cut_is_refused(work):
    names = [work.write(f"{name}{size}", data[:size]).name
             for name, data in samples().items() if name != "folders" for size in range(6, len(data))]
    result = work.run("check", *names)
    assert result.returncode == 1
    assert re.findall(r"^(\w+): error: the Aseprite file is cut short in", result.stderr, re.M) == names


@pytest.mark.skipif(IS_SANITIZED, reason="a sanitizer needs more address space than the cap")
@pytest.mark.parametrize("make, words", [
    (lambda: sprite([], size=(16385, 16384)), "256 megapixels"),
    (lambda: sprite([layer(), claimed_cel(0, 16385, 16384)]), "256 megapixels"),
    (lambda: sprite([layer(), claimed_cel(0, 16384, 16384, bytes(99))]), "too few pixels"),
    (lambda: sprite([layer()] * 10001), "layers than the limit of 10000"),
    (lambda: sprite([group(level=i) for i in range(66)]), "limit of 64"),
    (lambda: sprite(*[[]] * 10001), "frames than the limit of 10000"),
    (lambda: sprite([tags(*[("", 0, 0, 0)] * 10001)]), "tags than the limit of 10000"),
    (lambda: sprite([tileset(0, [[[RED]]])] * 10001), "tilesets than the limit of 10000"),
    (lambda: sprite([claimed_tileset(0, 2 ** 30 + 1, 1, 1)]), "4 GiB"),
    (lambda: sprite([claimed_tileset(0, 2 ** 32 - 1, 16384, 16384)]), "16 GiB"),
    (lambda: sprite([layer(), claimed_cel(0, 1024, 1024, bytes(5000))], *[[link(0, 0)]] * 4096), "16 GiB"),
    (lambda: sprite([layer()] * 2000, *[[]] * 9999), "16 GiB"),
])
def test_just_past_the_limit(work, make, words):
    work.write("a.ase", make())
    assert_error(work.run("check", "a.ase", preexec_fn=cap), "a.ase", words)


@pytest.mark.skipif(IS_SANITIZED, reason="a sanitizer needs more address space than the cap")
def test_a_layer_costs_its_own_rectangle(work):
    cels = [cel(i, [[RED] * 4] * 4, at=(2 * i, 2 * i)) for i in range(2000)]
    work.write("a.ase", sprite([layer()] * 2000 + cels, size=(4096, 4096)))
    work.succeed("check", "a.ase", preexec_fn=cap)


@pytest.mark.parametrize("name", ["groups", "indexed", "tilemap"])
def test_running_out_of_memory(work, name):
    work.write("a.ase", samples()[name])
    result = subprocess.run([LILAC.parent / "tests/starve", "7" if IS_SANITIZED else "1", "o.png", "convert", "a.ase",
                             "o.png"], cwd=work.path, env=ENVIRONMENT, stdout=subprocess.PIPE, text=True)
    assert result.returncode == 0, result.stdout + (work / "said").read_text()


@needs_data
@pytest.mark.parametrize("path", data_files("formats/aseprite/*.ase*"))
def test_real_files_match_their_exports(work, path):
    assert "warning" not in work.succeed("check", path).stderr
    for export in DATA.glob(f"formats/aseprite/{path.stem}*.png"):
        found = re.fullmatch(r"(?:_(\d+))?", export.stem[len(path.stem):])
        if found:
            expected = np.asarray(Image.open(export).convert("RGBA"))
            assert difference(picture(work, path.read_bytes(), int(found[1] or 1)), expected) == 0
