"""Writes OpenRaster and Krita files, from the specification and with Python's own ZIP library."""
import io
import struct
import zipfile
import zlib
from xml.sax.saxutils import quoteattr

import numpy as np


def chunk(kind, data):
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def png_of_rows(width, height, rows=b"", depth=8, extra=b""):
    return (b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", struct.pack(">IIBBBBB", width, height, depth, 6, 0, 0, 0)) + extra +
            chunk(b"IDAT", zlib.compress(rows)) + chunk(b"IEND", b""))


def png_of(pixels, depth=8, extra=b""):
    pixels = np.asarray(pixels).astype(">u2" if depth == 16 else "u1")
    return png_of_rows(pixels.shape[1], len(pixels), b"".join(b"\0" + row.tobytes() for row in pixels), depth, extra)


def zipped(entries, method=zipfile.ZIP_STORED):
    """An entry of None is left out."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, data in entries.items():
            if data is not None:
                archive.writestr(zipfile.ZipInfo(name), data, method, 1)
    return file.getvalue()


def with_listed_field(archive, name, offset, layout, value):
    """Changes a field of an entry in the archive's central directory."""
    changed = bytearray(archive)
    struct.pack_into(layout, changed, archive.rindex(name.encode()) - 46 + offset, value)
    return bytes(changed)


class Node:
    """An element of stack.xml. An underscore in an attribute's name stands for a hyphen."""

    def __init__(self, tag, children=(), pixels=None, depth=8, **attributes):
        self.tag, self.children, self.pixels, self.depth, self.attributes = tag, children, pixels, depth, attributes

    def xml(self, entries):
        attributes = dict(self.attributes)
        if self.pixels is not None:
            name = attributes.setdefault("src", f"data/{len(entries)}.png")
            entries[name] = self.pixels if isinstance(self.pixels, bytes) else png_of(self.pixels, self.depth)
        said = "".join(f" {key.replace('_', '-')}={quoteattr(str(value))}" for key, value in attributes.items())
        return f"<{self.tag}{said}>\n{''.join(child.xml(entries) for child in self.children)}</{self.tag}>"


def layer(pixels=None, **attributes):
    """The pixels are an array, or the bytes of a file."""
    return Node("layer", pixels=pixels, **attributes)


def stack(*children, **attributes):
    """From the top down, as in the file."""
    return Node("stack", children, **attributes)


def ora_entries(width, height, *children, merged=None, root={}, **attributes):
    entries = {"mimetype": "image/openraster"}
    entries["stack.xml"] = Node("image", [stack(*children, **root)], w=width, h=height, **attributes).xml(entries)
    entries["mergedimage.png"] = merged if merged is None or isinstance(merged, bytes) else png_of(merged)
    return entries


def ora(*arguments, **options):
    return zipped(ora_entries(*arguments, **options))


def kra_entries(width, height, merged, resolution='x-res="300" y-res="150"'):
    document = f"""<?xml version="1.0" encoding="UTF-8"?>
        <!DOCTYPE DOC PUBLIC '-//KDE//DTD krita 2.0//EN' 'krita-2.0.dtd'>
        <DOC><IMAGE width="{width}" height="{height}" {resolution}><layers/></IMAGE></DOC>"""
    return {"mimetype": "application/x-krita", "maindoc.xml": document, "mergedimage.png": merged}
