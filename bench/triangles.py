"""Half a million triangles at 4K, beside llvmpipe."""
import struct

import numpy as np
from PIL import Image

from measure import Bench, measure_together, print_head, print_row

WIDTH, HEIGHT = 3840, 2160
SIDE = 289  # of a grid of quads; three such sheets make just over 500,000 triangles


def sheet(number: int, scattered: bool) -> tuple[bytes, bytes]:
    """A submesh's description and sections: a rippled sheet that cuts through the other two."""
    v, u = np.mgrid[0:1:(SIDE + 1) * 1j, 0:1:(SIDE + 1) * 1j]  # type: ignore[misc]
    vertices = np.zeros(u.shape, [("position", ">f4", 3), ("colour", "u1", 4)])
    vertices["position"] = np.dstack([1.8 * u - 0.9 + 0.09 * np.sin(9 * v + number),
                                      1.8 * v - 0.9 + 0.09 * np.sin(7 * u),
                                      0.9 * np.sin(11 * u + 2 * number) * np.cos(8 * v + number)])
    vertices["colour"] = np.dstack([*np.roll([u, v, u * 0 + 0.3], number, 0), u * 0 + 1]) * 255
    corners = np.arange(u.size).reshape(u.shape)[:-1, :-1].reshape(-1, 1, 1)
    triangles = (corners + [[0, 1, SIDE + 2], [0, SIDE + 2, SIDE + 1]]).reshape(-1, 3)
    if scattered:
        np.random.default_rng(number).shuffle(triangles)
    return (struct.pack(">IIQII", 4, 4 << 29 | 6 << 19, 0, u.size, triangles.size),
            vertices.tobytes() + triangles.astype(">u4").tobytes())


def run(bench: Bench) -> None:
    print_head("501,126 triangles", "Lilac", "llvmpipe", "Lilac's time over llvmpipe's", "Peak memory")
    for name, scattered in [("In order", False), ("Shuffled", True)]:
        descriptions, sections = zip(*(sheet(number, scattered) for number in range(3)))
        (bench.folder / "a.mesh").write_bytes(struct.pack(">II", 0x8bdee0a6, 3) + b"".join(descriptions + sections) +
                                              bytes.fromhex("d63f8954960baf1a"))
        ours, theirs = measure_together(bench, {
            "ours": [bench.lilac, "draw", "a.mesh", "-o", "ours.png", "--size", f"{WIDTH}x{HEIGHT}"],
            "theirs": [bench.build / "bench" / "triangles", "a.mesh", WIDTH, HEIGHT, "theirs.png"]}).values()
        first, second = (np.asarray(Image.open(bench.folder / f"{who}.png"), np.int16) for who in ["ours", "theirs"])
        if (abs(first - second).max(axis=2) > 1).mean() > 0.001:
            raise SystemExit("the two pictures differ")
        print_row(name, f"{ours.seconds:.3f} s", f"{theirs.seconds:.3f} s", f"{ours.seconds / theirs.seconds:.2f}",
                  f"{ours.megabytes:.0f} MB against {theirs.megabytes:.0f} MB")
