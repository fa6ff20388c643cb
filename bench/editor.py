"""How many pictures a second the editor shows while its light is dragged."""
import json
import os
import subprocess

from inflate import write_sprite
from measure import ROOT, Bench, print_head, print_row


def run(bench: Bench) -> None:
    write_sprite(bench, "art.png", 1024, 1024)
    rates = json.loads(subprocess.check_output(["node", ROOT / "bench" / "drag_light.js", "art.png"], cwd=bench.folder,
                                               env={**os.environ, "LILAC": str(bench.lilac)}))
    print_head("1024 x 1024", *rates)
    print_row("Pictures a second", *(f"{rate:.0f}" for rate in rates.values()))
