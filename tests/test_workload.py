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


@pytest.mark.parametrize("job", JOBS)
def test_agrees_with_the_baseline(jobs, job):
    arguments = workload.baseline_arguments(job, *SIZE, "plain.png")
    subprocess.run([LILAC.parent / "bench" / "plain", *arguments], cwd=jobs.path, check=True)
    jobs.succeed(f"{job}.lilac")
    assert abs(read_png(jobs / f"{job}.png") - read_png(jobs / "plain.png")).max() <= 1


@pytest.mark.parametrize("job", ["relight", "dither"])
def test_threads_change_no_byte(jobs, job):
    pictures = {jobs.succeed(f"{job}.lilac", "-o-", "--threads", count, encoding=None).stdout
                for count in [1, 2, 7]}
    assert len(pictures) == 1


def test_a_preview_is_every_nth_pixel(jobs):
    jobs.succeed("relight.lilac", "-o", "full.png")
    jobs.succeed("relight.lilac", "-o", "preview.png", "--preview", 7)
    assert (read_png(jobs / "preview.png") == read_png(jobs / "full.png")[::7, ::7]).all()


@pytest.mark.parametrize("script", sorted(ROOT.glob("examples/*/*.lilac")), ids=lambda s: s.name)
def test_examples_render_without_a_warning(work, script):
    assert work.succeed(script, "-o", "out.png", "--preview", 4).stderr == ""
    assert read_png(work / "out.png")[..., :3].std() > 10
