import os
import re
import subprocess

import numpy as np
import pytest

from harness import ENVIRONMENT, LILAC, ROOT, assert_error, read_png

SHADER = """local frame, count = lilac_param("frame"), 0
function render()
  count = count + 1
  return lilac_image("art"), lilac_image("moving") + lilac_image("still") / 9, math.random(), (frame + count % 2) / 255
end"""
MOVING = 'print("moving") holos.points("xy", {{lilac_param("frame") / 25 - 1, 0}})'
BODY = '"art" "art.png" frame "moving" "moving.lua" holos "still" "still.lua" holos'


@pytest.fixture(autouse=True)
def project(work):
    work.image("art.png", np.random.default_rng(1).integers(0, 256, (9, 50)))
    work.write("moving.lua", MOVING)
    work.write("still.lua", 'print("still") holos.points("xy", {{0, 0.5}})')
    work.project(SHADER, BODY, (50, 9))


def test_each_frame_is_the_picture_of_its_number_alone(work):
    said = work.succeed("s.lilac", "--frames", "8-11", "-o", "100%%_%03d.png").stderr
    assert said.count("still") == 1 and said.count("moving") == 4
    for frame in range(8, 12):
        work.succeed("s.lilac", "--set", f"frame={frame}")
        assert (work / f"100%_{frame:03}.png").read_bytes() == (work / "s.png").read_bytes()
        assert read_png(work / "s.png")[0, 1, 3] == frame


def test_the_documented_parallel_command_gives_the_same_bytes(work):
    command = re.search(r"^seq .* parallel .*", (ROOT / "docs/animation.md").read_text(), re.M)[0]
    work.write("spin.lilac", (work / "s.lilac").read_bytes())
    environment = {**ENVIRONMENT, "PATH": f"{LILAC.parent}:{os.environ['PATH']}", "HOME": str(work.path)}
    subprocess.run(command, shell=True, cwd=work.path, env=environment, check=True, capture_output=True)
    work.succeed("spin.lilac", "--frames", "1-48")
    frames = [(work / f"spin_{frame:04}.png").read_bytes() for frame in range(1, 49)]
    assert frames == [(work / f"out_{frame:04}.png").read_bytes() for frame in range(1, 49)]
    assert work.succeed("spin.lilac", "--frames", "1-48", "-o", "-", encoding=None).stdout == b"".join(frames)


def test_an_error_names_its_frame_and_keeps_those_before(work):
    result = work.attempt('assert(lilac_param("frame") < 3) function render() return 0 end', flags=["--frames", "1-9"])
    assert_error(result, "s.lua:1", "in frame 3")
    assert [name for name in work.names() if name.startswith("s_")] == ["s_0001.png", "s_0002.png"]


@pytest.mark.parametrize("flags", [["3-1"], ["1-"], ["-2"], ["1-2x"], ["1-2", "-o", "a.png"], ["1-2", "-o", "%s%d.png"],
                                   ["1-2", "-o", "%n"], ["1-2", "-o", "a%"], ["1", "--set", "frame=2"]])
def test_bad_usage(work, flags):
    assert work.run("s.lilac", "--frames", *flags).returncode == 2
