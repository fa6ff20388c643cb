"""Krita's files, which are read by their merged picture. tests/test_openraster.py tries the ZIP and XML code."""
import struct
import zipfile

import numpy as np
import pytest
from PIL import Image

from harness import assert_error, data_files, needs_data, read_png
from layers import read_layers
from openraster_files import chunk, kra_entries, png_of, zipped

PIXELS = np.random.default_rng(0).integers(1, 256, (2, 3, 4))
SOUND = kra_entries(3, 2, png_of(PIXELS))


@needs_data
@pytest.mark.parametrize("path", data_files("formats/kra/*.kra"))
def test_real_files(work, path):
    work.succeed("convert", path, "a.png")
    assert (read_png(work / "a.png") == read_png(path.with_name(path.stem + "_merged.png"))).all()
    assert np.allclose(Image.open(work / "a.png").info["dpi"], 100, atol=0.02)


@pytest.mark.parametrize("depth", [8, 16])
def test_the_merged_picture_and_a_note(work, depth):
    pixels = PIXELS << (depth - 8)
    work.write("a.kra", zipped(kra_entries(3, 2, png_of(pixels, depth))))
    said = work.succeed("convert", "a.kra", "a.png").stderr
    assert (read_png(work / "a.png") == pixels).all() and read_layers(work / "a.kra") == []
    assert "note: " in said and "OpenRaster (.ora)" in said


@pytest.mark.parametrize("attributes, dpi", [('x-res="300" y-res="150"', (300, 150)), ("", 100)])
def test_the_documents_resolution_comes_first(work, attributes, dpi):
    merged = png_of(PIXELS, extra=chunk(b"pHYs", struct.pack(">IIB", 3937, 3937, 1)))
    work.write("a.kra", zipped(kra_entries(3, 2, merged, attributes)))
    work.succeed("convert", "a.kra", "a.png")
    assert np.allclose(Image.open(work / "a.png").info["dpi"], dpi, atol=0.02)


def test_a_file_that_was_zipped_again(work):
    entries = {"layers/layer2": np.random.default_rng(0).bytes(5000), **dict(reversed(SOUND.items()))}
    work.write("art.zip", zipped(entries, zipfile.ZIP_DEFLATED))
    assert "a Krita document" in work.succeed("check", "art.zip").stdout


@pytest.mark.parametrize("changes, words", [
    ({"mergedimage.png": None}, ["no merged picture", ".krz", "save it as .kra"]),
    ({"mergedimage.png": "?"}, ["not a PNG"]),
    ({"mergedimage.png": png_of(PIXELS[:1])}, ["3 x 1", "3 x 2"]),
    ({"mergedimage.png": png_of(PIXELS)[:-20]}, ["in mergedimage.png", "cut short"]),
    ({"maindoc.xml": None}, ["no maindoc.xml"]),
    ({"maindoc.xml": "<DOC>"}, ["line 1 of maindoc.xml"]),
    ({"maindoc.xml": "<DOC/>"}, ["describes no image"]),
    ({"maindoc.xml": "<DOC><IMAGE/></DOC>"}, ["width and height"]),
])
def test_damage_is_named(work, changes, words):
    work.write("art", zipped({**SOUND, **changes}))
    assert_error(work.run("convert", "art", "a.png"), "art", "Krita file", *words)


def test_a_canvas_past_the_limit(work):
    work.write("a.kra", zipped(kra_entries(16385, 16384, png_of(PIXELS))))
    assert_error(work.run("check", "a.kra"), "a.kra", "256 megapixels")


def test_a_file_cut_at_any_length_is_refused(work):
    whole = zipped(SOUND)
    names = [work.write(f"{size}.kra", whole[:size]).name for size in range(4, len(whole))]
    result = work.run("check", *names)
    assert result.returncode == 1 and result.stderr.count("error: the Krita file is cut short") == len(names)
