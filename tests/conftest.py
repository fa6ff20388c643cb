import math
import sys

import pytest

from harness import ROOT, Folder

sys.path.append(str(ROOT / "bench"))


@pytest.fixture
def work(tmp_path):
    return Folder(tmp_path)


def pytest_addoption(parser):
    parser.addoption("--most-cases", type=int, metavar="N", help="run at most N cases of each test, evenly spread")


def pytest_collection_modifyitems(config, items):
    most = config.getoption("--most-cases")
    if not most:
        return
    cases = {}
    for item in items:
        cases.setdefault((item.module, item.originalname), []).append(item)
    items[:] = [item for each in cases.values() for item in each[::math.ceil(len(each) / most)]]
