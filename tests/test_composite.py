"""The compositor and its blend modes, through OpenRaster files that have no merged picture.

The reference follows the W3C's Compositing and Blending Level 1, in doubles, with premultiplied colours."""
import numpy as np
import pytest

from harness import read_png
from layers import difference
from openraster_files import layer, ora, stack

WIDTH, HEIGHT = 16, 12


def ratio(top, bottom):
    return np.divide(top, bottom, out=np.zeros(np.broadcast(top, bottom).shape), where=bottom != 0)


def lum(c):
    return c @ np.array([[0.3], [0.59], [0.11]])


def sat(c):
    return np.ptp(c, axis=-1, keepdims=True)


def set_lum(c, wanted):
    c = c + wanted - lum(c)
    low, high = c.min(-1, keepdims=True), c.max(-1, keepdims=True)
    c = np.where(low < 0, wanted + ratio((c - wanted) * wanted, wanted - low), c)
    return np.where(high > 1, wanted + ratio((c - wanted) * (1 - wanted), high - wanted), c)


def set_sat(c, wanted):
    return ratio((c - c.min(-1, keepdims=True)) * wanted, sat(c))


def hard_light(b, s):
    return np.where(s <= 0.5, b * 2 * s, 1 - (1 - b) * (2 - 2 * s))


def dodge(b, s):
    return np.where(b == 0, 0, np.where(s == 1, 1, np.minimum(1, ratio(b, 1 - s))))


def burn(b, s):
    return np.where(b == 1, 1, np.where(s == 0, 0, 1 - np.minimum(1, ratio(1 - b, s))))


def soft_light(b, s):
    d = np.where(b <= 0.25, ((16 * b - 12) * b + 4) * b, np.sqrt(b))
    return np.where(s <= 0.5, b - (1 - 2 * s) * b * (1 - b), b + (2 * s - 1) * (d - b))


# B(backdrop, source). Those of Krita are the usual definitions of painting programs.
MIXES = {
    "svg:src-over": lambda b, s: s,
    "svg:multiply": lambda b, s: b * s,
    "svg:screen": lambda b, s: 1 - (1 - b) * (1 - s),
    "svg:overlay": lambda b, s: hard_light(s, b),
    "svg:darken": np.minimum,
    "svg:lighten": np.maximum,
    "svg:color-dodge": dodge,
    "svg:color-burn": burn,
    "svg:hard-light": hard_light,
    "svg:soft-light": soft_light,
    "svg:difference": lambda b, s: abs(b - s),
    "svg:hue": lambda b, s: set_lum(set_sat(s, sat(b)), lum(b)),
    "svg:saturation": lambda b, s: set_lum(set_sat(b, sat(s)), lum(b)),
    "svg:color": lambda b, s: set_lum(s, lum(b)),
    "svg:luminosity": lambda b, s: set_lum(b, lum(s)),
    "krita:exclusion": lambda b, s: b + s - 2 * b * s,
    "krita:linear_dodge": lambda b, s: np.minimum(b + s, 1),
    "krita:subtract": lambda b, s: np.maximum(b - s, 0),
    "krita:divide": lambda b, s: np.where(s == 0, b > 0, np.minimum(ratio(b, s), 1)),
    "krita:linear_burn": lambda b, s: np.maximum(b + s - 1, 0),
    "krita:vivid_light": lambda b, s: np.where(s <= 0.5, burn(b, 2 * s), dodge(b, 2 * s - 1)),
    "krita:linear light": lambda b, s: np.clip(b + 2 * s - 1, 0, 1),
    "krita:pin_light": lambda b, s: np.where(s <= 0.5, np.minimum(b, 2 * s), np.maximum(b, 2 * s - 1)),
    "krita:hard_mix_photoshop": lambda b, s: b + s > 1 - 1e-9,
    "krita:darker color": lambda b, s: np.where(lum(s) < lum(b), s, b),
    "krita:lighter color": lambda b, s: np.where(lum(s) > lum(b), s, b),
}

# Porter and Duff's Fa and Fb, from the alphas of the backdrop and the source.
FRACTIONS = {
    "svg:plus": lambda b, s: (1, 1),
    "svg:src-atop": lambda b, s: (b, 1 - s),
    "svg:dst-in": lambda b, s: (0, s),
    "svg:dst-out": lambda b, s: (0, 1 - s),
    "svg:dst-atop": lambda b, s: (1 - b, s),
}
MODES = [*MIXES, *FRACTIONS]

# These jump, so in a deep stack the last bit of what is beneath can change a whole pixel.
ABRUPT = ["hue", "saturation", "color-dodge", "color-burn", "divide", "vivid_light", "hard_mix_photoshop",
          "darker color", "lighter color"]
STEADY_MODES = [mode for mode in MODES if mode.split(":")[1] not in ABRUPT]


def straight(premultiplied):
    return np.clip(ratio(premultiplied[..., :3], premultiplied[..., 3:]), 0, 1).round(12), premultiplied[..., 3:]


def composited(backdrop, source, mode, keeps_alpha):
    (cb, ab), (cs, a) = straight(backdrop), straight(source)
    if mode in MIXES and keeps_alpha:
        return np.dstack([ab * ((1 - a) * cb + a * MIXES[mode](cb, cs)), ab])
    if mode in MIXES:
        cs = (1 - ab) * cs + ab * MIXES[mode](cb, cs)
    fa, fb = FRACTIONS[mode](ab, a) if mode in FRACTIONS else (1, 1 - a)
    return np.minimum(np.dstack([a * fa * cs + ab * fb * cb, a * fa + ab * fb]), 1)


def placed(node):
    margin = 2 * WIDTH
    canvas = np.zeros((HEIGHT + 2 * margin, WIDTH + 2 * margin, 4))
    pixels = node.pixels / (2 ** node.depth - 1)
    pixels[..., :3] *= pixels[..., 3:]
    x, y = (margin + node.attributes.get(axis, 0) for axis in "xy")
    canvas[y:y + pixels.shape[0], x:x + pixels.shape[1]] = pixels
    return canvas[margin:-margin, margin:-margin]


def reference(nodes, backdrop=np.zeros((HEIGHT, WIDTH, 4))):
    for node in reversed(nodes):
        said = node.attributes.get
        mode, opacity = said("composite_op", "svg:src-over"), said("opacity", 1)
        if said("visibility") == "hidden":
            continue
        if said("isolation") == "auto" and mode == "svg:src-over":
            backdrop = backdrop + opacity * (reference(node.children, backdrop) - backdrop)
        else:
            source = reference(node.children) if node.tag == "stack" else placed(node)
            backdrop = composited(backdrop, source * opacity, mode, said("alpha_preserve"))
    return backdrop


def noise(random, depth, width=WIDTH, height=HEIGHT):
    """The ends of the range, where formulas have their special cases, are common."""
    largest = 2 ** depth - 1
    return np.clip(random.integers(-largest // 6, largest * 7 // 6, (height, width, 4)), 0, largest)


def assert_as_reference(work, nodes, depth):
    work.write("a.ora", ora(WIDTH, HEIGHT, *nodes))
    assert "warning" not in work.succeed("convert", "a.ora", "a.png").stderr
    assert (work / "a.png").read_bytes()[24] == depth
    largest = 2 ** depth - 1
    expected = np.dstack(straight(reference(nodes))) * largest
    # Half a code from rounding the colour, half from the alpha, and a little from floats.
    assert difference(read_png(work / "a.png"), expected, largest) <= (1 if depth == 8 else 1.5)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("depth, opacity", [(8, 1), (16, 0.7)])
def test_each_mode(work, mode, depth, opacity):
    random = np.random.default_rng(MODES.index(mode))
    above = layer(noise(random, depth), depth=depth, composite_op=mode, opacity=opacity, x=1)
    assert_as_reference(work, [above, layer(noise(random, depth), depth=depth)], depth)


def test_hard_mix_of_complements_is_white(work):
    ramp = np.dstack([np.arange(256)[None]] * 3 + [np.full((1, 256), 255)])
    work.write("a.ora", ora(256, 1, layer(ramp[:, ::-1], composite_op="krita:hard_mix_photoshop"), layer(ramp)))
    work.succeed("convert", "a.ora", "a.png")
    assert (read_png(work / "a.png") == 255).all()


def random_node(random, depth, levels):
    attributes = {"composite_op": random.choice(STEADY_MODES) if random.random() < 0.6 else "svg:src-over",
                  "opacity": random.choice([1, 1, random.random()]),
                  "visibility": "hidden" if random.random() < 0.1 else "visible"}
    if levels and random.random() < 0.45:
        children = [random_node(random, depth, levels - 1) for _ in range(random.integers(0, 5))]
        return stack(*children, isolation=random.choice(["auto", "auto", "isolate"]), **attributes)
    width, height = random.integers(4, 20, 2)
    x, y = random.integers(-6, 12, 2)
    return layer(noise(random, depth, width, height), depth=depth, x=x, y=y, **attributes)


@pytest.mark.parametrize("seed", range(24))
def test_random_stacks(work, seed):
    random = np.random.default_rng(seed)
    depth = 16 if seed % 4 == 0 else 8
    nodes = [random_node(random, depth, 3) for _ in range(5)]
    assert_as_reference(work, [*nodes, layer(noise(random, depth), depth=depth)], depth)


@pytest.mark.parametrize("seed", range(6))
def test_clipped_layers_keep_the_alpha_of_their_base(work, seed):
    random = np.random.default_rng(seed)
    mixes = [mode for mode in STEADY_MODES if mode in MIXES]

    def paint(**attributes):
        return layer(noise(random, 8), x=random.integers(-3, 4), opacity=random.uniform(0.5, 1), **attributes)

    def clipped():
        return {"composite_op": random.choice(mixes), "alpha_preserve": "true"}

    base = stack(paint(), paint(), isolation="auto") if seed % 2 else paint(composite_op="svg:multiply")
    group = stack(paint(), paint(**clipped()), stack(paint(), paint(), **clipped()), paint(**clipped()), base)
    assert_as_reference(work, [group, paint()], 8)


def test_layers_of_both_depths_merge_at_16_bits(work):
    random = np.random.default_rng(0)
    assert_as_reference(work, [layer(noise(random, 8)), layer(noise(random, 16), depth=16)], 16)
