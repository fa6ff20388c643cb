"""Inflation beside G'MIC's shape2bump, and how its cost grows."""
import shutil

import numpy as np
from PIL import Image

from measure import ROOT, Bench, measure_together, print_head, print_row


def write_sprite(bench: Bench, name: str, width: int, height: int) -> None:
    with Image.open(ROOT / "examples" / "octopus" / "octopus.png") as art:
        art.resize((width, height), Image.BILINEAR).save(bench.folder / name, compress_level=1)


def compare_with_gmic(bench: Bench) -> None:
    write_sprite(bench, "sprite.png", 830, 760)
    # 0 asks for the full resolution.
    ours, theirs = measure_together(bench, {
        "ours": [bench.lilac, "inflate", "sprite.png", "-o", "ours.png"],
        "theirs": "gmic -v -1 sprite.png channels 3 ge 128 shape2bump 0 normalize 0,255 output theirs.png".split(),
    }).values()
    inside = np.asarray(Image.open(bench.folder / "sprite.png"))[..., 3] == 255
    if np.asarray(Image.open(bench.folder / "theirs.png"))[inside].mean() < 50:
        raise SystemExit("G'MIC did not inflate the sprite")
    print_head("830 x 760", "Lilac", "G'MIC `shape2bump`", "Ratio")
    print_row("Time", f"{ours.seconds:.3f} s", f"{theirs.seconds:.2f} s", f"{theirs.seconds / ours.seconds:.0f}x")


def run(bench: Bench) -> None:
    if shutil.which("gmic"):
        compare_with_gmic(bench)
    sides = [1024, 2048, 4096, 8192]
    for side in sides:
        write_sprite(bench, f"{side}.png", side, side)
    costs = measure_together(bench, {str(side): [bench.lilac, "inflate", f"{side}.png", "-o", "out.png"]
                                     for side in sides})
    print_head("Side", "Time", "Nanoseconds a pixel", "Peak memory", "Bytes a pixel")
    for side, cost in zip(sides, costs.values()):
        print_row(str(side), f"{cost.seconds:.2f} s", f"{cost.seconds / side ** 2 * 1e9:.0f}",
                  f"{cost.megabytes:.0f} MB", f"{cost.megabytes / side ** 2 * 1e6:.1f}")
