"""Inflation beside G'MIC's shape2bump and another build of Lilac, and how its cost grows."""
import os
import shutil
from pathlib import Path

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


def compare_with_baseline(bench: Bench, baseline: Path) -> None:
    write_sprite(bench, "sprite.png", 2048, 2048)
    costs = measure_together(bench, {
        "The baseline's `inflate`": [baseline, "inflate", "sprite.png", "-o", "theirs.png"],
        "`inflate`": [bench.lilac, "inflate", "sprite.png", "-o", "ours.png"],
        "`maps`": [bench.lilac, "maps", "sprite.png", "-o", "maps.png"],
    })
    ours, theirs = (np.asarray(Image.open(bench.folder / name), dtype=int) for name in ("ours.png", "theirs.png"))
    difference = np.abs(ours - theirs).max()
    if difference > 1:
        raise SystemExit(f"the baseline's picture differs from ours by {difference} codes")

    before = next(iter(costs.values()))
    print_head("2048 x 2048", "Time", "Speed", "Peak memory")
    for name, cost in costs.items():
        print_row(name, f"{cost.seconds:.3f} s", f"{before.seconds / cost.seconds:.1f}x", f"{cost.megabytes:.0f} MB")


def measure_growth(bench: Bench) -> None:
    sides = [1024, 2048, 4096, 8192]
    for side in sides:
        write_sprite(bench, f"{side}.png", side, side)
    cases = [(command, side) for command in ("inflate", "maps") for side in sides]
    costs = measure_together(bench, {f"{command} {side}": [bench.lilac, command, f"{side}.png", "-o", "out.png"]
                                     for command, side in cases})
    print_head("Command", "Side", "Time", "Nanoseconds a pixel", "Peak memory", "Bytes a pixel")
    for (command, side), cost in zip(cases, costs.values()):
        print_row(f"`{command}`", str(side), f"{cost.seconds:.2f} s", f"{cost.seconds / side ** 2 * 1e9:.0f}",
                  f"{cost.megabytes:.0f} MB", f"{cost.megabytes / side ** 2 * 1e6:.1f}")


def run(bench: Bench) -> None:
    if shutil.which("gmic"):
        compare_with_gmic(bench)
    # The program of another build, such as an earlier release.
    baseline = os.environ.get("LILAC_BASELINE")
    if baseline:
        compare_with_baseline(bench, Path(shutil.which(baseline) or baseline).resolve())
    measure_growth(bench)
