"""GIF, against Pillow, and against the specification and browsers where Pillow differs from them."""
import re
import subprocess

import numpy as np
import pytest
from PIL import Image, ImageCms, ImageSequence

import gif_files
from gif_files import CLEAR, KEEP, RESTORE, application, control, image
from harness import ENVIRONMENT, IS_SANITIZED, LILAC, assert_error, data_files, needs_data, read_png
from layers import difference
from test_limits import cap

COLOURS = {"r": [255, 0, 0, 255], "g": [0, 255, 0, 255], "b": [0, 0, 255, 255], "w": [255] * 4, "k": [0, 0, 0, 255],
           ".": [0] * 4}


def gif(*parts, **options):
    return gif_files.gif(*parts, **{"colours": [COLOURS[name] for name in "rgbw"], **options})


def picture(work, path, frame=1):
    assert "warning" not in work.succeed("convert", path, "a.png", "--frame", frame).stderr
    return read_png(work / "a.png")


def letters(work, data, frame=1):
    names = {tuple(colour): name for name, colour in COLOURS.items()}
    return " ".join("".join(names[tuple(pixel)] for pixel in row)
                    for row in picture(work, work.write("a.gif", data), frame))


def assert_like_pillow(work, path):
    for number, frame in enumerate(ImageSequence.Iterator(Image.open(path)), 1):
        assert difference(picture(work, path, number), np.asarray(frame.convert("RGBA"))) == 0


@pytest.mark.parametrize("count, interlace", [(1, False), (1, True), (3, False)])
def test_what_pillow_writes(work, count, interlace):
    """Noise fills the dictionary, and gives each frame a palette of its own."""
    noise = np.random.default_rng(1).integers(0, 256, (count, 70, 90, 3), np.uint8)
    first, *rest = [Image.fromarray(pixels).quantize(method=Image.FASTOCTREE) for pixels in noise]
    first.save(work / "a.gif", save_all=count > 1, append_images=rest, interlace=interlace)
    assert_like_pillow(work, work / "a.gif")


@pytest.mark.parametrize("height", [1, 2, 3, 5, 9])
def test_short_interlaced_frames(work, height):
    rows = np.arange(height)[:, None]
    colours = [[i, 0, 0] for i in range(16)]
    work.write("a.gif", gif(image(rows, interlaced=True), size=(1, height), colours=colours))
    assert (picture(work, "a.gif")[..., 0] == rows).all()


@pytest.mark.parametrize("disposal, third", [(0, "rgbw"), (KEEP, "rgbw"), (CLEAR, "r.b."), (RESTORE, "rrb."),
                                             (4, "rrb."), (7, "rgbw")])
def test_disposal(work, disposal, third):
    data = gif(image([[0, 0, 0]]), control(disposal, transparent=2), image([[1, 2, 3]], (1, 0)), image([[2]], (2, 0)),
               size=(4, 1))
    assert [letters(work, data, frame) for frame in (1, 2, 3)] == ["rrr.", "rgrw", third]


def test_restoring_the_first_frame_and_twice_running(work):
    data = gif(control(RESTORE), image([[0, 0]]), control(RESTORE), image([[1]]), image([[2]], (1, 0)), size=(2, 1))
    assert [letters(work, data, frame) for frame in (2, 3)] == ["g.", ".b"]


def test_a_local_palette_serves_one_frame_and_is_black_past_its_end(work):
    data = gif(image([[0, 1, 3]], colours=[COLOURS["w"], COLOURS["b"]]), image([[0]]), size=(3, 1))
    assert [letters(work, data, frame) for frame in (1, 2)] == ["wbk", "rbk"]


def test_later_frames_are_cut_to_the_canvas(work):
    data = gif(image([[0]]), control(RESTORE), image([[1, 2], [3, 3]], (1, 1)), control(RESTORE),
               image([[1]], (65535, 65535)), control(CLEAR), image([[]]), image([[2]], (1, 0)), size=(2, 2))
    assert [letters(work, data, frame) for frame in (2, 3, 5)] == ["r. .g", "r. ..", "rb .."]


@pytest.mark.parametrize("size", [(0, 0), (2, 1)])
def test_the_canvas_grows_to_hold_the_first_frame(work, size):
    assert letters(work, gif(image([[0, 1]], (1, 1)), size=size)) == "... .rg"


def test_comments_padding_and_what_follows_the_trailer_are_passed_over(work):
    data = gif(application(b"NETSCAPE2.0", b"\1\0\0"), control(transparent=1), b"!\xfe\2hi\0", b"!\xfe\0", b"\0",
               image([[0, 1]]), trailer=b";more")
    assert letters(work, data) == "r."


def test_durations_are_those_of_browsers(work):
    work.write("a.gif", gif(*(control(delay=delay) + image([[0]]) for delay in (0, 2, 1, 300)), image([[0]])))
    result = work.succeed("check", "a.gif")
    assert re.findall(r"(\d+) ms", result.stdout + result.stderr) == ["100", "20", "100", "3000", "100"]


def test_profile_and_pixel_ratio_go_through(work):
    srgb = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    swapped = srgb.replace(b"rXYZ", b"?XYZ").replace(b"gXYZ", b"rXYZ").replace(b"?XYZ", b"gXYZ")
    picture(work, work.write("a.gif", gif(application(b"ICCRGBG1012", swapped), image([[0]]), aspect=113)))
    info = Image.open(work / "a.png").info
    assert info["icc_profile"] == swapped and info["aspect"] == (64, 128)


@pytest.mark.parametrize("trailer", [b"", b"junk"])
def test_a_missing_trailer_is_a_warning(work, trailer):
    work.write("a.gif", gif(image([[0]]), image([[1]]), trailer=trailer))
    assert "no trailer after frame 2" in work.succeed("convert", "a.gif", "a.png", "--frame", 2).stderr
    assert read_png(work / "a.png").tolist() == [[COLOURS["g"]]]


def test_no_cut_passes_in_silence(work):
    first = control(CLEAR) + image([[0, 1]])
    data = gif(first, control(), image([[1, 0]], colours=[COLOURS["w"]] * 2))
    sizes = range(6, len(data))
    said = work.run("check", *(work.write(f"{size}.gif", data[:size]).name for size in sizes)).stderr
    whole = [len(gif(first)) - 1, len(data) - 1]
    assert re.findall(r"^(\d+).gif: warning: .* no trailer", said, re.M) == [str(size) for size in whole]
    assert re.findall(r"^(\d+).gif: error: the GIF file is cut short in", said, re.M) == [
        str(size) for size in sizes if size not in whole]


@pytest.mark.parametrize("data, words", [
    (gif(), "no frames"),
    (gif(b"?"), "unknown block comes before frame 1"),
    (gif(image([[0]]), colours=None), "frame 1 has no palette"),
    (gif(image([[]]), size=(0, 0)), "0 x 1"),
    (gif(image([[0]]), image([[0]], size=(2, 2))), "frame 2 cannot be unpacked"),
    (gif(image([[0, 0, 0]], data=b"\x80\xf0\xf1\xf2\x81")), "frame 1 cannot be unpacked"),
    (gif(image([[0]]).replace(b"\7", b"\15")), "frame 1 cannot be unpacked"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_damage_is_named(work, data, words):
    work.write("a.gif", data)
    assert_error(work.run("check", "a.gif"), "a.gif", "the GIF file is damaged", words, "PNG")


@pytest.mark.skipif(IS_SANITIZED, reason="a sanitizer needs more address space than the cap")
@pytest.mark.parametrize("make, words", [
    (lambda: gif(image([[0]]), size=(16385, 16384)), "256 megapixels"),
    (lambda: gif(image([[0]]), image([[0]], size=(16385, 16384))), "256 megapixels"),
    (lambda: gif(image([[0]], size=(16384, 16384))), "too few pixels"),
    (lambda: gif(image([[0]]) * 10001), "limit of 10000"),
    (lambda: gif(image([[0]]) * 4097, size=(1024, 1024)), "16 GiB"),
])
def test_just_past_the_limit(work, make, words):
    work.write("a.gif", make())
    assert_error(work.run("check", "a.gif", preexec_fn=cap), "a.gif", words)


def test_running_out_of_memory(work):
    work.write("a.gif", gif(image([[0, 1]]), control(RESTORE), image([[1]], colours=[COLOURS["w"]] * 2)))
    result = subprocess.run([LILAC.parent / "tests/starve", "7" if IS_SANITIZED else "1", "o.png", "convert", "a.gif",
                             "o.png", "--frame", "2"], cwd=work.path, env=ENVIRONMENT, stdout=subprocess.PIPE,
                            text=True)
    assert result.returncode == 0, result.stdout + (work / "said").read_text()


@needs_data
@pytest.mark.parametrize("path", data_files("formats/gif/*.gif"))
def test_real_files(work, path):
    assert_like_pillow(work, path)
