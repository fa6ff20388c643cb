"""What the tests of JPEG, WebP and APNG share: writers of Exif, profiles and APNG, and ways to look at a result."""
import io
import itertools
import struct
import subprocess
import zlib

import numpy as np
import png
from PIL import Image, ImageCms

from harness import ENVIRONMENT, IS_SANITIZED, LILAC, read_png
from test_images import chunk
from test_limits import cap

# What each orientation of Exif asks of the stored rows and columns.
TURNS = {1: lambda a: a, 2: np.fliplr, 3: lambda a: np.rot90(a, 2), 4: np.flipud, 5: lambda a: a.swapaxes(0, 1),
         6: lambda a: np.rot90(a, -1), 7: lambda a: np.rot90(a, 2).swapaxes(0, 1), 8: np.rot90}
# A sanitizer needs more address space than the cap.
CAPPED = {} if IS_SANITIZED else {"preexec_fn": cap}


def noise(width, height, channels=4, top=256, seed=0):
    return np.random.default_rng(seed).integers(0, top, (height, width, channels))


def encoded(pixels, kind, mode=None, **options):
    out = io.BytesIO()
    Image.fromarray(np.array(pixels, np.uint8), mode).save(out, kind, **options)
    return out.getvalue()


def decoded(data, mode="RGBA"):
    return np.asarray(Image.open(io.BytesIO(data)).convert(mode)).astype(int)


def exif(orientation=1, resolution=None, unit=2, order="<"):
    entries = [struct.pack(order + "HHIHH", 274, 3, 1, orientation, 0)]
    values = b""
    if resolution:
        entries += [struct.pack(order + "HHII", 282 + i, 5, 1, 62 + 8 * i) for i in range(2)]
        entries += [struct.pack(order + "HHIHH", 296, 3, 1, unit, 0)]
        values = b"".join(struct.pack(order + "II", 10 * number, 10) for number in resolution)
    head = (b"II" if order == "<" else b"MM") + struct.pack(order + "HIH", 42, 8, len(entries))
    return head + b"".join(entries) + bytes(4) + values


def rgb_profile(padding=0):
    """sRGB with a steeper curve, and bytes to spare at its end."""
    data = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    data = data[:24] + struct.pack(">6H", 2000, 1, 1, 0, 0, 0) + data[36:]  # its date, so that every call agrees
    at = data.index(b"para") + 12
    spare = np.random.default_rng(0).bytes(padding)
    return struct.pack(">I", len(data) + padding) + data[4:at] + struct.pack(">I", 3 << 16) + data[at + 4:] + spare


def profile_of_one_tag(spaces, name, tag):
    head = struct.pack(">I4xI12s12x4s28x3I48x", 144 + len(tag), 0x02100000, spaces, b"acsp", 63190, 65536, 54061)
    return head + struct.pack(">I4sII", 1, name, 144, len(tag)) + tag


def linear_grey_profile():
    return profile_of_one_tag(b"mntrGRAYXYZ ", b"kTRC", b"curv" + bytes(8))


def cmyk_profile():
    """A table of Lab colours for the 16 mixtures of full inks."""
    corners = [(max(255 - 70 * c - 90 * m - 20 * y - 255 * k, 0), 128 + (40 * m - 25 * c) * (1 - k),
                128 + (50 * y - 30 * c) * (1 - k)) for c, m, y, k in itertools.product((0, 1), repeat=4)]
    matrix = struct.pack(">9I", *(65536 * np.eye(3, dtype=int)).flat)
    table = bytes(range(256)) * 4 + bytes(sum(corners, ())) + bytes(range(256)) * 3
    return profile_of_one_tag(b"scnrCMYKLab ", b"A2B0", b"mft1" + bytes(4) + bytes([4, 3, 2, 0]) + matrix + table)


def chunks_of(data):
    return list(png.Reader(bytes=data).chunks())


def png_of(chunks):
    return b"\x89PNG\r\n\x1a\n" + b"".join(chunk(*each) for each in chunks)


def still_chunks(samples, **kind):
    height, width, _ = samples.shape
    out = io.BytesIO()
    writer = png.Writer(width, height, **(kind or {"greyscale": False, "alpha": True}))
    writer.write(out, samples.reshape(height, -1).tolist())
    return chunks_of(out.getvalue())


def patch(samples, left=0, top=0, dispose=0, blend=0, delay=(1, 10)):
    return samples, left, top, dispose, blend, delay


def apng_chunks(patches, default=None, **kind):
    """The first patch is the default image, unless one is given. Each other has two fdAT chunks."""
    *head, pixels, end = still_chunks(patches[0][0] if default is None else default, **kind)
    chunks = [head[0], (b"acTL", struct.pack(">II", len(patches), 0)), *head[1:]]
    if default is not None:
        chunks.append(pixels)
    sequence = itertools.count()
    for index, (samples, left, top, dispose, blend, delay) in enumerate(patches):
        size = samples.shape[1::-1]
        chunks.append((b"fcTL", struct.pack(">5I2H2B", next(sequence), *size, left, top, *delay, dispose, blend)))
        if index == 0 and default is None:
            chunks.append(pixels)
            continue
        data = still_chunks(samples, **kind)[-2][1]
        chunks += [(b"fdAT", struct.pack(">I", next(sequence)) + part) for part in (data[:5], data[5:])]
    return chunks + [end]


def played(patches, width, height, opaque=255):
    """Each frame of RGBA patches, by the formulas of the PNG specification."""
    canvas = np.zeros((height, width, 4))
    for samples, left, top, dispose, blend, _ in patches:
        area = canvas[top:top + samples.shape[0], left:left + samples.shape[1]]
        before = area.copy()
        area[:] = samples
        if blend:
            above = samples[..., 3:] / opaque
            beneath = before[..., 3:] / opaque * (1 - above)
            mixed = (above * samples[..., :3] + beneath * before[..., :3]) / np.maximum(above + beneath, 1e-30)
            area[:] = np.where(above > 0, np.round(np.dstack([mixed, (above + beneath) * opaque])), before)
        yield canvas.copy()
        area[:] = [area, 0 * area, before][dispose]


def convert(work, data, *flags):
    """The picture, and what was said."""
    work.write("f", data)
    said = work.succeed("convert", "f", "o.png", *flags).stderr
    return read_png(work / "o.png"), said


def written_resolution(work):
    data = dict(chunks_of((work / "o.png").read_bytes())).get(b"pHYs")
    return data and struct.unpack(">IIB", data)


def written_profile(work):
    data = dict(chunks_of((work / "o.png").read_bytes())).get(b"iCCP")
    return data and zlib.decompress(data[data.index(0) + 2:])


def refusal(work, data):
    work.write("f", data)
    return work.run("check", "f", **CAPPED)


def lengths_that_read(work, data, shortest):
    """Cuts a file at every length. Each that is refused must be called cut short."""
    lengths = range(shortest, len(data))
    for length in lengths:
        work.write(f"cut{length}", data[:length])
    result = work.run("check", *(f"cut{length}" for length in lengths))
    assert result.returncode == 1
    errors = dict(line.split(": error: ") for line in result.stderr.splitlines() if ": error: " in line)
    assert [text for text in errors.values() if "cut short" not in text] == []
    return [length for length in lengths if f"cut{length}" not in errors]


def starve(work, data, *flags):
    work.write("f", data)
    # Only with a whole stack can LeakSanitizer tell a loaded library's thread-local storage from a leak.
    environment = {**ENVIRONMENT, "ASAN_OPTIONS": ENVIRONMENT["ASAN_OPTIONS"] + ":fast_unwind_on_malloc=0"}
    result = subprocess.run([LILAC.parent / "tests/starve", "7" if IS_SANITIZED else "1", "o.png", "convert", "f",
                             "o.png", *flags], cwd=work.path, env=environment, stdout=subprocess.PIPE, text=True)
    assert result.returncode == 0, result.stdout + (work / "said").read_text()
