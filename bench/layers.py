"""Peak memory and time of reading an OpenRaster file of a few full layers, or of many small ones."""
import io
import zipfile
from pathlib import Path

import numpy as np
from PIL import Image

from measure import Bench, measure_together, print_head, print_row

SIDE = 4096
SMALL_SIDE = 256
BLOCK = 16  # the side of a patch of one colour, so that layers compress as flat art does


def layer_png(random: np.random.Generator, side: int) -> bytes:
    """No pixel is wholly transparent, so none is trimmed away."""
    patches = random.integers(64, 256, (side // BLOCK, side // BLOCK, 4), dtype=np.uint8)
    png = io.BytesIO()
    Image.fromarray(patches.repeat(BLOCK, axis=0).repeat(BLOCK, axis=1)).save(png, "PNG", compress_level=1)
    return png.getvalue()


def write_layers(path: Path, count: int, side: int) -> None:
    """It has no merged picture, so the layers are composited too."""
    random = np.random.default_rng(count)
    elements = []
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "image/openraster")
        for i in range(count):
            x, y = random.integers(0, SIDE - side + 1, 2)
            archive.writestr(f"data/{i}.png", layer_png(random, side))
            elements.append(f'<layer name="{i}" src="data/{i}.png" x="{x}" y="{y}"/>')
        archive.writestr("stack.xml", f'<image w="{SIDE}" h="{SIDE}"><stack>{"".join(elements)}</stack></image>')


def run(bench: Bench) -> None:
    commands: dict[str, list[object]] = {}
    for count, side in [(5, SIDE), (200, SMALL_SIDE), (2000, SMALL_SIDE)]:
        write_layers(bench.folder / f"{count}.ora", count, side)
        commands[f"{count:,} of {side} x {side}"] = [bench.lilac, "check", "-q", f"{count}.ora"]

    print_head(f"Layers on a canvas of {SIDE} x {SIDE}", "Peak memory", "Time")
    for name, cost in measure_together(bench, commands).items():
        print_row(name, f"{cost.megabytes:.0f} MB", f"{cost.seconds:.2f} s")
