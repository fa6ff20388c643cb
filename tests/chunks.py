"""Mesh chunks, packed straight from the format's description."""
import struct

PRIMITIVES = "points lines line_strip line_loop triangles triangle_strip triangle_fan quads quad_strip polygon".split()
# For each part of a declaration, the bytes that each code takes in a vertex.
SIZES = [[16, 24, 32, 8, 12, 16], [0, 0], [0, 24, 12], [0, 8, 16, 24, 32, 4, 8, 12, 16], [0, 32, 24, 16, 12, 8, 4]]
TAIL = bytes.fromhex("d63f8954960baf1a")


def padded(data):
    return data + bytes(-len(data) % 8)


def submesh(primitive, codes, count, vertices, flags=b"", indices=(), attributes=()):
    """A description and its sections."""
    bits = sum(code << shift for code, shift in zip(codes, [29, 28, 26, 22, 19])) | len(attributes)
    nibbles = sum(nibble << 60 - 4 * i for i, nibble in enumerate(attributes))
    width = "B" if count <= 255 else "H" if count <= 65535 else "I"
    return (struct.pack(">IIQII", primitive, bits, nibbles, count, len(indices)),
            padded(vertices) + padded(flags) + padded(struct.pack(f">{len(indices)}{width}", *indices)))


def chunk(submeshes):
    descriptions, sections = zip(*submeshes) if submeshes else ((), ())
    return struct.pack(">II", 0x8bdee0a6, len(submeshes)) + b"".join(descriptions + sections) + TAIL


def flat(primitive, points, indices=()):
    """A chunk of white xy vertices."""
    data = struct.pack(f">{2 * len(points)}d", *sum(points, ()))
    return chunk([submesh(PRIMITIVES.index(primitive), [0] * 5, len(points), data, indices=indices)])


def random_submesh(rng, codes, count):
    """Random bits, with many infinities, NaNs, zeros and whole numbers among them."""
    attributes = [rng.randrange(16) for _ in range(rng.choice([0, 1, 3, 16]) if count < 999 else 0)]
    size = sum(sizes[code] for sizes, code in zip(SIZES, codes))
    size += sum((nibble // 4 + 1) * (8 if nibble % 4 == 3 else 4) for nibble in attributes)
    special = [bytes.fromhex(word) for word in "00000000 00000000 80000000 7f800000 fff00000 7f800001 40400000".split()]
    data = b"".join(rng.choice([rng.randbytes(4), rng.choice(special)]) for _ in range(size * count // 4))
    flags = bytes(rng.randrange(2) for _ in range(count * codes[1]))
    indices = [count - 1, *(rng.randrange(count) for _ in range(8))][:rng.randrange(10)] if count else []
    return submesh(rng.randrange(10), codes, count, data, flags, indices, attributes)
