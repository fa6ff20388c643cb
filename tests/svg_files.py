"""Small SVG drawings for the tests."""
import base64
import io

from PIL import Image

NAMESPACES = ('xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
              'xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" xmlns:serif="http://www.serif.com/"')


def svg(body="", root='width="40" height="40"'):
    return f"<svg {NAMESPACES} {root}>\n{body}\n</svg>\n"


def rect(x=0, y=0, width=10, height=10, more='fill="red"'):
    return f'<rect x="{x}" y="{y}" width="{width}" height="{height}" {more}/>'


def picture(colour, kind="PNG"):
    file = io.BytesIO()
    Image.new("RGB", (8, 8), colour).save(file, kind)
    return file.getvalue()


def data_url(content, kind="image/png"):
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


def image(address, x=0):
    return f'<image x="{x}" width="8" height="8" xlink:href="{address}"/>'


def nested(levels, body):
    return "<g>" * levels + body + "</g>" * levels


def illustrator(body):
    """As Illustrator saves it with its own data."""
    return f"""<?xml version="1.0" encoding="iso-8859-1"?>
<!-- Generator: Adobe Illustrator -->
<!DOCTYPE svg PUBLIC "-//W3C//DTD SVG 1.1//EN" "svg11.dtd" [
  <!ENTITY ns_svg "http://www.w3.org/2000/svg">
  <!ENTITY ns_ai "http://ns.adobe.com/AdobeIllustrator/10.0/">
  <!ENTITY st0 "fill:#FF0000;">
]>
<svg xmlns="&ns_svg;" xmlns:i="&ns_ai;" x="0px" y="0px" viewBox="0 0 40 40" xml:space="preserve">
<switch>
  <foreignObject requiredExtensions="&ns_ai;" width="1" height="1"><i:pgfRef/></foreignObject>
  <g i:extraneous="self">{body}</g>
</switch>
<i:pgf id="adobe_illustrator_pgf"><![CDATA[eJzs]]></i:pgf>
</svg>"""
