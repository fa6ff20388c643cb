"""PSD and PSB files: our own from the specification, and real ones beside psd-tools."""
import io
import re
import struct
import subprocess
import zlib

import numpy as np
import pytest
from PIL import Image, ImageCms
from psd_tools import PSDImage

from harness import ENVIRONMENT, IS_SANITIZED, LILAC, assert_error, data_files, needs_data, read_png, srgb_decode
from layers import difference, read_layers
from psd_files import (BITMAP, CMYK, DUOTONE, GREY, INDEXED, LAB, MASK_DISABLED, MASK_RENDERED, MULTICHANNEL, PREDICTED,
                       RAW, RGB, RLE, ZIP, Layer, Mask, cmyk_profile, colour_fill, psd, sampler, unmerged, version_info)
from test_limits import cap

RED, BLUE, WHITE, CLEAR = [255, 0, 0, 255], [0, 0, 255, 255], [255] * 4, [0] * 4
SOFT = np.array([[[200, 30, 90, alpha] for alpha in (0, 2, 9, 60, 128, 255)]])
LEVELS = Layer("tone", blocks={b"levl": b"\0\2"})
PATH = struct.pack(">II", 3, 0) + bytes(26 * 6)


def convert(work, content):
    """The picture, and what was said of it."""
    work.write("a.psd", content)
    said = work.succeed("convert", "a.psd", "a.png").stderr
    return read_png(work / "a.png"), said


def picture(work, content):
    pixels, said = convert(work, content)
    assert "warning" not in said
    return pixels


def layers_of(work, content):
    return read_layers(work.write("a.psd", content))


def on_matte(pixels, matte=255):
    alpha = pixels[..., 3:] / 255
    return np.dstack([np.rint(pixels[..., :3] * alpha + matte * (1 - alpha)), pixels[..., 3]]).astype(int)


def mask_on_canvas(mask, width, height):
    canvas = np.full((height, width), mask.outside)
    left, top, across, down = mask.place
    canvas[top:top + down, left:left + across] = mask.values
    return canvas


@pytest.mark.parametrize("compression", [RAW, RLE, ZIP, PREDICTED])
@pytest.mark.parametrize("mode, bits, version", [(RGB, 8, 1), (RGB, 16, 2), (GREY, 8, 2), (GREY, 16, 1)])
def test_every_compression_and_depth(work, mode, bits, version, compression):
    stored = np.random.default_rng(1).integers(1, 1 << bits, (3, 150, 4 if mode == RGB else 2))
    stored[1, 5:140] = stored[1, 5]
    rgba = stored if mode == RGB else stored[..., [0, 0, 0, 1]]
    content = psd(stored[..., :-1], [Layer("back", stored[..., :-1]), Layer("front", stored, (-2, 1))],
                  mode=mode, bits=bits, version=version, compression=compression)
    # psd-tools vouches for our writer.
    assert np.allclose(PSDImage.open(io.BytesIO(content))[1].numpy() * ((1 << bits) - 1), stored, atol=0.01)

    assert (picture(work, content)[..., :3] == rgba[..., :3]).all()
    back, front = layers_of(work, content)
    assert (back.pixels[..., 3] == (1 << bits) - 1).all()
    assert front.place == [0, 1, 148, 2] and (front.pixels == rgba[:2, 2:]).all()


@pytest.mark.parametrize("compression", [RLE, PREDICTED])
def test_32_bits_are_linear_light(work, compression):
    light = np.array([[[0.0, 0.18, 1.0], [0.002, 7.0, -1.0]]])
    options = dict(bits=32, compression=compression)
    for content in psd(light, **options), unmerged([Layer("a", light)], 2, 1, **options):
        assert np.allclose(srgb_decode(convert(work, content)[0][..., :3] / 65535), light.clip(0, 1), atol=1e-4)


def test_indexed_bitmap_and_duotone(work):
    palette = bytes(range(256)) + bytes(256) + bytes(range(255, -1, -1))
    indexed = picture(work, psd([[[3], [7]]], mode=INDEXED, palette=palette, resources={1047: b"\0\7"}))
    assert indexed[0, 0].tolist() == [3, 0, 252, 255] and indexed[0, 1, 3] == 0

    inked = np.array([[1, 0, 0, 1, 1, 0, 1, 0, 0, 1]] * 2)
    assert (picture(work, psd(inked[..., None], mode=BITMAP, bits=1))[..., 1] == 255 - 255 * inked).all()

    grey, said = convert(work, psd([[[90]]], mode=DUOTONE, palette=b"inks"))
    assert grey.tolist() == [[[90, 90, 90, 255]]] and "duotone" in said


@pytest.mark.parametrize("bits", [8, 16])
def test_lab_agrees_with_little_cms(work, bits):
    lab = np.array([[[255, 128, 128], [0, 128, 128], [153, 153, 153], [120, 110, 100]]], np.uint8)
    image = Image.merge("LAB", [Image.fromarray(lab[..., c]) for c in range(3)])
    to_srgb = ImageCms.buildTransform(ImageCms.createProfile("LAB"), ImageCms.createProfile("sRGB"), "LAB", "RGB",
                                      flags=0x100)  # without approximating by a table
    ours = picture(work, psd(lab * np.array([257, 256, 256]) if bits == 16 else lab, mode=LAB, bits=bits))
    assert np.abs(ours[..., :3] * 255 / ((1 << bits) - 1) - np.asarray(to_srgb.apply(image))).max() <= 1


def test_cmyk_keeps_its_alpha_and_layers_and_warns_once(work):
    cyan = [[[0, 255, 255, 255, 255], [0, 255, 255, 255, 51]]]
    content = psd([[cyan[0][0], [204, 255, 255, 255, 51]]], [Layer("a", cyan), Layer("b", cyan, hidden=True)], True,
                  mode=CMYK)
    expected = [[[0, 255, 255, 255], [0, 255, 255, 51]]]
    assert convert(work, content)[0].tolist() == expected
    assert [layer.pixels.tolist() for layer in layers_of(work, content)] == [expected] * 2
    assert work.succeed("check", "a.psd").stderr.count("CMYK") == 1
    pixels, said = convert(work, unmerged([Layer("a", cyan)], 2, 1, mode=CMYK))
    assert pixels.tolist() == expected and "blended in sRGB" in said


def test_a_cmyk_profile_converts_the_picture_and_the_layers(work):
    profile = cmyk_profile()
    inks = np.array([[[200, 20, 60, 10], [0, 120, 180, 40]]], np.uint8)
    # Relative colorimetric, with the black points matched, as in Photoshop.
    expected = ImageCms.profileToProfile(Image.fromarray(inks, "CMYK"), io.BytesIO(profile),
                                         ImageCms.createProfile("sRGB"), 1, "RGB", flags=0x2000)
    content = psd(255 - inks, [Layer("a", 255 - inks)] * 2, mode=CMYK, resources={1039: profile})
    for ours in picture(work, content), *(layer.pixels for layer in layers_of(work, content)):
        assert np.abs(ours[..., :3] - np.asarray(expected)).max() <= 3


def test_resolution_and_profile_go_through(work):
    profile = bytearray(ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes())
    red, green = profile.index(b"rXYZ"), profile.index(b"gXYZ")
    profile[red], profile[green] = profile[green], profile[red]
    resolution = struct.pack(">IHHIHH", 300 << 16, 2, 2, 150 << 16, 2, 2)
    picture(work, psd([[RED[:3]]], resources={1005: resolution, 1039: bytes(profile)}))
    info = Image.open(work / "a.png").info
    assert info["icc_profile"] == profile and np.allclose(info["dpi"], (300, 150), atol=0.02)
    assert "for grey" in convert(work, psd([[RED[:3]]], resources={1039: bytes(16) + b"GRAY"}))[1]


@pytest.mark.parametrize("padding, counts_padding", [(4, True), (4, False), (2, True), (1, True)])
def test_names_and_groups_however_they_are_padded(work, padding, counts_padding):
    inner = Layer("in", holds=[Layer("a\ud83db", [[RED]], clipped=True)], blend=b"mul ", hidden=True)
    layers = [Layer("é".encode("mac_roman")), Layer("Фон".encode()),
              Layer("🦊 狐\0", holds=[inner, Layer("x\ny", clipped=True, opacity=204, blocks={b"iOpa": b"\x33"})],
                    blend=b"pass")]
    read = layers_of(work, unmerged(layers, padding=padding, counts_padding=counts_padding))
    assert [(each.name, each.nesting, each.group, each.hidden, each.clipped, each.blend) for each in read] == [
        ("é", 0, False, False, False, "normal"), ("Фон", 0, False, False, False, "normal"),
        ("🦊 狐", 0, True, False, False, "pass through"), ("in", 1, True, True, False, "multiply"),
        ("a\ufffdb", 2, False, False, False, "normal"), ("x y", 1, False, False, True, "normal")]
    assert read[-1].opacity == pytest.approx(0.8 * 0.2)


def test_groups_without_a_match_are_forgiven(work):
    layers = [Layer("folder", blocks={b"lsct": b"\0\0\0\1"}), Layer("divider", blocks={b"lsct": b"\0\0\0\3"}),
              Layer("group", holds=[Layer("a")])]
    assert [(each.name, each.nesting) for each in layers_of(work, unmerged(layers))] == [
        ("folder", 0), ("group", 0), ("a", 1)]


def test_groups_clipping_and_hiding_composite(work):
    grey = Layer("grey", [[[51, 51, 51, 255]] * 2], blend=b"mul ")
    layers = [Layer("red", [[RED] * 4]), Layer(holds=[grey], blend=b"pass", mask=Mask([[255]])),
              Layer(holds=[Layer("grey", [[[51, 51, 51]]], (1, 0), b"mul ")]),
              Layer("base", [[WHITE]], (2, 0)), Layer("blue", [[BLUE] * 4], clipped=True),
              Layer(holds=[Layer("white", [[WHITE] * 4])], hidden=True)]
    assert picture(work, unmerged(layers, 4)).tolist() == [[[51, 0, 0, 255], [51, 51, 51, 255], BLUE, RED]]


@pytest.mark.parametrize("options, alphas", [
    (dict(mask=Mask([[10, 200]], (1, 0))), [0, 10, 200, 0]),
    (dict(mask=Mask([[10, 200]], (-1, 0), 255)), [200, 255, 255, 255]),
    (dict(mask=Mask([[10]], flags=MASK_DISABLED)), [255] * 4),
    (dict(mask=Mask(None)), [0] * 4),
    (dict(mask=Mask([[255, 55]]), mask_parameters=b"\1\x33"), [255, 215, 204, 204]),
    (dict(mask=Mask([[255]]), mask_parameters=b"\x0f\x33" + bytes(17)), [255, 204, 204, 204]),
    (dict(mask=Mask([[255, 255]], flags=MASK_RENDERED), real_mask=Mask([[99, 9]], (1, 0), 255)), [255, 99, 0, 0]),
    (dict(mask=Mask([[255]], flags=MASK_RENDERED), real_mask=Mask([[9]], flags=MASK_DISABLED)), [255, 0, 0, 0]),
    (dict(mask=Mask([[255]], flags=MASK_DISABLED), real_mask=Mask([[9]], outside=255)), [9, 255, 255, 255]),
    (dict(mask=Mask([[255]], flags=MASK_RENDERED), blocks={b"vmsk": PATH}), [255, 0, 0, 0]),
])
def test_masks(work, options, alphas):
    assert picture(work, unmerged([Layer("a", [[RED] * 4], **options)], 4))[0, :, 3].tolist() == alphas


def test_a_mask_of_16_bits(work):
    layer, = layers_of(work, unmerged([Layer("a", [[RED]], mask=Mask([[100 * 257]]))], bits=16))
    assert layer.mask.values.tolist() == [[100]]


def test_a_colour_fill_without_pixels_is_made(work):
    fills = [Layer(blocks={b"SoCo": colour_fill(255, 0, 0)}),
             Layer(blocks={b"SoCo": colour_fill(0, 0, 255), b"vmsk": PATH}, mask=Mask([[255]], flags=MASK_RENDERED))]
    assert picture(work, unmerged(fills, 2)).tolist() == [[BLUE, RED]]


def test_what_cannot_be_applied_is_named(work):
    def painted(**options):
        return Layer("paint", [[RED]], **options)
    cases = [(LEVELS, "a Levels adjustment"), (Layer(blocks={b"GdFl": b""}), "a gradient fill"),
             (Layer(blocks={b"SoCo": colour_fill(1, 2, 3), b"vmsk": PATH}), "a colour fill"),
             (Layer(blocks={b"TySh": b""}), "text"), (painted(blocks={b"TySh": b""}), ""),
             (painted(blocks={b"SoCo": b"", b"vmsk": PATH}), ""), (painted(blocks={b"vmsk": PATH}), "a vector mask"),
             (painted(blocks={b"vmsk": struct.pack(">II", 3, 4) + PATH}), ""),
             (painted(blocks={b"lfx2": b"masterFXSwitchbool\1enabbool\1"}), "layer effects"),
             (painted(blocks={b"lfx2": b"masterFXSwitchbool\0enabbool\1", b"lrFX": b""}), ""),
             (painted(blocks={b"lfx2": b"enabbool\0"}), ""), (painted(blend=b"diss"), "the Dissolve mode"),
             (painted(blend=b"what"), "an unknown blend mode"), (painted(ranges=b"\0\x09\xff\xff"), "Blend If"),
             (painted(blocks={b"knko": b"\1"}), "a knockout"),
             (painted(mask=Mask(None), mask_parameters=b"\2" + struct.pack(">d", 2)), "a mask's feather")]
    content = unmerged([layer for layer, _ in cases])
    assert [layer.unapplied for layer in layers_of(work, content)] == [words for _, words in cases]
    said = convert(work, content)[1]
    assert 'a Levels adjustment in "tone"' in said and "Maximize Compatibility" in said


def test_a_true_merged_picture_wins(work):
    layers = [Layer("a", [[RED, RED]]), LEVELS]
    assert picture(work, psd([[BLUE[:3]] * 2], layers, resources=version_info(True))).tolist() == [[BLUE] * 2]
    assert picture(work, psd([[WHITE[:3]]], [Layer()])).tolist() == [[WHITE]]
    white_fill = [Layer("a", [[RED]]), Layer(blocks={b"PtFl": b""})]
    assert picture(work, psd([[WHITE[:3]]], white_fill, resources=version_info(True))).tolist() == [[WHITE]]


@pytest.mark.parametrize("blank", [WHITE[:3], [0, 0, 0], WHITE, CLEAR])
def test_a_blank_merged_picture_gives_way_to_the_layers(work, blank):
    assert picture(work, psd([[blank] * 2], [Layer("a", [[RED]])])).tolist() == [[RED, CLEAR]]


@pytest.mark.parametrize("merged", [on_matte(SOFT), on_matte(SOFT, 0), SOFT * (SOFT[..., 3:] > 0)],
                         ids=["white", "black", "none"])
@pytest.mark.parametrize("channels, has_alpha", [(4, True), (4, False), (3, False)])
def test_the_layers_restore_faint_colours_and_lost_alpha(work, merged, channels, has_alpha):
    ours = picture(work, psd(merged[..., :channels], [Layer("a", SOFT)], has_alpha))
    assert (ours[..., 3] == SOFT[..., 3]).all() and np.abs(ours - SOFT)[:, 1:].max() <= 1


@pytest.mark.parametrize("merged", [on_matte(SOFT), SOFT, on_matte(SOFT)[..., :3]], ids=["white", "none", "flat"])
def test_an_adjusted_picture_keeps_its_colours(work, merged):
    layers = [Layer("a", SOFT * [0, 0, 0, 1]), LEVELS]
    assert difference(picture(work, psd(merged, layers, True)), SOFT) <= 2


def test_a_flat_picture_that_shows_more_than_its_layers_stays_opaque(work):
    pixels, said = convert(work, psd([[RED[:3], BLUE[:3]]], [Layer("a", [[RED]], blocks={b"lrFX": b""})]))
    assert pixels.tolist() == [[RED, BLUE]] and "taken as opaque" in said


@pytest.mark.parametrize("layers, resources, alpha", [
    ([], {1006: b"\7Alpha 1"}, 255), ([], {1053: b"\0\0\0\4"}, 255), ([Layer("a", [[RED]])], {}, 255),
    ([Layer("a", [[RED[:3]]])], {}, 255), ([], {}, 102), ([], {1006: b"\x0cTransparency"}, 102),
    ([], {1006: b"\1T", 1053: bytes(4)}, 102)])
def test_a_saved_selection_is_not_alpha(work, layers, resources, alpha):
    assert picture(work, psd([[[255, 0, 0, 102]]], layers, resources=resources)).tolist() == [[[255, 0, 0, alpha]]]


def changed(content, at, new):
    at = content.index(at) if isinstance(at, bytes) else at
    return content[:at] + new + content[at + len(new):]


def broken(packed, size=(2, 1)):
    return unmerged([Layer("Sky", size=size, packed=packed)])


FLAT = psd([[RED[:3]]], compression=RAW, resources={1005: b"resolution"})
LAYERED = unmerged([Layer("Sky", [[RED]])], compression=RAW)
RECORD = LAYERED.index(b"8BIMnorm")
DAMAGE = [
    (changed(FLAT, 4, b"\0\3"), "unknown version 3"),
    (changed(FLAT, 12, b"\0\2"), "2 channels"),
    (changed(FLAT, 12, b"\0\x39"), "57 channels"),
    (changed(FLAT, 14, bytes(4)), "1 x 0"),
    (changed(FLAT, 22, b"\0\7"), "7 bits"),
    (changed(FLAT, 24, b"\0\5"), "colour mode 5"),
    (psd([[[0]]], mode=MULTICHANNEL), "Multichannel"),
    (psd([[[0]]], mode=INDEXED), "colour table"),
    (changed(FLAT, b"\x0aresolution", b"\xff"), "image resource 1005"),
    (changed(FLAT, len(FLAT) - 5, b"\0\4"), "its merged picture has the unknown compression 4"),
    (changed(LAYERED, RECORD, b"nope"), "layer 1 has no signature"),
    (changed(LAYERED, RECORD + 12, b"\1"), "ends within layer 1"),
    (changed(LAYERED, RECORD + 16, b"\1"), "mask or name of layer 1"),
    (changed(LAYERED, RECORD - 4, b"\1"), 'pixels of the layer "Sky"'),
    (changed(LAYERED, RECORD - 48, b"\1"), "list of layers runs past"),
    (changed(LAYERED, b"luni", b"luni\1"), "a block of the layer"),
    (broken(b"\0\0a", (-2, 1)), 'the layer "Sky" is -2 x 1'),
    (broken(b"\0\0a"), 'the layer "Sky" has too few pixels'),
    (broken(b"\0\1\0\2\0a"), 'RLE data of the layer "Sky"'),
    (broken(b"\0\1\0\2\xfda"), "RLE data"),
    (broken(b"\0\1\0\0"), "RLE data"),
    (broken(b"\0\2" + zlib.compress(b"a")), "ZIP data"),
    (broken(b"\0\2" + zlib.compress(b"abcd")), "ZIP data"),
    (broken(b"\0\2" + zlib.compress(b"ab")[:-1] + b"?"), "ZIP data"),
]


@pytest.mark.parametrize("content, words", DAMAGE, ids=[words for _, words in DAMAGE])
def test_damage_is_named(work, content, words):
    work.write("a.psd", content)
    assert_error(work.run("convert", "a.psd", "a.png"), "a.psd", "PSD", words, "export it as PNG")


@pytest.mark.parametrize("options", [dict(compression=RAW), dict(version=2), dict(compression=PREDICTED, bits=16)])
def test_a_file_cut_at_any_length_is_refused(work, options):
    content = sampler(**options)
    names = [work.write(f"{length}.psd", content[:length]).name for length in range(4, len(content) + 1)]
    result = work.run("check", *names)
    assert result.returncode == 1
    assert re.findall(r"^(\S+): error: the PSD file is cut short in its", result.stderr, re.M) == names[:-1]
    assert result.stderr.count("error:") == len(names) - 1


def nested(levels):
    return [Layer(holds=nested(levels - 1))] if levels else [Layer()]


@pytest.mark.parametrize("make, words", [
    (lambda: psd([[RED]], size=(1 << 31, 1)), "pixels a side"),
    (lambda: psd([[RED]], size=(30000, 30000)), "megapixels"),
    (lambda: psd([[RED]], size=(16000, 16000)), "cut short in its merged picture"),
    (lambda: psd([[RED]], size=(16000, 16000), compression=ZIP), "cut short in its merged picture"),
    (lambda: broken(b"\0\2abc", (16000, 16000)), "too few pixels"),
    (lambda: broken(b"\0\2abc", (30000, 30000)), "megapixels"),
    (lambda: unmerged([Layer(size=(16384, 16384), packed=b"\0\2abc")] * 17), "16 GiB"),
    (lambda: unmerged([Layer(b"")] * 10001), "10000"),
    (lambda: unmerged(nested(65)), "64 levels"),
])
def test_limits_are_refused_in_little_memory(work, make, words):
    work.write("a.psd", make())
    assert_error(work.run("convert", "a.psd", "a.png", preexec_fn=None if IS_SANITIZED else cap), "a.psd", words)


@pytest.mark.parametrize("options", [dict(compression=ZIP), dict(mode=CMYK, merged_channels=4)])
def test_running_out_of_memory_is_an_error_and_leaks_nothing(work, options):
    work.write("a.psd", sampler(**options))
    result = subprocess.run([LILAC.parent / "tests/starve", "7" if IS_SANITIZED else "1", "o.png", "convert", "a.psd",
                             "o.png"], cwd=work.path, env=ENVIRONMENT, stdout=subprocess.PIPE, text=True)
    assert result.returncode == 0, result.stdout + (work / "said").read_text()


def placed(values, left, top, width, height, outside=0):
    """psd-tools' floats on the canvas."""
    canvas = np.full((height, width, values.shape[2]), outside, np.float32)
    within = values[max(-top, 0):max(height - top, 0), max(-left, 0):max(width - left, 0)]
    canvas[max(top, 0):, max(left, 0):][:within.shape[0], :within.shape[1]] = within
    return canvas


def walk(group, nesting=0):
    for layer in group:
        yield layer, nesting
        if layer.is_group():
            yield from walk(layer, nesting + 1)


@needs_data
@pytest.mark.parametrize("path", data_files("**/*.ps[db]"))
def test_real_layers_agree_with_psd_tools(path):
    document = PSDImage.open(path)
    largest = (1 << document.depth) - 1
    ours, theirs = read_layers(path), list(walk(document))
    assert len(ours) == len(theirs)
    for our, (their, nesting) in zip(ours, theirs):
        assert (our.name, our.nesting, our.group, our.hidden, our.clipped) == (
            their.name, nesting, their.is_group(), not their.visible, bool(their._record.clipping))
        assert our.blend == their.blend_mode.name.lower().replace("_", " ").replace("color", "colour")
        assert our.opacity == pytest.approx(their.opacity * their.tagged_blocks.get_data(b"iOpa", 255) / 255 ** 2)

        if their.has_pixels():
            pixels = their.numpy()
            if pixels.shape[2] == 3:
                pixels = np.dstack([pixels, np.ones(pixels.shape[:2])])
            expected = placed(pixels, their.left, their.top, *document.size)
            left, top, across, down = our.place
            within = expected[top:top + down, left:left + across]
            assert np.array_equal(our.pixels, np.rint(within * largest))
            assert np.count_nonzero(within[..., 3]) == np.count_nonzero(expected[..., 3])
        assert bool(our.mask) == (their.has_mask() and not their.mask.disabled)
        if our.mask:
            mask = their.mask
            expected = placed(their.numpy("mask"), mask.left, mask.top, *document.size, mask.background_color / 255)
            assert np.abs(mask_on_canvas(our.mask, *document.size) - expected[..., 0] * 255).max() <= 0.5


def merged_by_psd_tools(record):
    """As stored, with any matte."""
    header = record.header
    planes = [np.frombuffer(plane, f">u{header.depth // 8}") for plane in record.image_data.get_data(header)]
    return np.stack(planes, 1).reshape(header.height, header.width, -1).astype(int)


@needs_data
@pytest.mark.parametrize("path", data_files("**/*.ps[db]"))
def test_real_pictures_match_their_merged_ones(work, path):
    if path.name == "2.psd":
        # It has no merged picture, and one shape has only a path, at the upper right.
        ours, said = convert(work, path.read_bytes())
        outside = np.ones((64, 64, 1), int)
        outside[16:48, 16:] = 0
        assert difference(ours * outside, read_png(path.with_suffix(".png")) * outside) <= 2
        assert 'a colour fill in "ellipse2"' in said
        return

    ours = picture(work, path.read_bytes())
    record = PSDImage.open(path)._record
    stored = merged_by_psd_tools(record)
    if stored.shape[2] == 3:
        assert (ours[..., :3] == stored).all()
    else:
        assert min(difference(ours, stored), difference(on_matte(ours), stored)) <= 2

    # With that picture blanked, our compositor must make it again.
    blanked = path.read_bytes()[:-len(record.image_data.data) - 2] + bytes(2 + 2 * stored.size)
    assert difference(picture(work, blanked), ours) <= 2
