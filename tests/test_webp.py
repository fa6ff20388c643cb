"""Reading WebP, still and animated."""
import struct

import numpy as np
import pytest

from harness import assert_error
from photo_files import (TURNS, convert, decoded, encoded, exif, lengths_that_read, noise, patch, played, refusal,
                         rgb_profile, starve, written_profile, written_resolution)

ANIMATED, HAS_EXIF, HAS_ALPHA = 2, 8, 16
PATCHES = [patch(noise(9, 7), delay=40), patch(noise(4, 3, seed=1), 2, 4, dispose=1, blend=1, delay=70),
           patch(noise(5, 5, seed=2), 4, 2, blend=1, delay=70), patch(noise(3, 2, seed=3), 0, 2, delay=0)]


def chunk(name, data):
    return name + struct.pack("<I", len(data)) + data + bytes(len(data) % 2)


def triples(*numbers):
    return b"".join(number.to_bytes(3, "little") for number in numbers)


def lossless(samples):
    """Without zeros of alpha, beneath which the encoder may change the colour."""
    assert samples[..., 3].all()
    return encoded(samples, "WEBP", lossless=True, method=0)


def frame(samples, left, top, dispose, blend, delay):
    height, width, _ = samples.shape
    head = triples(left // 2, top // 2, width - 1, height - 1, delay) + bytes([dispose + 2 * (not blend)])
    return chunk(b"ANMF", head + lossless(samples)[12:])


def animation(frames, width=9, height=7, block=b""):
    head = chunk(b"VP8X", struct.pack("<I", ANIMATED | HAS_ALPHA | HAS_EXIF) + triples(width - 1, height - 1))
    white = chunk(b"ANIM", b"\xff" * 4 + bytes(2))
    return chunk(b"RIFF", b"WEBP" + head + white + b"".join(frames) + (block and chunk(b"EXIF", block)))


for each in PATCHES:
    each[0][..., 3] |= 1
FRAMES = [frame(*each) for each in PATCHES]


@pytest.mark.parametrize("channels", [3, 4])
@pytest.mark.parametrize("is_lossless", [False, True])
def test_a_still_reads_as_in_pillow(work, channels, is_lossless):
    data = encoded(noise(21, 13, channels), "WEBP", lossless=is_lossless)
    picture, said = convert(work, data + b"trailing")
    assert np.array_equal(picture, decoded(data)) and "warning" not in said
    assert "a WebP image" in work.succeed("check", "f").stdout


@pytest.mark.parametrize("name", [b"", b"Exif\0\0" * 2], ids=["bare", "named"])
def test_exif_and_profile(work, name):
    """Pillow takes one name off."""
    samples = noise(5, 3, 3)
    data = encoded(samples, "WEBP", lossless=True, icc_profile=rgb_profile(), exif=name + exif(8, (254, 127)))
    picture, said = convert(work, data)
    assert np.array_equal(picture[..., :3], TURNS[8](samples)) and "anticlockwise" in said
    assert written_profile(work) == rgb_profile() and written_resolution(work) == (5000, 10000, 1)


@pytest.mark.parametrize("orientation", [1, 6])
def test_frames_blend_and_are_disposed_of(work, orientation):
    for number, expected in enumerate(played(PATCHES, 9, 7), 1):
        picture, _ = convert(work, animation(FRAMES, block=exif(orientation)), "--frame", number)
        assert np.abs(picture - TURNS[orientation](expected)).max() <= 1


def test_durations_and_the_note(work):
    assert "first of its 4 frames" in convert(work, animation(FRAMES))[1]
    assert "frame 1, 40 ms\n  frames 2-3, 70 ms each\n  frame 4, 0 ms" in work.succeed("check", "f").stdout


def test_one_small_frame_on_a_clear_canvas(work):
    picture, said = convert(work, animation(FRAMES[1:2]))
    assert np.array_equal(picture, next(played(PATCHES[1:2], 9, 7))) and "note" not in said


DOT = frame(*patch(np.full((1, 1, 4), 9), delay=1))
BAD = [
    (chunk(b"RIFF", b"WEBP" + chunk(b"VP8L", lossless(PATCHES[0][0])[20:60])), ["damaged", "its pixels"]),
    (animation([FRAMES[0], FRAMES[1][:37] + b"\xff" * (len(FRAMES[1]) - 37)]), ["damaged", "frame 2"]),
    (animation(FRAMES, width=8), ["damaged", "canvas"]),
    (animation([]), ["damaged", "chunks"]),
    (chunk(b"RIFF", b"WEBP"), ["WebP", "damaged"]),
    (animation([DOT], 262145, 1), ["262144"]),
    (animation([DOT], 16385, 16384), ["256 megapixels"]),
    (animation([DOT] * 10001), ["limit of 10000"]),
    (animation([DOT] * 257, 4096, 4096), ["16 GiB"]),
]


@pytest.mark.parametrize("data, words", BAD, ids=[words[-1] for _, words in BAD])
def test_bad_files(work, data, words):
    assert_error(refusal(work, data), "f", *words)


def test_cut_at_every_length(work):
    assert lengths_that_read(work, animation([DOT, DOT], block=exif(3)), 12) == []


def test_running_out_of_memory(work):
    """Only lossy pixels: Debian's libwebp 1.2.4 crashes if it cannot have a table for lossless ones, or for alpha."""
    lossy = encoded(noise(9, 7, 3), "WEBP")[12:]
    starve(work, animation([chunk(b"ANMF", triples(0, 0, 8, 6, 40) + b"\0" + lossy)] * 2), "--frame", "2")
    starve(work, encoded(noise(9, 7, 3), "WEBP", exif=exif(6)))
