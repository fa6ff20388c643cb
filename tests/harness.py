"""Runs the program in a scratch folder, and reads what it makes with other people's decoders."""
import os
import re
import subprocess
from pathlib import Path

import numpy as np
import png
import pytest
from PIL import Image

ROOT = Path(__file__).resolve().parent.parent
LILAC = Path(os.environ.get("LILAC", ROOT / "build" / "lilac")).resolve()
IS_SANITIZED = re.search(rb"__[at]san_init", LILAC.read_bytes()) is not None
# Other people's files, which are not part of the project.
DATA = Path(os.environ.get("LILAC_TEST_DATA") or os.devnull).resolve()
needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="LILAC_TEST_DATA names no folder")

# A sanitizer's finding must not look like the exit status of bad input.
ENVIRONMENT = {**os.environ, "ASAN_OPTIONS": "exitcode=99:handle_sigill=1", "UBSAN_OPTIONS": "exitcode=99",
               "TSAN_OPTIONS": "exitcode=99"}


def data_files(pattern):
    """Parameters for a test; a single one, to be skipped, where the data is absent."""
    return [pytest.param(path, id=path.name) for path in sorted(DATA.glob(pattern))] or [None]


def read_png(path):
    """Rows, columns and RGBA as stored, at the file's own depth of 8 or 16."""
    if Path(path).read_bytes()[24] == 8:
        return np.asarray(Image.open(path).convert("RGBA")).astype(int)
    width, height, rows, _ = png.Reader(filename=str(path)).asRGBA()
    return np.array([list(row) for row in rows]).reshape(height, width, 4)


def srgb_decode(encoded):
    encoded = np.asarray(encoded, float)
    return np.where(encoded <= 0.04045, encoded / 12.92, ((encoded + 0.055) / 1.055) ** 2.4)


def load_script(body="", width=4, height=3, script="s.lua"):
    return f'%lilac-load;\n%width {width};\n%height {height};\n%rscript "{script}";\n{body}\n|;\n'


def assert_error(result, place, *words):
    """The first line of the message starts with the place, and the message has all the words."""
    assert result.returncode == 1, result.stderr
    assert re.match(re.escape(place) + r"(:\d+)*: error: ", result.stderr), result.stderr
    said = "\n".join(line for line in result.stderr.splitlines() if not re.match(r" *\d* \|", line))
    for word in words:
        assert word in said, result.stderr


class Folder:
    def __init__(self, path):
        self.path = path

    def __truediv__(self, name):
        return self.path / name

    def write(self, name, content):
        path = self.path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def image(self, name, pixels, **options):
        Image.fromarray(np.array(pixels, np.uint8)).save(self.path / name, "PNG", **options)

    def names(self):
        return sorted(path.name for path in self.path.iterdir())

    def run(self, *arguments, **options):
        options = {"encoding": "utf-8", "timeout": 120, "env": ENVIRONMENT, **options}
        return subprocess.run([LILAC, *map(str, arguments)], cwd=self.path, capture_output=True,
                              **options)

    def succeed(self, *arguments, **options):
        result = self.run(*arguments, **options)
        assert result.returncode == 0, result.stderr
        return result

    def project(self, lua, body="", size=(4, 3)):
        self.write("s.lua", lua)
        self.write("s.lilac", load_script(body, *size))

    def attempt(self, lua, body="", size=(4, 3), flags=()):
        self.project(lua, body, size)
        return self.run("render", "s.lilac", *flags)

    def render(self, lua, body="", size=(4, 3), flags=()):
        result = self.attempt(lua, body, size, flags)
        assert result.returncode == 0, result.stderr
        return read_png(self / "s.png")

    def log(self, lua, body="", size=(1, 1), flags=()):
        """The lines that a script prints. It need not define a render function."""
        result = self.attempt("function render() return 0 end\n" + lua, body, size, flags)
        assert result.returncode == 0, result.stderr
        return re.findall(r"^script: (.*)$", result.stderr, re.M)

    def values(self, expression, body="", size=(1, 1), flags=()):
        """The numbers that an expression gives at each pixel, in full; None for nil."""
        lines = self.log(f"""function render()
              local out = table.pack({expression})
              for i = 1, out.n do out[i] = out[i] and ("%a"):format(out[i]) or "nil" end
              print(table.concat(out, " "))
              return 0
            end""", body, size, flags)
        rows = [None if line == "nil" else [float.fromhex(word) for word in line.split()]
                for line in lines]
        return [rows[at:at + size[0]] for at in range(0, len(rows), size[0])]
