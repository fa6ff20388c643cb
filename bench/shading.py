"""The workload at 4K: Lilac beside the plain baseline and its peers."""
import shutil
import statistics
import sys
from pathlib import Path
from typing import Optional

import numpy as np
import png
from PIL import Image

import workload
from measure import Bench, Cost, measure_together, print_head, print_row, run_once

WIDTH, HEIGHT = 3840, 2160
PEERS = Path(__file__).resolve().with_name("peers")
PARALLEL_JOBS = ["gradient", "relight", "toon", "clouds", "mandelbrot"]
NAMES = ["Lilac", "Baseline", "LuaJIT", "NumPy", "G'MIC", "llvmpipe"]


def picture_of(name: str) -> str:
    return name.replace("'", "") + ".png"


def command(bench: Bench, name: str, job: str) -> Optional[list[object]]:
    """None if the peer is not installed or cannot express the job."""
    programs, out = bench.build / "bench", picture_of(name)
    if name == "Lilac":
        return [bench.lilac, f"{job}.lilac", "-o", out]
    if name == "Baseline":
        return [programs / "plain", *workload.baseline_arguments(job, WIDTH, HEIGHT, out)]
    # LuaJIT and G'MIC lack the 64-bit integers of clouds, and only Lua goes pixel by pixel.
    if name == "LuaJIT" and job != "clouds" and (programs / "plain_luajit").exists():
        return [programs / "plain_luajit", *workload.baseline_arguments(job, WIDTH, HEIGHT, out)]
    if name == "NumPy" and job in PARALLEL_JOBS:
        return [sys.executable, PEERS / "numpy_jobs.py", job, WIDTH, HEIGHT, out]
    if name == "G'MIC" and job in PARALLEL_JOBS and job != "clouds" and shutil.which("gmic"):
        return ["gmic", "-v", "-1", "-m", PEERS / "jobs.gmic", f"job_{job}", f"{WIDTH},{HEIGHT}", "job_save", out]
    if name == "llvmpipe" and job in PARALLEL_JOBS and (programs / "glsl").exists():
        return [programs / "glsl", PEERS / "jobs.glsl", job, WIDTH, HEIGHT, out]
    return None


def bake_normals(bench: Bench) -> None:
    """Peers that cannot draw the mesh get its x and y ready made, outside their time."""
    run_once(bench, [bench.lilac, "bake", "body.lmesh", "-o", "normals.png", "--size", f"{WIDTH}x{HEIGHT}",
                     "--mode", "opengl", "--depth", 16])
    with open(bench.folder / "normals.raw", "wb") as file:
        for row in png.Reader(filename=str(bench.folder / "normals.png")).read()[2]:
            file.write(np.array(row, "<u2").reshape(WIDTH, 4)[:, :2].tobytes())


def require_agreement(bench: Bench, name: str, job: str) -> None:
    """Lua must agree everywhere. Rounded normals and single precision move a few edges."""
    ours, theirs = (np.asarray(Image.open(bench.folder / picture_of(who)).convert("RGBA"), np.int16)
                    for who in ("Baseline", name))
    share = (abs(ours - theirs).max(axis=2) > 1).mean()
    if share > (0 if name in ("Lilac", "LuaJIT") else 0.002):
        raise SystemExit(f"{name} differs from the baseline on {share:.2%} of the pixels of {job}")


def print_costs(costs: dict[str, dict[str, Cost]]) -> None:
    print_head("Time, and times Lilac's", *NAMES)
    for job, row in costs.items():
        ours = row["Lilac"].seconds
        print_row(job, f"{ours:.3f} s", *(f"{row[name].seconds:.2f} s, {row[name].seconds / ours:.1f}x"
                                          if name in row else "" for name in NAMES[1:]))
    mean = statistics.geometric_mean(costs[job]["Baseline"].seconds / costs[job]["Lilac"].seconds
                                     for job in PARALLEL_JOBS)
    print(f"\nGeometric mean against the baseline, without dither: {mean:.0f}x")
    print_head("Peak memory, MB", *NAMES)
    for job, row in costs.items():
        print_row(job, *(f"{row[name].megabytes:.0f}" if name in row else "" for name in NAMES))


def run(bench: Bench) -> None:
    workload.write(bench.folder, WIDTH, HEIGHT)
    bake_normals(bench)
    costs, sizes = {}, {}
    for job in [*PARALLEL_JOBS, "dither"]:
        commands = {name: words for name in NAMES if (words := command(bench, name, job))}
        costs[job] = measure_together(bench, commands)
        for name in commands:
            require_agreement(bench, name, job)
        run_once(bench, [bench.lilac, f"{job}.lilac", "-o", "small.png", "--compress", "small"])
        sizes[job] = [(bench.folder / f"{name}.png").stat().st_size for name in ["Baseline", "Lilac", "small"]]
    print_costs(costs)
    print_head("File size", "libpng's default", "`fast`", "`small`")
    for job, (theirs, fast, small) in sizes.items():
        print_row(job, f"{theirs / 1000:,.0f} kB", f"{fast / theirs:.2f}x", f"{small / theirs:.3f}x")
