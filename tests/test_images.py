"""Frames, textures and the PNGs that we write."""
import struct
import subprocess
import zlib

import numpy as np
import png
import pytest
from PIL import Image, ImageCms

from harness import assert_error, data_files, needs_data, srgb_decode

COPY = "function render() return lilac_image'i' end"


def noise(width, height, channels=4, top=256):
    return np.random.default_rng(width).integers(0, top, (height, width, channels))


def chunk(kind, data):
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def raw_png(width, height, extra=b"", interlaced=0, rows=b"\0\0", colour=0):
    header = struct.pack(">IIBBBBB", width, height, 8, colour, 0, 0, interlaced)
    return (b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + extra +
            chunk(b"IDAT", zlib.compress(rows)) + chunk(b"IEND", b""))


def stored_rgba(path):
    """The samples as the file holds them, scaled to 8 or 16 bits, with tRNS as alpha."""
    width, height, rows, info = png.Reader(filename=str(path)).read()
    samples = np.array([list(row) for row in rows]).reshape(height, width, -1)
    top = 65535 if info["bitdepth"] == 16 else 255
    if samples.shape[2] == 1 and not info["greyscale"]:
        return np.array([(*entry, 255)[:4] for entry in info["palette"]])[samples[..., 0]], 8
    opaque = (samples != info.get("transparent", -1)).any(axis=2, keepdims=True)
    samples = samples * top // (2 ** info["bitdepth"] - 1)
    if not info["alpha"]:
        samples = np.concatenate([samples, opaque * top], axis=2)
    return samples[..., [0, 0, 0, 1]] if info["greyscale"] else samples, max(info["bitdepth"], 8)


@needs_data
@pytest.mark.parametrize("path", data_files("pngsuite/*.png"))
def test_pngsuite_passes_through_intact(work, path):
    expected, depth = stored_rgba(path)
    for kind in ["frame", "texture"]:
        picture = work.render(COPY, f'"i" "{path}" {kind}', expected.shape[1::-1], ["--depth", depth])
        assert np.array_equal(picture, expected)
    subprocess.run(["pngcheck", "-q", work / "s.png"], check=True)


@pytest.mark.parametrize("interlace", [False, True])
@pytest.mark.parametrize("depth, step", [(8, 1), (16, 1), (8, 3), (16, 7)])
def test_a_frame_of_several_bands(work, depth, step, interlace):
    pixels = noise(701, 400 if depth == 8 else 200, top=2 ** depth)
    with open(work / "i.png", "wb") as file:
        png.Writer(701, len(pixels), greyscale=False, alpha=True, bitdepth=depth, compression=1,
                   interlace=interlace).write(file, pixels.reshape(len(pixels), -1).tolist())
    picture = work.render(COPY, '"i" "i.png" frame', (701, len(pixels)),
                          ["--depth", depth, "--preview", step])
    assert np.array_equal(picture, pixels[::step, ::step])
    subprocess.run(["pngcheck", "-q", work / "s.png"], check=True)


@pytest.mark.parametrize("channels, colour", [(1, 0), (3, 2), (4, 6)])
@pytest.mark.parametrize("width", [1, 2, 9, 400])
def test_every_row_filter_in_many_chunks(work, width, channels, colour):
    rng = np.random.default_rng(width)
    rows = rng.integers(0, 256, (120, 1 + width * channels), np.uint8)
    rows[rng.random(rows.shape) < np.linspace(0, 1.2, 120)[:, None] ** 0.01] = 0
    rows[:, 0] = rng.integers(0, 5, 120)
    whole, data = raw_png(width, 120, colour=colour), zlib.compress(rows.tobytes())
    parts = [chunk(b"IDAT", data[at:at + 7]) + chunk(b"IDAT", b"") for at in range(0, len(data), 7)]
    work.write("i.png", whole[:33] + b"".join(parts) + chunk(b"tEXt", b"a\0b") + whole[-12:])
    assert np.array_equal(work.render(COPY, '"i" "i.png" frame', (width, 120)), stored_rgba(work / "i.png")[0])


@pytest.mark.parametrize("width, step", [(1, 1), (5, 1), (150, 1), (400, 1), (5, 3), (150, 2)])
def test_textures_tile_from_the_top_left(work, width, step):
    pixels = noise(width, 4)
    work.image("i.png", pixels)
    picture = work.render(COPY, '"i" "i.png" texture', (333, 11), ["--preview", step])
    assert np.array_equal(picture, np.tile(pixels, (3, 333, 1))[:11:step, :333:step])


def test_a_texture_of_2048_pixels_a_side(work):
    Image.new("L", (2048, 2048), 77).save(work / "i.png")
    assert (work.render(COPY, '"i" "i.png" texture') == [77, 77, 77, 255]).all()


def test_image_is_linear_and_data_is_as_stored(work):
    work.image("i.png", [[[5, 128, 255, 51]]])
    stored = np.array([5, 128, 255, 51]) / 255
    assert work.values("lilac_data'i'", '"i" "i.png" frame') == [[stored.tolist()]]
    assert work.values("lilac_image'i'", '"i" "i.png" frame')[0][0] == pytest.approx(
        [*srgb_decode(stored[:3]), 0.2], rel=1e-14)


def test_sample_is_bilinear_and_wraps(work):
    pixels = noise(3, 2)
    work.image("i.png", pixels)
    texel = np.dstack([srgb_decode(pixels[..., :3] / 255), pixels[..., 3] / 255])
    for position, expected in [
        ("2, 1", texel[1, 2]), ("-1, -4", texel[0, 2]), ("3 * 2^60, 1", texel[1, 0]),
        ("0.25, 0", 0.75 * texel[0, 0] + 0.25 * texel[0, 1]),
        ("-0.5, 1.5", texel[:, [0, 2]].mean(axis=(0, 1))),
    ]:
        [[values]] = work.values(f"lilac_sample('i', {position})", '"i" "i.png" texture')
        assert values == pytest.approx(expected, rel=1e-13)


def profile(gamma=None):
    data = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    if gamma:  # the curve's first parameter, in 16.16 fixed point
        at = data.index(b"para") + 12
        data = data[:at] + struct.pack(">I", gamma << 16) + data[at + 4:]
    return chunk(b"iCCP", b"sRGB\0\0" + zlib.compress(data))


@pytest.mark.parametrize("extra, call, warning", [
    (chunk(b"gAMA", struct.pack(">I", 100000)), "image", "gamma 1.00"),
    (chunk(b"gAMA", struct.pack(">I", 100000)), "data", None),
    (chunk(b"gAMA", struct.pack(">I", 45455)), "image", None),
    (profile(), "image", None),
    (profile(gamma=1), "image", "a colour profile of its own"),
], ids=range(5))
def test_another_colour_space_warns_when_read_as_colour(work, extra, call, warning):
    work.write("i.png", raw_png(1, 1, extra, rows=bytes(4), colour=2))
    result = work.attempt(f"function render() return lilac_{call}'i' end", '"i" "i.png" texture')
    line = f"i.png: warning: the image declares {warning}, but its colours are taken as sRGB\n"
    assert (result.returncode, result.stderr) == (0, line if warning else "")


@pytest.mark.parametrize("content, kind, words", [
    (b"", "frame", ["empty"]),
    (b"hello, world", "frame", ["not a PNG"]),
    (b"\xff\xd8\xff\xe0" + bytes(20), "texture", ["a JPEG image"]),
    (raw_png(4, 3).replace(b"\r\n", b"\n", 1), "frame", ["text mode"]),
    (raw_png(4, 3), "frame", ["damaged"]),
    (raw_png(4, 3, rows=b"\x09" * 15), "frame", ["damaged"]),
    (raw_png(262145, 1), "texture", ["limit of 262144"]),
    (raw_png(16385, 16384), "texture", ["limit of 256 megapixels"]),
], ids=range(8))
def test_bad_images(work, content, kind, words):
    work.write("i.png", content)
    assert_error(work.attempt(COPY, f'"i" "i.png" {kind}'), "s.lilac:5:5", "i.png", *words)


def test_an_interlaced_frame_counts_as_held_whole(work):
    work.write("i.png", raw_png(20000, 20000, interlaced=1))
    assert_error(work.attempt(COPY, '"i" "i.png" frame', (20000, 20000)), "s.lilac", "megapixels")


@pytest.mark.parametrize("flags", [[], ["--preview", 2]])
def test_a_frame_cut_or_changed_anywhere_is_refused(work, flags):
    whole = raw_png(2, 2, rows=bytes(range(6)))
    for at in range(8, len(whole), 3):
        for broken in [whole[:at], whole[:at] + bytes([whole[at] ^ 16]) + whole[at + 1:]]:
            work.write("i.png", broken)
            assert_error(work.attempt(COPY, '"i" "i.png" frame', (2, 2), flags), "s.lilac:5:5", "PNG")
    assert "s.png" not in work.names()
