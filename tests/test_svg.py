"""SVG: how it is told, its size, its picture, its layers, and that it loads nothing from outside."""
import gzip
import resource
import socket
import subprocess

import numpy as np
import pytest
from PIL import Image

from harness import ENVIRONMENT, IS_SANITIZED, LILAC, assert_error, data_files, needs_data, read_png
from layers import difference, on_canvas, read_layers
from svg_files import data_url, illustrator, image, nested, picture, rect, svg
from test_limits import cap

RED, BLUE = [255, 0, 0, 255], [0, 0, 255, 255]
PLAIN = svg(rect(more='id="é" fill="red"'))
DECLARED = '<?xml version="1.0" encoding="%s"?>\n' + PLAIN


def convert(work, content, *options):
    work.write("art", content)
    result = work.succeed("convert", "art", "o.png", *options)
    return read_png(work / "o.png"), result.stderr


def layers_of(work, content):
    return read_layers(work.write("art", content))


def composite(layers, width, height):
    """By the W3C's formulas for the normal and multiply modes, with straight alpha as the result."""
    def lay(beneath, at, nesting):
        while at < len(layers) and layers[at].nesting == nesting:
            layer = layers[at]
            passes = layer.blend.startswith("pass")
            if layer.group:
                above, at = lay(beneath if passes else np.zeros_like(beneath), at + 1, nesting + 1)
            else:
                above, at = on_canvas(layer, width, height) / 255, at + 1
                above[..., :3] *= above[..., 3:]
            above = above * layer.opacity
            if layer.hidden:
                continue
            if passes:
                beneath = above
            elif layer.blend == "multiply":
                beneath = above * (1 - beneath[..., 3:]) + beneath * (1 - above[..., 3:]) + above * beneath
            else:
                beneath = above + beneath * (1 - above[..., 3:])
        return beneath, at

    merged, _ = lay(np.zeros((height, width, 4)), 0, 0)
    merged[..., :3] /= np.maximum(merged[..., 3:], 1e-9)
    return merged * 255


FORMS = {
    "marked": b"\xef\xbb\xbf" + PLAIN.encode(),
    "utf-16": (DECLARED % "UTF-16").encode("utf-16"),
    "utf-16 unmarked": (DECLARED % "UTF-16").encode("utf-16-be"),
    "utf-16 in name only": DECLARED % "UTF-16",
    "code page": (DECLARED % "windows-1252").encode("cp1252"),
    "old line ends": ("\n " + DECLARED % "UTF-8").replace("\n", "\r"),
    "long licence": "<!--" + "Licence. " * 1000 + "-->" + PLAIN,
    "packed": gzip.compress(PLAIN.encode()),
    "packed in two": gzip.compress(PLAIN.encode()[:30]) + gzip.compress(PLAIN.encode()[30:]),
    "prefix": '<s:svg xmlns:s="http://www.w3.org/2000/svg" viewBox="0 0 40 40">'
              '<s:rect id="é" width="10" height="10" fill="red"/></s:svg>',
    "no namespace": '<svg viewBox="0,0,40,40"><rect id="é" width="10" height="10" fill="red"/></svg>',
    "illustrator": illustrator(rect(more='id="é" style="&st0;"')).encode("latin-1"),
}


@pytest.mark.parametrize("form", FORMS)
def test_it_is_told_by_content(work, form):
    layer = layers_of(work, FORMS[form])[-1]
    assert (layer.name, layer.place) == ("é", [0, 0, 10, 10]) and (layer.pixels == RED).all()


def test_text_that_mentions_svg_is_not_claimed(work):
    work.write("a", "-- <svg>\nlocal svg = '<svg/>'")
    work.write("b", "# <svg>\ndata: []")
    work.write("c", '{"note": "<svg>", "points": [], "tris": []}')
    work.write("d", "<!DOCTYPE html><html><svg/></html>")
    work.write("e", '<?xml version="1.0"?><svgfont></svgfont>')
    work.write("f", gzip.compress(b"svg"))
    result = work.run("check", *"abcdef")
    assert "SVG" not in result.stdout + result.stderr


@pytest.mark.parametrize("root, options, size, dpi", [
    ('width="1in" height="36pt"', (), (96, 48), 96),
    ('width="135.46667mm" height="1cm" viewBox="0 0 512 38"', (), (512, 38), 96),
    ('width="1in" height="1in"', ("--size", "300x400"), (300, 400), 300),
    ('viewBox="5 5 30 20"', (), (30, 20), None),
    ('width="100%" height="100%" viewBox="0 0 30 20"', (), (30, 20), None),
    ('height="40" viewBox="0 0 30 20"', (), (60, 40), None),
    ('style="width:60px;height:40px" viewBox="0 0 30 20"', (), (60, 40), None),
    ("", (), (13, 14), None),
])
def test_size_and_resolution(work, root, options, size, dpi):
    convert(work, svg(rect(3, 4), root), *options)
    made = Image.open(work / "o.png")
    assert made.size == size
    assert made.info.get("dpi") == (dpi and pytest.approx((dpi, dpi), abs=0.1))


@pytest.mark.parametrize("root, box", [
    ('width="20" height="20"', (20, 0, 40, 20)),
    ('viewBox="0 0 20 20" style="width:5px;height:5px"', (20, 0, 40, 20)),
    ('viewBox="0 0 20 20" preserveAspectRatio="xMaxYMid"', (40, 0, 60, 20)),
    ('viewBox="0 0 20 20" preserveAspectRatio="none"', (0, 0, 40, 20)),
    ('viewBox="0 0 20 20" preserveAspectRatio="xMinYMin slice"', (0, 0, 40, 40)),
])
def test_another_size_keeps_the_aspect_as_it_says(work, root, box):
    pixels, said = convert(work, svg(rect(), root), "--size", "80x40")
    expected = np.zeros((40, 80, 4))
    expected[box[1]:box[3], box[0]:box[2]] = RED
    assert (pixels == expected).all() and "warning" not in said


def test_alpha_is_straight_and_embedded_images_show(work):
    blue = picture("blue")
    body = rect(0, 20, more='fill="#ff8000" opacity=".4"') + image(data_url(blue)) + image(data_url(blue, "img/png"), 8)
    pixels, said = convert(work, svg(body + '<a href="page.html"/>'))
    assert pixels[25, 5] == pytest.approx([255, 128, 0, 102], abs=1)
    assert (pixels[:8, :16] == BLUE).all() and "warning" not in said


@pytest.mark.parametrize("way", ["relative", "absolute", "file", "http"])
def test_nothing_outside_is_loaded(work, way):
    work.write("a.png", picture("blue"))
    work.write("b.svg", svg(rect(more='id="r" fill="blue"') + '<pattern id="p" width="1" height="1">' +
                            rect(more='fill="blue"') + "</pattern>"))
    work.write("c.xml", rect(more='xmlns="http://www.w3.org/2000/svg" fill="blue"'))
    work.write("d.xml", rect(more='fill="blue"'))
    work.write("e.css", "rect { fill: blue }")
    work.write("f.css", "rect { fill: blue }")
    with socket.create_server(("127.0.0.1", 0)) as listener:
        at = {"relative": "", "absolute": f"{work.path}/", "file": f"file://{work.path}/",
              "http": f"http://127.0.0.1:{listener.getsockname()[1]}/"}[way]
        start = f"""<?xml-stylesheet type="text/css" href="{at}e.css"?>
          <!DOCTYPE svg SYSTEM "{at}g.dtd" [<!ENTITY outside SYSTEM "{at}d.xml">]>"""
        body = f"""<style>@import "{at}f.css";</style>{rect(20, 20)}{image(at + "a.png")}<use href="{at}b.svg#r"/>
          <include xmlns="http://www.w3.org/2001/XInclude" href="{at}c.xml"/>&outside;
          <circle r="9" style="fill:url({at}b.svg#p)"/>"""
        within = image(data_url((start + svg(body.replace("red", "none"))).encode(), "image/svg+xml"))
        pixels, said = convert(work, start + svg(body + within))
        layers = read_layers(work / "art")
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()

    assert pixels[..., 2].max() == 0 and list(pixels[25, 25]) == RED
    assert all(layer.pixels[..., 2].max() == 0 for layer in layers)
    for name in "a.png", "b.svg#r", "b.svg#p", "c.xml", "d.xml", "e.css", "f.css":
        assert f'"{at}{name}"' in said
    assert said.count("warning: ") == 1 and "g.dtd" not in said


def test_the_warning_is_short(work):
    linked = "".join(image(f"{i}&#x9b;.png") for i in range(20))
    _, said = convert(work, svg(image(data_url(b"", "image/webp")) + linked))
    assert '"data:image/webp", "0.png"' in said and '"6.png", and more' in said


def test_layers_have_names_order_and_their_hidden_parts(work):
    layers = layers_of(work, svg(f"""<defs>{rect(more='id="unused"')}<g id="pair">{rect()}{rect(10)}</g></defs>
      <g id="layer1" inkscape:label="Body" transform="translate(5 5)" opacity="50%" fill="blue">
        {rect(more='id="a" serif:id="Left arm"')}{rect(more='id="b" data-name="Über" style="mix-blend-mode:screen"')}
        <a><circle cx="5" cy="5" r="5"><title> Eye </title></circle></a>
      </g>
      <g><g/>{rect(more='fill="none"')}</g>{rect(35, 35)}
      <g id="Sketch" style="display:none">{rect(1, 2)}</g><use href="#pair" y="20" opacity=".25"/>"""))
    assert [(x.name, x.nesting, x.group, x.hidden, x.opacity, x.place) for x in layers] == [
        ("Body", 0, True, False, 0.5, [0, 0, 0, 0]),
        ("Left arm", 1, False, False, 1, [5, 5, 10, 10]),
        ("Über", 1, False, False, 1, [5, 5, 10, 10]),
        ("a 1", 1, True, False, 1, [0, 0, 0, 0]),
        ("Eye", 2, False, False, 1, [5, 5, 10, 10]),
        ("rect 4", 0, False, False, 1, [35, 35, 5, 5]),
        ("Sketch", 0, True, True, 1, [0, 0, 0, 0]),
        ("rect 5", 1, False, False, 1, [1, 2, 10, 10]),
        ("use 1", 0, False, False, 0.25, [0, 20, 20, 10])]
    assert (layers[1].pixels == BLUE).all() and (layers[2].pixels == BLUE).all() and layers[2].blend == "screen"


THREE = rect(4, 4, 30, 30) + rect(20, 20, 40, 30, 'fill="#0c8"') + '<circle cx="60" cy="60" r="22" fill="#36f"/>'
ROW = "".join(rect(9 * i, 0, 8, 8, f'id="r{i}" class="c{i % 3} all" data-k="x-{i}y"') for i in range(10))
DRAWINGS = {
    "clips": f"""<clipPath id="c"><use href="#o"/></clipPath><defs><circle id="o" cx="40" cy="40" r="30"/></defs>
      <g clip-path="url('#c')" transform="rotate(10)">{THREE}</g>""",
    "clip by bounds": f"""<clipPath id="c" clipPathUnits="objectBoundingBox"><circle cx=".5" cy=".5" r=".4"/></clipPath>
      <g clip-path="url(#c)" transform="translate(9 3) scale(.9)">{THREE}</g>""",
    "mask": f"""<mask id="m" maskContentUnits="objectBoundingBox">{rect(0, 0, .5, 1, 'fill="white"')}</mask>
      <g mask="url(#m)">{THREE}<path d="M5 70H50" stroke="red" stroke-width="6"/></g>""",
    "paints": """<g color="teal"><linearGradient id="a"><stop stop-color="currentColor"/><stop offset="1"/>
      </linearGradient></g><radialGradient id="b" href="#a"/><g id="a"/><pattern id="p" width="8" height="8"
      patternUnits="userSpaceOnUse"><rect width="4" height="8" fill="url(#a)"/></pattern>
      <g fill="url(#b)"><rect width="50%" height="50%"/></g><rect x="41" width="50" height="90" fill="url(#p)"/>""",
    "filters": f"""<filter id="f" filterUnits="userSpaceOnUse" x="0" y="0" width="96" height="96">
      <feGaussianBlur stdDeviation="2"/><feOffset dx="50" dy="45"/><feBlend in="SourceGraphic"/></filter>
      <g filter="url(#f)">{rect(5, 5)}{rect(10, 10)}</g>{rect(25, 25, more='filter="url(#f)"')}""",
    "strokes": """<marker id="m" overflow="visible"><circle r="9" fill="red"/></marker><g stroke="#000" fill="none">
      <path d="M30 30H50" stroke-width="3" marker-end="url(#m)"/><path d="M9 60 40 66 9 72" stroke-width="9"
      stroke-miterlimit="9"/><path d="M80 80h0" stroke-width="9" stroke-linecap="round"/></g>""",
    "blending": f"""{THREE}<g>{rect(0, 25, 90, 9, 'fill="#fa0" style="mix-blend-mode:multiply"')}</g>
      <g style="isolation:isolate">{rect(0, 40, 90, 9, 'fill="#fa0" style="mix-blend-mode:multiply"')}</g>
      {rect(0, 55, 90, 9, 'fill="#fa0" mix-blend-mode="multiply"')}<g opacity=".5">{THREE}</g>""",
    "viewports": f"""<symbol id="s" viewBox="0 0 90 90">{THREE}</symbol><use href="#s" width="45" height="45"/>
      <svg x="48" y="48" width="30" height="30" viewBox="0 0 60 60">{THREE}</svg>
      <switch>{rect(50, more='systemLanguage="tlh"')}{rect(70)}</switch><switch>{rect(0, 60)}{rect(0, 80)}</switch>
      <g visibility="hidden">{rect(20, 60)}{rect(20, 80, more='visibility="visible"')}</g>""",
    "images": f"""{image(data_url(picture("blue", "JPEG"), "image/jpeg"))}<use href="#i" y="30"/>
      <g id="i" transform="scale(2)">{image(data_url(picture("teal")), 30)}{rect(9)}</g>""",
    "cascade": f"""<style><![CDATA[ /* }} */ @media print {{ rect {{ fill: pink }} }} #r1 {{ fill: red }}
      .c1, .c2 {{ fill: blue }} rect {{ fill: gold; opacity: .5 }} .c2 {{ fill: teal !important; fill: bad }}
      #r2, #r\\33  {{ fill: red }} #r4 {{ display: none }} rect:hover, #r6 {{ fill: red }} ]]></style>
      {ROW}{rect(0, 20, more='class="c1" style="fill: /* ; */ lime" opacity="1"')}""",
    "selectors": f"""<style>:root > g .all {{ fill: gold }} #r0 + rect {{ fill: red }} #r7 ~ * {{ opacity: .5 }}
      g > :nth-child(3n + 1):not(#r3) {{ stroke: blue }} g rect:last-of-type {{ fill: teal }} [data-k$='2y'],
      [data-k^=x-5], [data-k*="6"] {{ fill-opacity: .3 }} :only-child[data-k|=x] {{ fill: red }}
      :nth-last-child(-n+2):empty {{ stroke: lime }}</style><g transform="translate(2 2)">{ROW}</g>""",
}


@pytest.mark.parametrize("name", DRAWINGS)
def test_the_layers_add_up_to_the_picture(work, name):
    pixels, _ = convert(work, svg(DRAWINGS[name], 'width="96" height="96"'))
    layers = read_layers(work / "art")
    assert len(layers) > 1 and pixels.any()
    # Where the edges of a clip and two shapes meet, their coverage adds up in another way.
    assert difference(composite(layers, 96, 96), pixels) <= (64 if "clip" in name else 3)
    assert np.abs(composite(layers, 96, 96)[..., 3] - pixels[..., 3]).mean() < 0.2


@pytest.mark.skipif(IS_SANITIZED, reason="LeakSanitizer cannot follow fontconfig's pointers")
def test_a_text_is_one_layer(work):
    text = '<text x="5" y="25" font-size="20" stroke="red">f&amp; <tspan fill="blue" dy="9">y</tspan></text>'
    pixels, _ = convert(work, svg(text, 'width="70" height="40"'))
    assert [difference(on_canvas(layer, 70, 40), pixels) for layer in read_layers(work / "art")] == [0]


@needs_data
@pytest.mark.parametrize("path", data_files("formats/svg/*.svg") + data_files("layered/*.svg"))
def test_real_files(work, path):
    assert work.succeed("check", path).stderr == ""
    # Merging in Python is slow, so that is done on a small copy.
    small = svg(path.read_text()[path.read_text().index("<svg"):], 'width="100" height="100" viewBox="0 0 400 400"')
    pixels, _ = convert(work, small)
    assert pixels.any() and difference(composite(read_layers(work / "art"), 100, 100), pixels) <= 4


def test_many_elements_cost_their_own_rectangles(work):
    count = 200 if IS_SANITIZED else 2000
    rules = "".join(f".s{i}{{fill:url(#g{i})}}" for i in range(count))
    paints = "".join(f'<linearGradient id="g{i}"><stop/></linearGradient>' for i in range(count))
    shapes = "".join(rect(i % 50 * 40, i // 50 * 40, 30, 30, f'class="s{i}"') for i in range(count))
    mask = f"""<mask id="m">{rect(0, 0, 2048, 2048, 'fill="white"')}</mask>"""
    work.write("art", svg(f'<style>{rules}</style>{paints}{mask}<g mask="url(#m)">{shapes}</g>',
                          'viewBox="0 0 2048 2048"'))
    before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
    assert f"{count} layers" in work.succeed("check", "art").stdout
    assert resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before < 10


@pytest.mark.parametrize("make, words", [
    (lambda: svg(nested(500, rect())), "each group at level 65 is read as one layer"),
    (lambda: svg(nested(1, "<path/>" * 10000) + rect()), "each group at level 1 is read as one layer"),
    (lambda: svg("<path/>" * 10001), "limit of 10000 layers"),
    (lambda: svg('<path d="M0 0H1024V1024" stroke="red" fill="none"/>' * 513, 'viewBox="0 0 1024 1024"'),
     "512 megapixels"),
    (lambda: svg(f'<g class="{"x" * (1 << 20)}">{rect() * 140}</g>'), "over 128 MiB"),
    (lambda: svg("<style>:lang(en) { fill: red }</style>" + rect()), "style sheets are too intricate"),
])
def test_past_a_budget_the_layers_are_fewer(work, make, words):
    work.write("art", make())
    said = work.succeed("check", "art").stderr
    assert "note: " in said and words in said


@pytest.mark.parametrize("content, place, words", [
    (svg("<g>\n</a>"), "art:3", ["SVG file is damaged", "line 3", "mismatched tag"]),
    (svg("<g>\n<a b=c/>").replace("\n", "\r\n").encode("utf-16"), "art:3", ["line 3"]),
    (svg("&nbsp;"), "art:2", ["undefined entity"]),
    (PLAIN[:-8], "art:2", ["SVG file is cut short in line 2"]),
    (PLAIN.encode("cp1252"), "art:2", ["not in UTF-8"]),
    (DECLARED % "ascii", "art", ["line 3 is not in its encoding, ascii"]),
    (DECLARED % "runes", "art", ["unknown encoding, runes"]),
    (gzip.compress(PLAIN.encode())[:-3], "art", ["cut short in its gzip packing"]),
    (gzip.compress(PLAIN.encode())[:-8] + bytes(8), "art", ["gzip packing is wrong"]),
    ("<!--" + " " * 5000 + "--><html/>", "art:1", ["root is not SVG's"]),
    (svg(rect(), 'width="0" height="9"'), "art", ["width of its svg element"]),
    (svg('<text font-size="1e9">a</text>'), "art", ["font size of 1e+09"]),
    (svg("", ""), "art", ["no size"]),
], ids=lambda value: value[0] if isinstance(value, list) else "")
def test_errors(work, content, place, words):
    work.write("art", content)
    assert_error(work.run("convert", "art", "o.png"), place, *words)
    assert work.names() == ["art"]


def laughs():
    entities = "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(9))
    return f'<!DOCTYPE svg [<!ENTITY e0 "{"ha" * 50}">{entities}]>' + svg("<text>&e9;</text>")


def chain(count, link):
    return svg("<defs>" + "".join(link.format(i, i + 1) for i in range(count)) + '</defs><use href="#u0"/>')


@pytest.mark.parametrize("make, words", [
    (lambda: svg("", 'width="32768" height="1"'), "32767 pixels a side"),
    (lambda: svg("", 'width="16385" height="16384"'), "256 megapixels"),
    (lambda: gzip.compress(b"<svg>") + gzip.compress(b" " * (1 << 20)) * 256, "256 MiB"),
    (lambda: svg("<g/>" * 1000000), "limit of 1000000"),
    (lambda: svg(nested(512, "")), "512 levels"),
    (lambda: chain(20000, '<use id="u{}" href="#u{}"/>'), "512 levels"),
    (laughs, "amplification"),
])
def test_just_past_a_limit(work, make, words):
    work.write("art", make())
    assert_error(work.run("check", "art", preexec_fn=None if IS_SANITIZED else cap), "art", words)


@pytest.mark.skipif(IS_SANITIZED, reason="librsvg takes long to give up")
def test_what_librsvg_refuses_is_an_error_unless_it_is_hidden(work):
    copies = "".join(f'<g id="u{i}">' + f'<use href="#u{i + 1}"/>' * 80 + "</g>" for i in range(3))
    body = f'<defs>{copies}<desc id="u3"/></defs>{rect()}<use href="#u0" display="%s"/>'
    work.write("shown", svg(body % "inline"))
    work.write("hidden", svg(body % "none"))
    assert_error(work.run("check", "shown"), "shown", "cannot be drawn", "500000")
    assert "cannot be drawn by itself" in work.succeed("check", "hidden").stderr


def test_a_file_cut_at_any_length_is_refused(work):
    whole = illustrator(rect()).encode()
    names = [work.write(f"{kind}{size}.svg", content[:size]).name
             for kind, content in (("a", whole), ("z", gzip.compress(whole))) for size in range(len(content))]
    result = subprocess.run([LILAC, "check", *names], cwd=work.path, env=ENVIRONMENT, capture_output=True,
                            errors="replace")
    assert result.returncode == 1 and result.stderr.count(": error: ") == len(names)
