"""Every text format gives the same result however it was saved."""
import numpy as np
import pytest
from PIL import Image

import chunks
import meshes
from harness import assert_error, load_script, read_png

SQUARE = meshes.square([(9000, 100), (0, 0), (5000, 8000), (16384, 3000)])
FILES = {
    "s.lilac": load_script('# café\n"a" "a.lmesh" mesh "b" "b.json" mesh "p" "p.rpal" rpal\n'
                           '"i" "é😀.png" texture "c" "c.yaml" scene'),
    "s.lua": """#!/usr/bin/lua
        -- café "
        local two_lines = [[a
b]] --[==[ café ]] café
        ]==] assert(two_lines == "a\\nb")
        function render()
          return lilac_mesh"a", lilac_mesh"b", lilac_rpal("p", "i") == "crème" and 1 or 0, (lilac_image"c")
        end""",
    "a.lmesh": "# café\n" + meshes.shastina(*SQUARE),
    "b.json": meshes.as_json(*SQUARE).replace("}, ", "},\n") + "\n",
    "c.yaml": "# café\ncrème: [200, 0, 0] # café\ncolor: crème\nopaque: true\nmin: [0, 0, 0]\nmax: [1, 1, 1]\n",
    "p.rpal": '# café\n000000 "crème" # café\nffffff ""\n',
}
SAVED_AS = {
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "utf-16 le": lambda text: ("\ufeff" + text.replace("\n", "\r\n")).encode("utf-16-le"),
    "utf-16 be": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "code page in comments": lambda text: text.encode().replace("café".encode(), b"caf\xe9"),
}


@pytest.fixture(autouse=True)
def files(work):
    work.image("é😀.png", [[0]])
    for name, text in FILES.items():
        work.write(name, text)


@pytest.mark.parametrize("form", SAVED_AS)
def test_same_picture(work, form):
    work.succeed("s.lilac", "-o", "clean.png")
    for name, text in FILES.items():
        work.write(name, SAVED_AS[form](text))
    work.succeed("s.lilac")
    picture = read_png(work / "s.png")
    assert np.array_equal(picture, read_png(work / "clean.png"))
    assert picture[..., 2].min() == 255 and picture[..., 3].any()


@pytest.mark.parametrize("form", SAVED_AS)
def test_same_place_in_messages(work, form):
    work.write("s.lilac", SAVED_AS[form](load_script('# café\n"é" oops')))
    assert_error(work.run("s.lilac"), "s.lilac:6:5", "oops")


@pytest.mark.parametrize("name, old, new, place", [
    ("s.lilac", "é😀".encode(), b"\xe9", "7:6"),
    ("s.lua", "crème".encode(), b"cr\xe8me", "7"),
    ("s.lua", b"[[a", b"[[-- \xe9", "3"),
    ("a.lmesh", b"|;", b"\xa0|;", "10:1"),
    ("b.json", b'"tris"', b'"\xe9": 1, "tris"', "4"),
    ("p.rpal", "crème".encode(), b"cr\xe8me", "2:11"),
])
def test_a_code_page_outside_comments_is_named(work, name, old, new, place):
    work.write(name, FILES[name].encode().replace(old, new))
    assert_error(work.run("s.lilac"), f"{name}:{place}", "encoding", "UTF-8")


@pytest.mark.parametrize("content, words", [
    (FILES["s.lilac"].encode("utf-16-le"), "UTF-16 without a byte-order mark"),
    (FILES["s.lilac"].encode("utf-16-be"), "UTF-16 without a byte-order mark"),
    (FILES["s.lilac"].encode("utf-32"), "UTF-32"),
    (FILES["s.lilac"].encode("utf-16")[:-1], "half of a character"),
    (b"\xff\xfe\x00\xd8a\x00", "half of a character"),
    (b"%lilac-load;\0", "NUL"),
    (b"{\\rtf1", "rich-text"),
], ids=range(7))
def test_other_encodings_are_named(work, content, words):
    work.write("s.lilac", content)
    assert_error(work.run("s.lilac"), "s.lilac", words)


@pytest.mark.parametrize("name, old, new, words", [
    ("s.lilac", '"a.lmesh"', "“a.lmesh”", "curly quote"),
    ("s.lilac", "%height 3", "%height\u00a03", "no-break space"),
    ("s.lua", '"crème"', "“crème”", "curly quote"),
    ("s.lua", '"crème"', "‘crème’", "curly quote"),
    ("s.lua", "and 1", "and –1", "typographic dash"),
    ("a.lmesh", "0 1 2", "0\u00a01 2", "no-break space"),
    ("b.json", '"tris"', "“tris”", "curly quote"),
    ("b.json", '"0,0"', "“0,0”", "curly quote"),
    ("p.rpal", '"crème"', "“crème”", "curly quote"),
    ("c.yaml", "color: crème", "color: “crème”", "curly quote"),
    ("c.yaml", "min: [0,", "min: [−1,", "typographic minus"),
    ("c.yaml", "max: [1, 1, 1]", "max:\n\t- 1\n\t- 1\n\t- 1", "tabs"),
    ("c.yaml", "opaque: true", "“opaque”: true", "curly quote"),
    ("c.yaml", "opaque: true", "opaque:\u00a0true", "no-break space"),
])
def test_what_a_word_processor_did_is_named(work, name, old, new, words):
    work.write(name, FILES[name].replace(old, new, 1))
    for command in ["render", "check"]:
        said = work.run(command, "s.lilac").stderr
        assert said.startswith(f"{name}:") and words in said, said


@pytest.mark.parametrize("form", SAVED_AS)
def test_holos_scripts_and_their_modules(work, form):
    work.write("h.lua", SAVED_AS[form]("-- café\nholos.points('xy', require 'crème')\n"))
    work.write("crème.lua", SAVED_AS[form]("-- café\nreturn {{0.5, 0.25}}\n"))
    work.succeed("convert", "h.lua", "h.mesh")
    assert (work / "h.mesh").read_bytes() == chunks.flat("points", [(0.5, 0.25)])


def test_a_folder_with_accents_spaces_and_lua_path_marks(work):
    work.succeed("s.lilac")
    folder = "Zoë's art; 100% (v2?)"
    for name in [*FILES, "é😀.png"]:
        work.write(f"{folder}/{name}", (work / name).read_bytes())
    work.write(f"{folder}/the module.lua", FILES["s.lua"])
    work.write(f"{folder}/s.lua", "require 'the module'")
    work.succeed(f"{folder}/s.lilac")
    assert (work / folder / "s.png").read_bytes() == (work / "s.png").read_bytes()


def test_a_jpeg_named_png_is_named(work):
    """Only frames and textures must be PNG."""
    Image.new("RGB", (4, 3)).save(work / "é😀.png", "JPEG")
    result = work.run("render", "s.lilac")
    assert result.returncode == 1 and "this is a JPEG image" in result.stderr
