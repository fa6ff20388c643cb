"""Peak memory of a very large render from two frames."""
import struct
import zlib
from pathlib import Path

import numpy as np

from measure import Bench, print_head, print_row, run_once

SIDE = 16384
SHADER = """function render()
  local r, g, b, a = lilac_image("a")
  local light = lilac_image("b")
  return r * light, g * light, b * light, a
end
"""


def write_stripes(path: Path, height: int, stripe: int) -> None:
    """An RGBA PNG written row by row, since it may be too large to hold."""
    def chunk(kind: bytes, data: bytes) -> bytes:
        checksum = zlib.crc32(kind + data)
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", checksum)

    colours = np.random.default_rng(stripe).integers(0, 256, (2 * SIDE, 4), dtype=np.uint8)
    pattern = np.repeat(colours, stripe, axis=0)
    deflate = zlib.compressobj(1)
    rows = (deflate.compress(b"\0" + pattern[y:y + SIDE].tobytes()) for y in range(height))
    header = struct.pack(">IIBBBBB", SIDE, height, 8, 6, 0, 0, 0)
    path.write_bytes(b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) +
                     chunk(b"IDAT", b"".join(rows) + deflate.flush()) + chunk(b"IEND", b""))


def run(bench: Bench) -> None:
    print_head("Two frames", "Peak memory", "Time")
    (bench.folder / "large.lua").write_text(SHADER)
    for height in [SIDE // 10, SIDE]:
        write_stripes(bench.folder / "a.png", height, 90)
        write_stripes(bench.folder / "b.png", height, 140)
        (bench.folder / "large.lilac").write_text(
            f'%lilac-load; %width {SIDE}; %height {height}; %rscript "large.lua";\n'
            '"a" "a.png" frame "b" "b.png" frame |;')
        cost = run_once(bench, [bench.lilac, "large.lilac"])
        print_row(f"{SIDE} x {height}", f"{cost.megabytes:.1f} MB", f"{cost.seconds:.1f} s")
