"""Writes GIFs block by block, by the GIF89a specification, with no real compression."""
import struct

import numpy as np

KEEP, CLEAR, RESTORE = 1, 2, 3


def blocks(data):
    return b"".join(bytes([len(data[at:at + 255])]) + data[at:at + 255] for at in range(0, len(data), 255)) + b"\0"


def table(colours):
    """Its flags and its bytes. The number of colours is a power of two."""
    if not colours:
        return 0, b""
    return 0x80 | len(colours).bit_length() - 2, b"".join(bytes(colour[:3]) for colour in colours)


def codes(indices):
    """Clearing the dictionary often keeps every code at one byte."""
    return b"".join(b"\x80" + indices[at:at + 100] for at in range(0, len(indices), 100)) + b"\x81"


def control(disposal=0, delay=0, transparent=None):
    return b"!\xf9" + blocks(struct.pack("<BHB", disposal << 2 | (transparent is not None), delay, transparent or 0))


def application(name, data):
    return b"!\xff\x0b" + name + blocks(data)


def image(indices, at=(0, 0), colours=None, interlaced=False, size=None, data=None):
    indices = np.array(indices, np.uint8)
    if interlaced:
        indices = np.vstack([indices[0::8], indices[4::8], indices[2::4], indices[1::2]])
    flags, palette = table(colours)
    head = struct.pack("<cHHHHB", b",", *at, *(size or indices.shape[::-1]), flags | 0x40 * interlaced)
    return head + palette + b"\7" + blocks(data or codes(indices.tobytes()))


def gif(*parts, size=(1, 1), colours=None, aspect=0, trailer=b";"):
    flags, palette = table(colours)
    return b"GIF89a" + struct.pack("<HHBBB", *size, flags, 1, aspect) + palette + b"".join(parts) + trailer
