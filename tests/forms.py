"""Draws flat and layered art from discs and boxes, and reads back the form that is made of it."""
import json
from functools import cached_property

import numpy as np
from PIL import Image

from art import degrees_between, painted, sphere, unit
from openraster_files import layer, ora

SIZE = (128, 96)
Y, X = np.mgrid[:SIZE[1], :SIZE[0]]
RED, GREEN, BLUE, INK = (220, 70, 60), (90, 190, 80), (80, 120, 230), (15, 15, 20)
UP = np.array([0, 0, 1])
GREY_AND_ALPHA = 4  # a colour type of PNG


def away(circle):
    """How far each pixel's centre is outside a circle (x, y, radius). Pixel centres are at whole numbers."""
    return np.hypot(X - circle[0], Y - circle[1]) - circle[2]


def within(distance):
    return np.clip(0.5 - distance, 0, 1)


def box(left, top, right, bottom):
    return 1.0 * ((X >= left) & (X < right) & (Y >= top) & (Y < bottom))


def ball(circle, colour=RED, ink=0):
    pixels = painted(within(away(circle)), colour)
    if ink:
        share = within(away(circle) + ink)[..., None]
        pixels[..., :3] = np.round(share * colour + (1 - share) * INK)
    return pixels


def merged(*layers):
    """From the bottom up."""
    images = [Image.fromarray(np.uint8(pixels)) for pixels in layers]
    for image in images[1:]:
        images[0] = Image.alpha_composite(images[0], image)
    return np.array(images[0])


def write_art(work, kind, layers):
    """`layers` maps names to pixels, from the bottom up. The kind is "ora", or "png" for their merged picture."""
    picture = merged(*layers.values())
    if kind == "png":
        work.image("a.png", picture)
    else:
        nodes = [layer(pixels, name=name) for name, pixels in reversed(layers.items())]
        work.write("a.ora", ora(*picture.shape[1::-1], *nodes, merged=picture))
    return "a." + kind


def write_form(work, art, **keys):
    work.write("f.lform", json.dumps({"lilac-form": 1, "art": art, **keys}, indent=1))
    return "f.lform"


def read_deep(path):
    """The channels of a 16-bit PNG, far faster than read_png. Pillow keeps 8 bits, so it is told which to unpack."""
    def unpacked(layout):
        with Image.open(path) as image:
            image.tile = [(*image.tile[0][:3], layout)]
            return np.asarray(image).astype(int)

    if path.read_bytes()[25] == GREY_AND_ALPHA:
        stored = unpacked("RGBA")
        return 256 * stored[..., ::2] + stored[..., 1::2]
    with Image.open(path) as image:
        return 256 * unpacked(image.mode + ";16B") + unpacked(image.mode + ";16L")


class Maps:
    """What `lilac maps` makes. Heights are in pixels."""

    def __init__(self, work, art, *flags):
        self.folder = work / f"maps{len(work.names())}"
        self.said = work.succeed("maps", art, "--maps", "normal,height", "--depth", 16, *flags,
                                 "-o", f"{self.folder.name}/").stderr
        self.height_file, self.normal_file = sorted(self.folder.iterdir())
        self.bytes = self.normal_file.read_bytes() + self.height_file.read_bytes()

    @cached_property
    def normals(self):
        return unit(2 * read_deep(self.normal_file)[..., :3] / 65535 - 1)

    @cached_property
    def heights(self):
        with Image.open(self.height_file) as image:
            return read_deep(self.height_file)[..., 0] / 65535 * float(image.info["lilac-height"])

    def off(self, normals, where):
        """In degrees, at each of those pixels."""
        return degrees_between(self.normals, normals)[where]


def parts(work, art):
    """The name, the number and the material at each pixel, as text; "nil" where there is no part."""
    lines = work.log("""local row = {}
      function render()
        local name, number, material = lilac_part 'form'
        row[#row + 1] = ('%s,%s,%s'):format(name, number, material)
        if #row == 8 then print(table.concat(row, ',')) row = {} end
        return 0
      end""", f'"form" "{art}" form', SIZE, ["--engine", "lua"])
    return np.array(",".join(lines).split(",")).reshape(*X.shape, 3).transpose(2, 0, 1)


def spheres(circles):
    """The normals of spheres from the back to the front, and the pixels that are clear of their outlines."""
    normals, clear = np.zeros((*X.shape, 3)) + UP, np.zeros(X.shape, bool)
    for circle in circles:
        own, inner = sphere(SIZE, circle[:2], circle[2])
        normals[away(circle) < 0] = own[away(circle) < 0]
        clear = inner | clear & (away(circle) > 1)
    return normals, clear


def slopes(normals):
    """Of the height, to the right and downward."""
    return np.dstack([-normals[..., 0], normals[..., 1]]) / np.maximum(normals[..., 2:], 1e-3)


def normals_of(heights):
    down, right = np.gradient(heights)
    return np.dstack([-right, down, np.ones_like(down)]) / np.sqrt(1 + down ** 2 + right ** 2)[..., None]


def steps_around(heights, circle, where):
    """How much higher it is 1.5 pixels inside the circle than as far outside, wherever the outside is `where`."""
    angles = np.radians(np.arange(0, 360, 5))

    def ring(radius):
        return (np.round(circle[1] + radius * np.sin(angles)).astype(int),
                np.round(circle[0] + radius * np.cos(angles)).astype(int))

    inner, outer = ring(circle[2] - 1.5), ring(circle[2] + 1.5)
    return (heights[inner] - heights[outer])[where[outer]]
