import http.client
import json
import os
import re
import subprocess
import time
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from art import degrees_between, disc, painted, read_normals
from harness import ENVIRONMENT, LILAC, assert_error, read_png

MESH = {"title": "kept", "points": [{"uid": "1", "nrm": "0,0", "loc": "0,0", "label": "corner"},
                                    {"uid": "a", "nrm": "9000,0", "loc": "16384,0"},
                                    {"uid": "1f", "nrm": "9000,4096", "loc": "0,16384"}], "tris": [["1", "a", "1f"]]}
EDITED = json.dumps({"points": [{key: point[key] for key in ["uid", "nrm", "loc"]} for point in MESH["points"]],
                     "tris": MESH["tris"]}).replace("9000,0", "5,5")


class Editor:
    def __init__(self, work, *words, environment=ENVIRONMENT):
        self.process = subprocess.Popen([LILAC, "edit", "-q", *words], cwd=work.path, stdout=subprocess.PIPE,
                                        text=True, env=environment)
        self.address = urlsplit(self.process.stdout.readline().strip())

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.terminate()
        self.process.communicate(timeout=30)
        assert self.process.returncode == 0

    def ask(self, method, name, body=None, prefix=None, **headers):
        headers = {"Origin": f"http://{self.address.netloc}", **headers}
        connection = http.client.HTTPConnection(self.address.netloc, timeout=30)
        connection.request(method, (prefix or self.address.path) + name, body,
                           {key.replace("_", "-"): value for key, value in headers.items() if value})
        response = connection.getresponse()
        response.body = response.read()
        connection.close()
        return response

    def save(self, body=EDITED, **options):
        return self.ask("PUT", "mesh", body, **{"If_Match": self.ask("GET", "mesh").getheader("ETag"), **options})


@pytest.fixture(autouse=True)
def art(work):
    work.image("a.png", painted(disc((40, 30), (20, 15), 13)))
    work.write("m.json", json.dumps(MESH))


@pytest.fixture
def editor(work):
    with Editor(work, "a.png", "m.json", "--no-open") as running:
        yield running


def test_saving_keeps_uids_and_other_properties(work, editor):
    assert editor.save().status == 200
    assert json.loads((work / "m.json").read_text()) == json.loads(json.dumps(MESH).replace("9000,0", "5,5"))
    assert work.names() == ["a.png", "m.json"]


@pytest.mark.parametrize("options, status, word", [
    ({"prefix": "/" + "0" * 32 + "/"}, 403, "token"),
    ({"prefix": "/"}, 403, "token"),
    ({"Host": "example.com"}, 403, "Host"),
    ({"Origin": "http://example.com"}, 403, "Origin"),
    ({"Origin": "null"}, 403, "Origin"),
    ({"Origin": None}, 403, "Origin"),
    ({"Content_Length": str(32 * 2 ** 20 + 1)}, 413, "32 MiB"),
    ({"body": [EDITED.encode()] + [b" " * 2 ** 20] * 32}, 413, "32 MiB"),
    ({"body": EDITED.replace('"a", "1f"', '"1f", "a"')}, 422, "clockwise"),
    ({"body": EDITED[:-9]}, 422, "the mesh"),
    ({"body": ""}, 422, "the mesh"),
    ({"If_Match": '"0-0"'}, 412, "changed on disk"),
    ({"If_Match": None}, 412, "changed on disk"),
], ids=lambda value: str(value)[:40])
def test_a_bad_save_is_refused_and_changes_nothing(work, editor, options, status, word):
    response = editor.save(**options)
    assert response.status == status and word in response.body.decode()
    assert (work / "m.json").read_text() == json.dumps(MESH)
    assert editor.save().status == 200


def test_reading_needs_the_token_too_and_reaches_no_other_file(editor):
    for name in ["", "main.js", "about", "mesh", "flat.png"]:
        assert editor.ask("GET", name, Origin=None).status == 200
        for options in [{"prefix": "/"}, {"Host": "example.com"}, {"Origin": "http://example.com"}]:
            assert editor.ask("GET", name, **options).status == 403
    for name in ["a.png", "m.json", "../m.json", "../lua/flat.lua", "%2e%2e/lua/flat.lua"]:
        assert editor.ask("GET", name).status == 404


def test_it_listens_on_the_loopback_address_alone_with_a_new_token(work, editor):
    listening = re.findall(rf"(\w+):{editor.address.port:04X} 0+:0000 0A",
                           "".join(path.read_text() for path in Path("/proc/net").glob("tcp*")))
    assert listening == ["0100007F"]
    with Editor(work, "a.png", "m.json", "--no-open") as other:
        assert re.fullmatch("/[0-9a-f]{32}/", other.address.path) and other.address.path != editor.address.path


def test_the_views(work, editor):
    work.write("flat.png", editor.ask("GET", "flat.png").body)
    assert (read_png(work / "flat.png") == read_png(work / "a.png")).all()
    work.write("map.png", editor.ask("POST", "normals.png?mode=directx", json.dumps(MESH)).body)
    work.succeed("bake", "m.json", "--size", "40x30", "--mode", "directx", "-o", "baked.png")
    assert degrees_between(read_normals(work / "map.png"), read_normals(work / "baked.png")).max() < 0.7
    work.write("small.png", editor.ask("POST", "normals.png?mode=directx&preview=3", json.dumps(MESH)).body)
    assert (read_png(work / "small.png") == read_png(work / "map.png")[::3, ::3]).all()
    raw = editor.ask("POST", "normals.rgba?mode=directx&preview=3", json.dumps(MESH)).body
    assert list(raw) == read_png(work / "small.png").flatten().tolist()
    for query in ["light=1", "look=../flat", "preview=0", "mode=x", "light-color=g"]:
        assert editor.ask("POST", f"lit.png?{query}", EDITED).status in [400, 422]


def test_a_new_mesh_is_the_inflated_one_and_the_browser_is_opened(work):
    work.write("bin/xdg-open", '#!/bin/sh\necho "$1" > opening && mv opening opened').chmod(0o755)
    with Editor(work, "a.png", environment={**ENVIRONMENT, "PATH": f"{work / 'bin'}:{os.environ['PATH']}"}) as editor:
        assert editor.save(editor.ask("GET", "mesh").body).status == 200
        for _ in range(200):
            time.sleep(0 if (work / "opened").exists() else 0.05)
    assert (work / "opened").read_text().strip() == editor.address.geturl()
    work.succeed("inflate", "a.png", "-o", "b.lmesh")
    assert (work / "a.lmesh").read_text() == (work / "b.lmesh").read_text()


@pytest.mark.parametrize("words, place, word", [
    (["gone.png"], "gone.png", "cannot open"), (["a.png", "m.obj"], "m.obj", ".lmesh or .json"),
    (["a.png", "no/m.lmesh"], "no/m.lmesh", "make the folder"), (["a.png", "a.png"], "a.png", "PNG")])
def test_bad_files_are_refused_before_it_serves(work, words, place, word):
    assert_error(work.run("edit", "--no-open", *words), place, word)
