"""Reading animated PNG, and PNG that Exif turns."""
import io
import struct

import numpy as np
import pytest
from PIL import Image

from harness import assert_error, read_png
from photo_files import (TURNS, apng_chunks, convert, exif, lengths_that_read, noise, patch, played, png_of, refusal,
                         starve, still_chunks, written_resolution)
from test_images import stored_rgba

SMALL = apng_chunks([patch(noise(3, 2)), patch(noise(2, 1), 1, 1, dispose=2, blend=1)])
IHDR, ACTL, FIRST_FCTL, IDAT, FCTL, FDAT, LAST_FDAT, IEND = range(8)


@pytest.mark.parametrize("depth, first_dispose, has_default", [(8, 0, False), (8, 2, False), (16, 1, True)])
def test_every_way_to_dispose_and_blend(work, depth, first_dispose, has_default):
    top = 2 ** depth
    patches = [patch(noise(9, 7, top=top), dispose=first_dispose, blend=1)]
    for i in range(6):
        samples = noise(5, 4, top=top, seed=i + 1)
        samples[0, :2, 3] = 0, top - 1
        patches.append(patch(samples, i % 5, i % 4, dispose=2 - i // 2, blend=i % 2))
    default = noise(9, 7, top=top, seed=9) if has_default else None
    data = png_of(apng_chunks(patches, default, greyscale=False, alpha=True, bitdepth=depth))
    for number, expected in enumerate(played(patches, 9, 7, top - 1), 1):
        assert np.abs(convert(work, data, "--frame", number)[0] - expected).max() <= 1


@pytest.mark.parametrize("channels, kind", [
    (1, {"greyscale": True, "bitdepth": 1}), (1, {"greyscale": True, "bitdepth": 4, "transparent": 3}),
    (1, {"greyscale": True, "bitdepth": 16}), (2, {"greyscale": True, "alpha": True, "bitdepth": 8}),
    (3, {"greyscale": False, "bitdepth": 8}), (3, {"greyscale": False, "bitdepth": 16}),
    (1, {"palette": [(1, 2, 3, 0), (40, 50, 60, 128), (7, 8, 9), (200, 0, 0)], "bitdepth": 2}),
])
@pytest.mark.parametrize("interlace", [False, True])
def test_every_colour_type(work, channels, kind, interlace):
    kind = {**kind, "interlace": interlace}
    first, second = noise(11, 9, channels, 2 ** kind["bitdepth"]), noise(5, 6, channels, 2 ** kind["bitdepth"], 1)
    picture, _ = convert(work, png_of(apng_chunks([patch(first), patch(second, 3, 2)], **kind)), "--frame", 2)
    first[2:8, 3:8] = second
    assert np.array_equal(picture, stored_rgba(work.write("still.png", png_of(still_chunks(first, **kind))))[0])


def test_what_pillow_writes(work):
    frames = [noise(12, 8).astype(np.uint8) for _ in range(3)]
    frames[1][2:4, 3:9] = 255
    frames[2][5:, :2] = 7
    out = io.BytesIO()
    Image.fromarray(frames[0]).save(out, "PNG", save_all=True, append_images=[Image.fromarray(f) for f in frames[1:]])
    for number, expected in enumerate(frames, 1):
        assert np.array_equal(convert(work, out.getvalue(), "--frame", number)[0], expected)


def test_durations_and_the_note(work):
    data = png_of(apng_chunks([patch(noise(2, 2), delay=delay) for delay in [(1, 24), (7, 0), (65535, 1)]]))
    assert "first of its 3 frames" in convert(work, data)[1]
    assert "frame 1, 42 ms\n  frame 2, 70 ms\n  frame 3, 65535000 ms" in work.succeed("check", "f").stdout


def test_a_new_project_gets_the_frame_and_not_the_default_image(work):
    shown = np.pad(np.full((6, 6, 4), 255), ((2, 2), (2, 2), (0, 0)))
    work.write("f", png_of(apng_chunks([patch(shown)], noise(10, 10))))
    work.succeed("new", "p", "--from", "f", "--triangles", 8)
    assert np.array_equal(read_png(work / "p/art.png"), shown)


def test_a_late_actl_makes_no_animation(work):
    picture, said = convert(work, png_of([SMALL[IHDR], SMALL[IDAT], SMALL[ACTL], SMALL[IEND]]))
    assert np.array_equal(picture, noise(3, 2)) and "note" not in said


@pytest.mark.parametrize("orientation", TURNS)
def test_exif_turns_a_still(work, orientation):
    samples = noise(5, 3, top=65536)
    chunks = still_chunks(samples, greyscale=False, alpha=True, bitdepth=16)
    chunks.insert(1, (b"pHYs", struct.pack(">IIB", 100, 200, 1)))
    chunks.insert(-1 if orientation % 2 else 1, (b"eXIf", exif(orientation)))
    picture, said = convert(work, png_of(chunks))
    assert np.array_equal(picture, TURNS[orientation](samples)) and ("Exif" in said) == (orientation > 1)
    assert written_resolution(work) == ((200, 100, 1) if orientation > 4 else (100, 200, 1))
    assert ("3 x 5" if orientation > 4 else "5 x 3") in work.succeed("check", "f").stdout


def test_exif_turns_every_frame(work):
    plain, _ = convert(work, png_of(SMALL), "--frame", 2)
    picture, _ = convert(work, png_of([SMALL[IHDR], (b"eXIf", exif(6)), *SMALL[1:]]), "--frame", 2)
    assert np.array_equal(picture, TURNS[6](plain))


def test_exif_turns_a_map(work):
    normals = noise(6, 4) | [0, 0, 128, 255]
    work.image("art.png", np.full((6, 4, 4), 255))
    work.image("upright.png", TURNS[6](normals))
    work.image("turned.png", normals, exif=b"Exif\0\0" + exif(6))
    for name in "upright", "turned":
        work.succeed("relight", "art.png", "--normals", f"{name}.png", "-o", f"{name}_lit.png")
    assert np.array_equal(read_png(work / "upright_lit.png"), read_png(work / "turned_lit.png"))


def changed(index, at, new, chunks=SMALL):
    kind, data = chunks[index]
    return png_of([*chunks[:index], (kind, data[:at] + new + data[at + len(new):]), *chunks[index + 1:]])


def picked(*indices):
    return png_of(SMALL[index] for index in indices)


def with_bad_crc(index):
    data = bytearray(png_of(SMALL))
    data[len(png_of(SMALL[:index + 1])) - 1] ^= 1
    return bytes(data)


def dots(count, width=1, height=1):
    """Only the chunks that are read before any pixels are sound."""
    chunks = [(b"IHDR", struct.pack(">II5B", width, height, 8, 6, 0, 0, 0)), (b"acTL", struct.pack(">II", count, 0)),
              SMALL[IDAT]]
    for i in range(count):
        chunks += [(b"fcTL", struct.pack(">3I14x", 2 * i, 1, 1)), (b"fdAT", struct.pack(">I", 2 * i + 1))]
    return png_of(chunks + [SMALL[IEND]])


BAD = [
    (with_bad_crc(IHDR), "IHDR"), (with_bad_crc(ACTL), "acTL"), (with_bad_crc(IDAT), "damaged"),
    (with_bad_crc(FCTL), "frame 2, an fcTL chunk fails its CRC"),
    (with_bad_crc(LAST_FDAT), "frame 2, an fdAT chunk fails its CRC"),
    (changed(IHDR, 9, b"\x05"), "damaged"),
    (changed(ACTL, 3, b"\0"), "no frames"), (changed(ACTL, 3, b"\3"), "declares 3 frames, but has 2"),
    (changed(ACTL, 3, b"\1"), "declares 1 frame, but has 2"),
    (changed(FCTL, 26, b"\0"), "wrong size"), (png_of([*SMALL[:FDAT], (b"fdAT", b""), SMALL[IEND]]), "wrong size"),
    (changed(FCTL, 7, b"\0"), "frame 2 is empty"), (changed(FCTL, 12, b"\xff" * 4), "frame 2 leaves the canvas"),
    (changed(FCTL, 19, b"\2"), "frame 2 leaves the canvas"), (changed(FIRST_FCTL, 7, b"\2"), "another size"),
    (changed(FCTL, 24, b"\3"), "unknown way"), (changed(FCTL, 25, b"\2"), "unknown way"),
    (changed(FDAT, 4, b"\xff" * 5), "in frame 2"), (changed(FCTL, 4, struct.pack(">4I", 3, 2, 0, 0)), "in frame 2"),
    (picked(IHDR, ACTL, FIRST_FCTL, IDAT, FCTL, LAST_FDAT, FDAT, IEND), "out of sequence"),
    (picked(IHDR, ACTL, FIRST_FCTL, IDAT, FDAT, IEND), "frame 2 has no fcTL"),
    (picked(IHDR, ACTL, FIRST_FCTL, IDAT, FCTL, IEND), "frame 2 has no pixels"),
    (picked(IHDR, ACTL, FIRST_FCTL, FCTL, IDAT, IEND), "frame 1 has no pixels"),
    (picked(IHDR, ACTL, *range(ACTL, 8)), "second acTL"),
    (dots(1, 262145), "262144"), (dots(1, 16385, 16384), "256 megapixels"), (dots(10001), "limit of 10000"),
    (dots(257, 4096, 4096), "16 GiB"),
]


@pytest.mark.parametrize("data, words", BAD, ids=[words for _, words in BAD])
def test_bad_files(work, data, words):
    assert_error(refusal(work, data), "f", words)


def test_cut_at_every_length(work):
    assert lengths_that_read(work, png_of(SMALL), 4) == []


def test_running_out_of_memory(work):
    starve(work, png_of(SMALL), "--frame", "2")
    starve(work, png_of([SMALL[IHDR], (b"eXIf", exif(6)), SMALL[IDAT], SMALL[IEND]]))
