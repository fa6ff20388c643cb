"""draw_octopus.py LILAC: paint octopus.png, and light it for the pictures in docs/images."""

import cmath
import io
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image, ImageDraw

FOLDER = Path(__file__).resolve().parent.parent
IMAGES = FOLDER.parent.parent / "docs" / "images"
WIDTH, HEIGHT, SCALE = 720, 640, 4
SKIN, FAR_SKIN, PALE, BLUSH, INK = "#b784e6", "#9a68d0", "#f3d4f2", "#f58fb8", "#2c1a45"

# Where each arm starts, its heading in radians, its length, and how it bends at first and at its tip.
ARMS = [(262 + 335j, 2.75, 390, 1.5, 7.5, FAR_SKIN), (458 + 335j, 0.45, 420, -2.2, -6.5, FAR_SKIN),
        (285 + 360j, 1.95, 400, 1.1, 8.0, SKIN), (435 + 360j, 1.2, 390, -0.9, -8.2, SKIN),
        (338 + 375j, 1.5, 335, 0.2, 9.0, SKIN), (388 + 375j, 1.55, 345, -0.1, -8.6, SKIN)]


def blob(pen: ImageDraw.ImageDraw, centre: complex, across: float, down: float, colour: str) -> None:
    corners = centre.real - across, centre.imag - down, centre.real + across, centre.imag + down
    pen.ellipse([SCALE * value for value in corners], fill=colour)


def arm(pen: ImageDraw.ImageDraw, at: complex, heading: float, length: float, bend: float, curl: float,
        colour: str) -> None:
    steps, suckers = 600, []
    for step in range(steps):
        along = step / steps
        forward = cmath.exp(1j * (heading + bend * along + 0.62 * curl * along ** 4))
        radius = 7 + 29 * (1 - along) ** 1.1
        blob(pen, at, radius, radius, colour)
        if step % 46 == 0 and 0.25 < along < 0.8:
            suckers.append((at - 1j * forward * radius * (0.42 if curl > 0 else -0.42), 0.3 * radius))
        at += forward * length / steps
    for centre, radius in suckers:
        blob(pen, centre, radius, radius, PALE)


def paint() -> Image.Image:
    picture = Image.new("RGBA", (WIDTH * SCALE, HEIGHT * SCALE))
    pen = ImageDraw.Draw(picture)
    for each in ARMS:
        arm(pen, *each)
    blob(pen, 360 + 195j, 168, 172, SKIN)
    blob(pen, 360 + 300j, 132, 108, SKIN)
    for centre, radius in [(432 + 92j, 20), (470 + 135j, 13), (425 + 142j, 9), (388 + 62j, 8)]:
        blob(pen, centre, radius, radius, "#d2aef3")
    for side in (-1, 1):
        eye = 360 + 66 * side + 248j
        blob(pen, eye + 42 * side + 46j, 24, 14, BLUSH)
        blob(pen, eye, 35, 40, "white")
        blob(pen, eye - 5 * side + 3j, 23, 28, INK)
        blob(pen, eye - 5 * side - 8 - 8j, 8, 8, "white")
    for step in range(-50, 51):
        blob(pen, 360 + 282j + 30j * cmath.exp(1j * step / 52), 4.5, 4.5, INK)
    return picture.convert("RGBa").reduce(SCALE).convert("RGBA")


def save_row(lilac: str, name: str, width: int, commands: list[str]) -> None:
    """The art at this width, made over by each command; an empty one leaves it flat."""
    with Image.open(FOLDER / "octopus.png") as full, tempfile.NamedTemporaryFile(suffix=".png") as small:
        art = full.resize((width, width * HEIGHT // WIDTH), Image.HAMMING)
        art.save(small.name)
        row = Image.new("RGBA", (width * len(commands), art.height))
        for index, command in enumerate(commands):
            made = command and subprocess.check_output([lilac, *command.split(), small.name, "-o", "-"])
            row.paste(Image.open(io.BytesIO(made)) if isinstance(made, bytes) else art, (index * width, 0))
    row.save(IMAGES / name, optimize=True)


def main(lilac: str) -> None:
    paint().save(FOLDER / "octopus.png", optimize=True)
    save_row(lilac, "relight.png", 432, ["", "relight --look gloss"])
    save_row(lilac, "looks.png", 288, [f"relight --look {look}" for look in "soft toon gloss metal pencil".split()])
    save_row(lilac, "inflate.png", 288, ["", "inflate", "inflate --lines"])


if __name__ == "__main__":
    main(sys.argv[1])
