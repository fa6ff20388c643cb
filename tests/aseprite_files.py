"""Writes Aseprite files, by docs/ase-file-specs.md of Aseprite. Run it to make the fuzzer's seeds again."""
import struct
import zlib
from pathlib import Path

import numpy as np

VISIBLE, BACKGROUND, REFERENCE = 1, 8, 64
HAS_OPACITY, ISOLATES_GROUPS = 1, 2
X_FLIP, Y_FLIP, DIAGONAL_FLIP = 1 << 31, 1 << 30, 1 << 29
MODES = ["normal", "multiply", "screen", "overlay", "darken", "lighten", "colour dodge", "colour burn", "hard light",
         "soft light", "difference", "exclusion", "hue", "saturation", "colour", "luminosity", "add", "subtract",
         "divide"]
RED, GREEN, BLUE, CLEAR = [255, 0, 0, 255], [0, 255, 0, 255], [0, 0, 255, 255], [0, 0, 0, 0]


def string(text):
    data = text if isinstance(text, bytes) else text.encode()
    return struct.pack("<H", len(data)) + data


def chunk(kind, data):
    return struct.pack("<IH", len(data) + 6, kind) + data


def layer(name="Layer", flags=VISIBLE, kind=0, level=0, blend=0, opacity=255, tileset=None):
    tail = b"" if tileset is None else struct.pack("<I", tileset)
    return chunk(0x2004, struct.pack("<HHH4xHB3x", flags, 2 if tail else kind, level, blend, opacity) +
                 string(name) + tail)


def group(name="Group", **options):
    return layer(name, kind=1, **options)


def any_cel(index, kind, body, at=(0, 0), opacity=255, z=0):
    return chunk(0x2005, struct.pack("<HhhBHh5x", index, *at, opacity, kind, z) + body)


def cel(index, pixels, raw=False, **options):
    pixels = np.array(pixels, np.uint8)
    data = pixels.tobytes() if raw else zlib.compress(pixels.tobytes())
    return any_cel(index, 0 if raw else 2, struct.pack("<HH", pixels.shape[1], pixels.shape[0]) + data, **options)


def claimed_cel(index, width, height, data=b"", kind=2):
    return any_cel(index, kind, struct.pack("<HH", width, height) + data)


def link(index, frame, **options):
    return any_cel(index, 1, struct.pack("<H", frame), **options)


def tilemap(index, tiles, bits=32, masks=(DIAGONAL_FLIP - 1, X_FLIP, Y_FLIP, DIAGONAL_FLIP), **options):
    tiles = np.array(tiles, {8: "u1", 16: "<u2"}.get(bits, "<u4"))
    head = struct.pack("<HHH4I10x", tiles.shape[1], tiles.shape[0], bits, *masks)
    return any_cel(index, 3, head + zlib.compress(tiles.tobytes()), **options)


def claimed_tileset(number, count, width, height, data=b"", flags=6):
    body = struct.pack("<IIIHHh14x", number, flags, count, width, height, 1) + string("Tiles")
    return chunk(0x2023, body + bytes(8 * (flags & 1)) + (struct.pack("<I", len(data)) + data if flags & 2 else b""))


def tileset(number, tiles, flags=6):
    tiles = np.array(tiles, np.uint8)
    return claimed_tileset(number, len(tiles), tiles.shape[2], tiles.shape[1], zlib.compress(tiles.tobytes()), flags)


def palette(colours, first=0, size=None, name=None):
    entries = b"".join(struct.pack("<H4B", bool(name), *colour) + (string(name) if name else b"") for colour in colours)
    end = first + len(colours)
    return chunk(0x2019, struct.pack("<III8x", end if size is None else size, first, end - 1) + entries)


def old_palette(*runs, kind=4):
    """Each run is the number of entries to skip, and the colours."""
    packets = [bytes([skip, len(colours) % 256]) + b"".join(bytes(colour[:3]) for colour in colours)
               for skip, colours in runs]
    return chunk(kind, struct.pack("<H", len(runs)) + b"".join(packets))


def tags(*each):
    """Each is a name, the first and last frames, and a direction."""
    return chunk(0x2018, struct.pack("<H8x", len(each)) +
                 b"".join(struct.pack("<HHB12x", *numbers) + string(name) for name, *numbers in each))


def profile(icc=None, gamma=0):
    head = struct.pack("<HHI8x", 1 if icc is None else 2, bool(gamma), round(gamma * 65536))
    return chunk(0x2007, head + (b"" if icc is None else struct.pack("<I", len(icc)) + icc))


def sprite(*frames, size=(1, 1), bits=32, flags=HAS_OPACITY, transparent=0, ratio=(1, 1), durations=None, speed=100):
    """Each frame is a list of chunks."""
    body = b""
    for chunks, duration in zip(frames, durations or [100] * len(frames)):
        data = b"".join(chunks)
        body += struct.pack("<IHHH2xI", len(data) + 16, 0xf1fa, min(len(chunks), 0xffff), duration, len(chunks)) + data
    return struct.pack("<IHHHHHIH8xB3xHBB92x", len(body) + 128, 0xa5e0, len(frames), *size, bits, flags, speed,
                       transparent, 0, *ratio) + body


def samples():
    """Small files that hold every kind of chunk between them."""
    square = [[RED, GREEN], [[9, 99, 199, 128], CLEAR]]
    layers = [layer("a"), group(blend=1, opacity=200), layer("b", level=1, blend=12), group(level=1, flags=0),
              layer("c", level=2), layer("d", blend=9)]
    frames = ([profile(gamma=1), *layers, tags(("walk", 0, 2, 2)), cel(0, square, z=2), cel(2, square, at=(1, -1)),
               cel(4, square), cel(5, square, raw=True, z=-3)], [], [link(0, 0, z=1), link(2, 0, opacity=99)])
    return {
        "groups": sprite(*frames, size=(3, 3), flags=HAS_OPACITY | ISOLATES_GROUPS),
        "folders": sprite(*frames, size=(3, 3)),
        "indexed": sprite([old_palette((1, [RED])), palette([RED, GREEN], name="n"), layer(flags=VISIBLE | BACKGROUND),
                           layer(), cel(0, [[0, 1]]), cel(1, [[1], [0]], raw=True)], [palette([BLUE], 1)],
                          [link(1, 0)], size=(2, 2), bits=8),
        "tilemap": sprite([tileset(0, np.arange(36).reshape(3, 2, 3, 2) * 7), layer(tileset=0),
                           tilemap(0, [[1, 2 | X_FLIP], [0, 1 | DIAGONAL_FLIP]])], size=(5, 4), bits=16),
    }


if __name__ == "__main__":
    folder = Path(__file__).parent / "fuzz/seeds/aseprite"
    folder.mkdir(parents=True, exist_ok=True)
    for name, data in samples().items():
        (folder / f"{name}.aseprite").write_bytes(data)
