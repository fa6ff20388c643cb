"""Reading JPEG, and the Exif that other formats share with it."""
import io
import re
import struct

import numpy as np
import pytest
from PIL import Image, ImageCms

from harness import assert_error, srgb_decode
from photo_files import (TURNS, cmyk_profile, convert, decoded, encoded, exif, lengths_that_read, linear_grey_profile,
                         noise, refusal, rgb_profile, starve, written_profile, written_resolution)

END = b"\xff\xd9"
SCAN = b"\xff\xda"


def jpeg(width=21, height=13, **options):
    return encoded(noise(width, height, 3), "JPEG", **options)


def segment(marker, data):
    return struct.pack(">BBH", 255, marker, len(data) + 2) + data


def with_segments(data, *segments):
    return data[:2] + b"".join(segments) + data[2:]


def with_exif(data, block):
    return with_segments(data, segment(0xe1, b"Exif\0\0" + block))


def patched(data, marker, offset, new):
    at = data.index(marker) + offset
    return data[:at] + new + data[at + len(new):]


def flat(values, extra=b"", scans=None):
    """A block of 8 x 8 for each value, written by hand. A DC's size has a code of 4 bits, and 0 ends a block."""
    count = len(values)
    data = b"\xff\xd8" + extra + segment(0xdb, bytes([0] + [8] * 64))
    data += segment(0xc0, struct.pack(">BHHB", 8, 8, 8, count) + b"".join(bytes([i, 17, 0]) for i in range(count)))
    data += segment(0xc4, bytes([0, 0, 0, 0, 9, *[0] * 12, *range(9), 16, 1, *[0] * 16]))
    for index, value in enumerate(values[:scans]):
        level = value - 128
        size = abs(level).bit_length()
        bits = f"{size:04b}" + (f"{level if level > 0 else level + 2 ** size - 1:0{size}b}" if size else "") + "0"
        coded = int(bits.ljust(16, "1"), 2).to_bytes(2, "big")[:(len(bits) + 7) // 8]
        data += segment(0xda, bytes([1, index, 0, 0, 63, 0])) + coded.replace(b"\xff", b"\xff\0")
    return data + END


def adobe(transform):
    return segment(0xee, b"Adobe" + struct.pack(">HHHB", 100, 0, 0, transform))


@pytest.mark.parametrize("options", [{}, {"progressive": True}, {"subsampling": 0}, {"subsampling": 1}])
@pytest.mark.parametrize("is_grey", [False, True])
def test_reads_as_pillow_does(work, options, is_grey):
    data = encoded(noise(21, 13)[..., 0], "JPEG", **options) if is_grey else jpeg(**options)
    picture, said = convert(work, data)
    assert np.array_equal(picture, decoded(data)) and "warning" not in said
    assert "a JPEG image" in work.succeed("check", "f").stdout


@pytest.mark.parametrize("data, colour", [
    (flat([255, 0, 51, 0]), [0, 255, 204]),
    (flat([0, 255, 204, 255], adobe(0)), [0, 255, 204]),
    (flat([0, 255, 255, 102], adobe(0)), [0, 102, 102]),
    (flat([51, 128, 128, 255], adobe(2)), [204, 204, 204]),
], ids=["plain", "inverted", "with black", "YCCK"])
def test_inks_without_a_profile(work, data, colour):
    picture, said = convert(work, data)
    assert (picture == [*colour, 255]).all() and "CMYK" in said


def test_inks_go_through_their_profile(work):
    data = encoded(noise(9, 9), "JPEG", "CMYK", icc_profile=cmyk_profile())
    expected = ImageCms.profileToProfile(Image.open(io.BytesIO(data)), io.BytesIO(cmyk_profile()),
                                         ImageCms.createProfile("sRGB"), 1, "RGB", flags=0x2000)
    picture, said = convert(work, data)
    assert np.abs(picture[..., :3] - np.asarray(expected)).max() <= 2
    assert "warning" not in said and not written_profile(work)


@pytest.mark.parametrize("orientation", TURNS)
def test_exif_turns_the_picture_and_its_resolution(work, orientation):
    data = jpeg(131, 70)
    picture, said = convert(work, with_exif(data, exif(orientation, (254, 127), order="<>"[orientation % 2])))
    assert np.array_equal(picture, TURNS[orientation](decoded(data))) and "note" not in said
    assert written_resolution(work) == ((5000, 10000, 1) if orientation > 4 else (10000, 5000, 1))


@pytest.mark.parametrize("block", [exif(0), exif(9), exif(6)[:19], b"XX" + exif(6)[2:], b"II*\0\xff\xff\xff\xff", b"",
                                   exif(1, (72, 72))[:-9], exif(1, (72, 72))[:-4] + bytes(4)])
def test_broken_exif_is_passed_over(work, block):
    picture, _ = convert(work, with_exif(jpeg(), block))
    assert np.array_equal(picture, decoded(jpeg())) and not written_resolution(work)


@pytest.mark.parametrize("jfif, block, expected", [
    ((1, 254, 127), exif(1, (72, 72)), (10000, 5000, 1)), ((2, 30, 40), exif(6), (4000, 3000, 1)),
    ((0, 2, 1), exif(), (2, 1, 0)), ((0, 72, 72), exif(), None), ((1, 0, 0), exif(1, (30, 40), 3), (3000, 4000, 1)),
    ((0, 1, 1), exif(1, (30, 40), 1), None),
])
def test_resolution(work, jfif, block, expected):
    convert(work, with_exif(patched(jpeg(), b"JFIF", 7, struct.pack(">BHH", *jfif)), block))
    assert written_resolution(work) == expected


def test_a_profile_in_pieces(work):
    profile = rgb_profile(130000)
    pieces = [segment(0xe2, b"ICC_PROFILE\0" + bytes([i + 1, 3]) + profile[60000 * i:][:60000]) for i in (2, 0, 1)]
    picture, _ = convert(work, with_segments(jpeg(), *pieces))
    assert written_profile(work) == profile and np.array_equal(picture, decoded(jpeg()))
    _, said = convert(work, with_segments(jpeg(), *pieces[:2]))
    assert "profile is unusable" in said and not written_profile(work)


def test_a_grey_profile_serves_only_grey(work):
    picture, _ = convert(work, flat([51], segment(0xe2, b"ICC_PROFILE\0\1\1" + linear_grey_profile())))
    assert np.allclose(srgb_decode(picture[..., :3] / 255), 0.2, atol=0.004)
    picture, said = convert(work, jpeg(icc_profile=linear_grey_profile()))
    assert np.array_equal(picture, decoded(jpeg())) and "for grey" in said


@pytest.mark.parametrize("change, warning", [
    (lambda data: data + b"more" + data[:99], None),
    (lambda data: data.replace(b"\xff\xdb", b"stray\xff\xff\xdb"), None),
    (lambda data: data[:-2] + bytes(40) + END, None),
    (lambda data: patched(data, SCAN, 11, bytes(3)), None),
    (lambda data: patched(data, b"JFIF", 5, b"\x09"), None),
    (lambda data: with_segments(data, segment(0xe1, b"") * 300000), None),
    (lambda data: data[:-2] + b"stray" * 9 + END, "stray bytes"),
    (lambda data: data[:-2], "end marker"),
])
def test_quirks_read(work, change, warning):
    picture, said = convert(work, change(jpeg()))
    assert np.array_equal(picture, decoded(jpeg()))
    assert warning in said if warning else "warning" not in said


def sized(data, marker, width, height):
    return patched(data, marker, 5, struct.pack(">HH", height, width))


BAD = [
    (jpeg()[:-60] + END, ["damaged", "row 0 of 13", "premature end"]),
    (jpeg(progressive=True)[:-20] + END, ["damaged", "scan 10"]),
    (patched(jpeg(), b"\xff\xc4", 5, b"\xff" * 16), ["damaged", "header", "Huffman"]),
    (flat([1, 2, 3], scans=2), ["damaged", "component 3"]),
    (flat([1, 2]), ["not grey, RGB or CMYK", "export"]),
    (patched(jpeg(), b"\xff\xc0", 4, b"\x0c"), ["8 bits", "export"]),
    (patched(jpeg(), b"\xff\xc0", 1, b"\xc3"), ["lossless", "export"]),
    (patched(jpeg(), b"\xff\xc0", 11, b"\x31\0\2\x21"), ["fractional"]),
    (sized(jpeg(), b"\xff\xc0", 9, 0), ["damaged", "header"]),
    (sized(jpeg(), b"\xff\xc0", 65501, 1), ["65500"]),
    (sized(jpeg(), b"\xff\xc0", 16385, 16384), ["256 megapixels"]),
    (sized(jpeg(progressive=True), b"\xff\xc2", 16384, 16384), ["cut short", "cannot hold"]),
]


@pytest.mark.parametrize("data, words", BAD, ids=[words[-1] for _, words in BAD])
def test_bad_files(work, data, words):
    assert_error(refusal(work, data), "f", *words)


def test_the_limit_on_scans(work):
    whole = flat([99])
    at = whole.index(SCAN)
    head = patched(whole[:at], b"\xff\xc0", 1, b"\xc2")
    scan = patched(whole[at:-2], SCAN, 8, b"\0")
    assert (convert(work, head + scan * 100 + END)[0] == [99, 99, 99, 255]).all()
    assert_error(refusal(work, head + scan * 101 + END), "f", "limit of 100")


@pytest.mark.parametrize("progressive", [False, True])
def test_cut_at_every_length(work, progressive):
    data = with_exif(jpeg(9, 9, progressive=progressive, optimize=True), exif(6))
    assert len(re.findall(SCAN, data)) == (10 if progressive else 1)
    assert lengths_that_read(work, data, 3) == ([] if progressive else [len(data) - 2, len(data) - 1])


def test_running_out_of_memory(work):
    starve(work, with_exif(jpeg(progressive=True, icc_profile=rgb_profile()), exif(6)))
