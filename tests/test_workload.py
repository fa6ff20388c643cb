"""Whole jobs: against the plain baseline, and on different numbers of threads."""
import subprocess

import pytest

import workload
from harness import LILAC, ROOT, Folder, read_png

SIZE = 640, 450
JOBS = [shader.stem for shader in workload.SHADERS]


@pytest.fixture(scope="module")
def jobs(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("workload"))
    workload.write(folder.path, *SIZE)
    return folder


def run_baseline(jobs, job):
    arguments = workload.baseline_arguments(job, *SIZE, "plain.png")
    subprocess.run([LILAC.parent / "bench" / "plain", *arguments], cwd=jobs.path, check=True)


@pytest.mark.parametrize("job", JOBS)
def test_agrees_with_the_baseline(jobs, job):
    run_baseline(jobs, job)
    jobs.succeed(f"{job}.lilac", "--engine", "lua" if job == "dither" else "vector")
    assert abs(read_png(jobs / f"{job}.png") - read_png(jobs / "plain.png")).max() <= 1


@pytest.mark.parametrize("job", JOBS)
def test_file_sizes_are_near_libpngs(jobs, job):
    run_baseline(jobs, job)
    theirs = (jobs / "plain.png").stat().st_size
    for compress, limit in [("fast", 1.6 * theirs + 1000), ("small", 1.02 * theirs)]:
        jobs.succeed(f"{job}.lilac", "--compress", compress, "-o", f"{compress}.png")
        assert (jobs / f"{compress}.png").stat().st_size <= limit
    assert (read_png(jobs / "fast.png") == read_png(jobs / "small.png")).all()


@pytest.mark.parametrize("job", JOBS)
def test_threads_change_no_byte(jobs, job):
    pictures = {jobs.succeed(f"{job}.lilac", "-o-", "--threads", count, encoding=None).stdout
                for count in [1, 2, 7]}
    assert len(pictures) == 1


def test_a_preview_is_every_nth_pixel(jobs):
    jobs.succeed("relight.lilac", "-o", "full.png")
    jobs.succeed("relight.lilac", "-o", "preview.png", "--preview", 7)
    assert (read_png(jobs / "preview.png") == read_png(jobs / "full.png")[::7, ::7]).all()


@pytest.mark.parametrize("script", sorted(ROOT.glob("examples/*/*.lilac")), ids=lambda s: s.name)
def test_examples_compile_and_render_without_a_warning(work, script):
    assert work.succeed(script, "-o", "out.png", "--preview", 2, "--engine", "vector").stderr == ""
    assert read_png(work / "out.png")[..., :3].std() > 10
