"""Writes PSD and PSB files from Adobe's specification, with the quirks of other programs on request."""
import struct
import zlib
from dataclasses import dataclass, field
from itertools import groupby, product

import numpy as np

BITMAP, GREY, INDEXED, RGB, CMYK, MULTICHANNEL, DUOTONE, LAB = 0, 1, 2, 3, 4, 7, 8, 9
RAW, RLE, ZIP, PREDICTED = range(4)
COLOURS = {RGB: 3, LAB: 3, CMYK: 4}
MASK_DISABLED, MASK_RENDERED, MASK_PARAMETERS = 2, 8, 16


@dataclass
class Mask:
    values: object
    at: tuple = (0, 0)
    outside: int = 0
    flags: int = 0


@dataclass
class Layer:
    """`pixels` has rows, columns and channels, the last of which may be alpha. With `holds` it is a group."""
    name: object = "layer"  # bytes for a legacy name alone
    pixels: object = None
    at: tuple = (0, 0)
    blend: bytes = b"norm"
    opacity: int = 255
    hidden: bool = False
    clipped: bool = False
    mask: Mask = None
    real_mask: Mask = None
    mask_parameters: bytes = b""
    ranges: bytes = b"\0\0\xff\xff" * 8
    blocks: dict = field(default_factory=dict)
    holds: list = None
    size: tuple = None  # to claim, whatever the pixels
    packed: bytes = None  # to give as every channel


def pack_bits(row):
    packed = b""
    for start in range(0, len(row), 128):
        runs = [bytes(run) for _, run in groupby(row[start:start + 128])]
        for is_single, pieces in groupby(runs, lambda run: len(run) == 1):
            if is_single:
                literal = b"".join(pieces)
                packed += bytes([len(literal) - 1]) + literal
            else:
                packed += b"".join(bytes([257 - len(run), run[0]]) for run in pieces)
    return packed


def padded(data, multiple):
    return data + bytes(-len(data) % multiple)


def sized(data, kind="I"):
    return struct.pack(">" + kind, len(data)) + data


def box(at, values, size=None):
    width, height = size or (np.shape(values)[1::-1] if values is not None else (0, 0))
    return struct.pack(">4i", at[1], at[0], at[1] + height, at[0] + width)


def version_info(is_real):
    return {1057: struct.pack(">IB3I", 1, is_real, 0, 0, 1)}


def colour_fill(*rgb):
    """Only as much of a descriptor as names the colour."""
    keys = (b"Rd  ", b"Grn ", b"Bl  ")
    return b"".join(b"\0\0\0\0" + key + b"doub" + struct.pack(">d", value) for key, value in zip(keys, rgb))


def cmyk_profile():
    """An ICC profile whose one table gives Lab at the 16 corners of the inks."""
    corners = [(255 - 50 * (c + m + k) - 20 * y, 128 - 20 * c + 30 * m, 128 - 20 * c + 30 * y)
               for c, m, y, k in product((0, 1), repeat=4)]
    table = (b"mft1" + bytes([0, 0, 0, 0, 4, 3, 2, 0]) + (np.eye(3) * 65536).astype(">i4").tobytes()
             + bytes(range(256)) * 4 + np.uint8(corners).tobytes() + bytes(range(256)) * 3)
    header = struct.pack(">I4xI12s12x4s28x3I48x", 144 + len(table), 0x02100000, b"prtrCMYKLab ", b"acsp",
                         63190, 65536, 54061)
    return header + struct.pack(">I4sII", 1, b"A2B0", 144, len(table)) + table


@dataclass
class Writer:
    mode: int = RGB
    bits: int = 8
    compression: int = RLE
    version: int = 1
    padding: int = 4
    counts_padding: bool = True

    def rows(self, plane):
        if self.bits == 1:
            return np.packbits(np.asarray(plane, np.uint8), axis=1)
        samples = np.ascontiguousarray(plane, {8: "u1", 16: ">u2", 32: ">f4"}[self.bits])
        if self.compression == PREDICTED:
            if self.bits == 32:
                samples = samples.view("u1").reshape(len(samples), -1, 4).transpose(0, 2, 1).reshape(len(samples), -1)
            samples = np.diff(samples.astype(int), axis=1, prepend=0).astype(samples.dtype)
        return samples

    def channels(self, planes):
        rows = [row.tobytes() for plane in planes for row in self.rows(plane)]
        if self.compression == RLE:
            rows = [pack_bits(row) for row in rows]
            rows = [len(row).to_bytes(2 * self.version, "big") for row in rows] + rows
        data = b"".join(rows)
        return struct.pack(">H", self.compression) + (zlib.compress(data) if self.compression >= ZIP else data)

    def wide(self, data):
        return sized(data, "IQ"[self.version - 1])

    def block(self, key, data):
        if self.counts_padding:
            data = padded(data, self.padding)
        is_wide = key in (b"Lr16", b"Lr32", b"Mt16", b"Mt32", b"Mtrn")
        return b"8BIM" + key + (self.wide(data) if is_wide else sized(data)) + bytes(-len(data) % self.padding)

    def masks(self, layer):
        mask, real = layer.mask, layer.real_mask
        if not mask:
            return b""
        flags = mask.flags | MASK_PARAMETERS * bool(layer.mask_parameters)
        data = box(mask.at, mask.values) + bytes([mask.outside, flags])
        if real:
            data += bytes([real.flags, real.outside]) + box(real.at, real.values)
        return padded(data + layer.mask_parameters, 4)

    def record(self, layer, blocks):
        """The record, and the data of its channels."""
        colours = COLOURS.get(self.mode, 1)
        channels = dict.fromkeys([-1, *range(colours)], layer.packed or b"\0\0")
        if layer.pixels is not None:
            planes = np.moveaxis(np.array(layer.pixels), 2, 0)
            channels = {-1 if c == colours else c: self.channels([plane]) for c, plane in enumerate(planes)}
        for number, mask in ((-2, layer.mask), (-3, layer.real_mask)):
            if mask:
                channels[number] = b"\0\0" if mask.values is None else self.channels([mask.values])

        name = layer.name
        if isinstance(name, str):
            units = name.encode("utf-16-be", "surrogatepass")
            blocks = {b"luni": struct.pack(">I", len(units) // 2) + units, **blocks}
            name = b"?"
        extra = sized(self.masks(layer)) + sized(layer.ranges) + padded(sized(name, "B"), self.padding)
        extra += b"".join(self.block(*pair) for pair in {**blocks, **layer.blocks}.items())

        record = box(layer.at, layer.pixels, layer.size) + struct.pack(">H", len(channels))
        for number, data in channels.items():
            record += struct.pack(">h", number) + len(data).to_bytes(4 * self.version, "big")
        blend = b"norm" if layer.blend == b"pass" else layer.blend
        record += b"8BIM" + blend + bytes([layer.opacity, layer.clipped, 2 * layer.hidden, 0]) + sized(extra)
        return record, b"".join(channels.values())

    def records(self, layers):
        for layer in layers:
            if layer.holds is None:
                yield self.record(layer, {})
            else:
                yield self.record(Layer(b"</Layer group>"), {b"lsct": b"\0\0\0\3"})
                yield from self.records(layer.holds)
                yield self.record(layer, {b"lsct": b"\0\0\0\1" + b"8BIM" + layer.blend})

    def layers(self, layers, has_alpha):
        records = list(self.records(layers))
        if not records:
            return b""
        listed = struct.pack(">h", -len(records) if has_alpha else len(records))
        listed += b"".join(record for record, _ in records) + b"".join(data for _, data in records)
        if self.bits <= 8:
            return self.wide(padded(listed, self.padding)) + sized(b"")
        return self.wide(b"") + sized(b"") + self.block(b"Lr%d" % self.bits, listed)


def psd(merged, layers=(), has_alpha=False, resources=None, palette=b"", size=None, **options):
    """`merged` has rows, columns and channels. `has_alpha` says that the one after the colours is alpha."""
    writer = Writer(**options)
    height, width, count = np.shape(merged)
    width, height = size or (width, height)
    header = b"8BPS" + struct.pack(">H6xHIIHH", writer.version, count, height, width, writer.bits, writer.mode)
    listed = b"".join(b"8BIM" + struct.pack(">HH", number, 0) + padded(sized(data), min(writer.padding, 2))
                      for number, data in (resources or {}).items())
    return (header + sized(palette) + sized(listed) + writer.wide(writer.layers(layers, has_alpha))
            + writer.channels(np.moveaxis(np.array(merged), 2, 0)))


def unmerged(layers, width=1, height=1, **options):
    """As Photoshop saves without Maximize Compatibility."""
    merged = np.full((height, width, COLOURS.get(options.get("mode", RGB), 1)), 77)
    return psd(merged, layers, resources={**version_info(False), **options.pop("resources", {})}, **options)


def sampler(merged_channels=None, **options):
    """A small file with some of everything, to cut, starve and fuzz."""
    mode = options.get("mode", RGB)
    pixels = np.arange(6 * (COLOURS.get(mode, 1) + 1)).reshape(2, 3, -1) * 8
    masked = Layer("é", pixels, (-1, 1), mask=Mask([[9, 200]], flags=MASK_RENDERED), real_mask=Mask([[99]], (1, 1)),
                   mask_parameters=b"\1\x80", ranges=b"", clipped=True)
    fill = Layer(b"\x8e", blocks={b"SoCo": colour_fill(1, 2, 3)}, opacity=9, ranges=b"", hidden=mode != RGB)
    group = Layer(b"g", holds=[Layer(b"a", pixels, blend=b"mul ", ranges=b""), masked, fill], blend=b"pass", ranges=b"")
    resolution = {1005: struct.pack(">I4xI4x", 72 << 16, 72 << 16)}
    return psd(pixels[..., :merged_channels], [group], resources=resolution, **options)
