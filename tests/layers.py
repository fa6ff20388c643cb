"""The layers that Lilac reads from a file, through tests/dump_layers.c."""
import json
import subprocess
import tempfile
from pathlib import Path
from types import SimpleNamespace

import numpy as np

from harness import ENVIRONMENT, LILAC


def read_layers(path, frame=1):
    """From the bottom up. Each has the fields that dump_layers prints, and `pixels`; a mask has `values`."""
    with tempfile.TemporaryDirectory() as folder:
        result = subprocess.run([LILAC.parent / "tests/dump_layers", path, folder, str(frame)], env=ENVIRONMENT,
                                capture_output=True, text=True)
        assert result.returncode == 0, result.stderr

        def array(name, place, kind, *depth):
            data = (Path(folder) / name).read_bytes() if place[2] else b""
            return np.frombuffer(data, kind).reshape(place[3], place[2], *depth).astype(int)

        layers = json.loads(result.stdout, object_hook=lambda fields: SimpleNamespace(**fields))
        for i, layer in enumerate(layers):
            layer.pixels = array(f"{i}.rgba", layer.place, np.uint16 if layer.depth == 16 else np.uint8, 4)
            if layer.mask:
                layer.mask.values = array(f"{i}.mask", layer.mask.place, np.uint8)
        return layers


def on_canvas(layer, width, height):
    canvas = np.zeros((height, width, 4), int)
    left, top, across, down = layer.place
    canvas[top:top + down, left:left + across] = layer.pixels
    return canvas


def difference(ours, theirs, largest=255):
    """The largest, in codes, with colours weighed by their alpha, since what is transparent has none."""
    def weighed(pixels):
        pixels = np.asarray(pixels, float)
        return np.dstack([pixels[..., :3] * pixels[..., 3:] / largest, pixels[..., 3]])
    assert np.shape(ours) == np.shape(theirs)
    return np.abs(weighed(ours) - weighed(theirs)).max()
