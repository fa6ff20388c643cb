"""numpy_jobs.py JOB WIDTH HEIGHT OUT.png: the workload's shaders in NumPy, on whole arrays."""
import sys
from typing import Any, Callable

import numpy as np
from PIL import Image

Array = Any
WIDTH, HEIGHT = int(sys.argv[2]), int(sys.argv[3])
Y, X = np.ogrid[:HEIGHT, :WIDTH]
CODES = np.arange(256) / 255
LINEAR = np.where(CODES <= 0.04045, CODES / 12.92, ((CODES + 0.055) / 1.055) ** 2.4)


def normals() -> Array:
    codes = np.fromfile("normals.raw", "<u2").reshape(HEIGHT, WIDTH, 2)
    return np.moveaxis(codes / 32767.5 - 1, 2, 0)


def gradient() -> list[Array]:
    return [X / WIDTH, Y / HEIGHT, 0.25, 1]


def relight() -> list[Array]:
    art, paper = np.asarray(Image.open("art.png")), np.asarray(Image.open("paper.png"))
    light = np.array([-0.5, 0.6, 0.7]) / np.sqrt(1.1)
    half = (light + [0, 0, 1]) / np.linalg.norm(light + [0, 0, 1])
    nx, ny = normals()
    nz = np.sqrt(np.maximum(0, 1 - nx * nx - ny * ny))
    diffuse = 0.15 + 0.85 * np.maximum(0, nx * light[0] + ny * light[1] + nz * light[2])
    gloss = 0.4 * np.maximum(0, nx * half[0] + ny * half[1] + nz * half[2]) ** 32
    shade = diffuse * LINEAR[paper][Y % 256, X % 256]
    return [*(LINEAR[art[..., c]] * shade + gloss for c in range(3)), art[..., 3] / 255]


def toon() -> list[Array]:
    # The red sample tells the five colours apart. Columns: colour, bands, rim, whether it is lit.
    table = np.zeros((256, 6))
    table[:, 3] = 1
    table[0xe8] = 0.9, 0.6, 0.45, 3, 0, 1
    table[0x30] = 0.1, 0.2, 0.7, 4, 0.5, 1
    table[0xa0] = 0.6, 0.6, 0.65, 8, 0.9, 1
    red = np.asarray(Image.open("art.png"))[..., 0]
    nx, ny = normals()
    bands = table[red, 3]
    light = np.floor((0.55 + 0.45 * (ny - nx) * np.sqrt(0.5)) * bands + 0.5) / bands
    rest = np.where(nx * nx + ny * ny > 0.64, table[red, 4], 0) + (red == 255)
    return [*(table[red, c] * light + rest for c in range(3)), red != 255]


def clouds() -> list[Array]:
    def hashed(x: Array, y: Array) -> Array:
        n = (x * 374761393 + y * 668265263).astype(np.uint32)
        n = (n ^ (n >> 13)) * np.uint32(1274126177)
        return (n ^ (n >> 16)) / 0xffffffff

    total: Array = 0
    for octave in range(5):
        (fx, ix), (fy, iy) = (np.modf(axis * (8 << octave) / WIDTH) for axis in (X, Y))
        ix, iy, fx, fy = ix.astype(int), iy.astype(int), fx * fx * (3 - 2 * fx), fy * fy * (3 - 2 * fy)
        top, bottom = (hashed(ix, row) * (1 - fx) + hashed(ix + 1, row) * fx for row in (iy, iy + 1))
        total = total + (top + (bottom - top) * fy) / (2 << octave)
    return [0.1 + 0.9 * total, 0.3 + 0.7 * total, 1, 1]


def mandelbrot() -> list[Array]:
    c = ((X - WIDTH * 0.7) * 3.2 / WIDTH + 1j * ((Y - HEIGHT / 2) * 3.2 / WIDTH)).ravel()
    z, left, counts = c.copy(), np.arange(c.size), np.zeros(c.size)
    for n in range(1, 64):
        stays = z.real ** 2 + z.imag ** 2 <= 4
        counts[left[~stays]] = n
        z, c, left = z[stays], c[stays], left[stays]
        z = z * z + c
    t = counts.reshape(HEIGHT, WIDTH) / 64
    return [t, t * t, np.sqrt(t), 1]


def main() -> None:
    jobs: list[Callable[[], list[Array]]] = [gradient, relight, toon, clouds, mandelbrot]
    pixels = np.empty((HEIGHT, WIDTH, 4), np.uint8)
    for channel, values in enumerate({job.__name__: job for job in jobs}[sys.argv[1]]()):
        v = np.clip(values, 0, 1)
        if channel < 3:
            v = np.where(v <= 0.0031308, 12.92 * v, 1.055 * v ** (1 / 2.4) - 0.055)
        pixels[..., channel] = v * 255 + 0.5
    Image.fromarray(pixels).save(sys.argv[4])


main()
