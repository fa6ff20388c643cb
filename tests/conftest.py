import sys

import pytest

from harness import ROOT, Folder

sys.path.append(str(ROOT / "bench"))


@pytest.fixture
def work(tmp_path):
    return Folder(tmp_path)
