"""Draws craft.png, the 32 views of Skimmer's craft, from the model in craft.toml.

craft-retouch.png goes over the result, for pixels that the model doesn't give. Its magenta pixels
erase. It fits only the present shape, so delete it after reshaping the model. Needs Pillow.
"""

import argparse
import math
import sys
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise, product
from pathlib import Path
from typing import Any

from PIL import Image, ImageColor

FOLDER = Path(__file__).resolve().parent
VIEWS, VIEWS_ACROSS = 32, 8
WIDTH, HEIGHT = 72, 48
SIDES = 8
CLEAR, ERASE = (0, 0, 0, 0), (255, 0, 255, 255)
# Lets a pixel on the seam between two triangles belong to both, so that rounding leaves no hole.
SEAM = 1e-5

Point = tuple[float, float, float]
Pixel = tuple[int, int]
Table = dict[str, Any]


@dataclass
class Face:
    corners: list[Point]
    material: str


def tube_faces(tube: Table, x: float) -> Iterator[Face]:
    angles = [math.tau * (side + 0.5) / SIDES for side in range(SIDES)]
    rings: list[list[Point]] = [
        [(x + across * math.sin(angle), y + up * math.cos(angle), z) for angle in angles]
        for z, y, across, up in tube["rings"]
    ]
    for (back, front), skin in zip(pairwise(rings), tube["skin"], strict=True):
        for side in range(SIDES):
            material = tube.get("stripe", skin) if side == 0 else skin
            yield Face([back[side - 1], front[side - 1], front[side], back[side]], material)
    yield Face(rings[0], tube["ends"][0])
    yield Face(rings[-1][::-1], tube["ends"][1])


def faces_of(model: Table) -> Iterator[Face]:
    for tube in model["tubes"].values():
        for x in (-tube["x"], tube["x"]) if "x" in tube else (0,):
            yield from tube_faces(tube, x)
    for plate, side in product(model["plates"].values(), (-1, 1)):
        corners: list[Point] = [(side * x, y, z) for x, y, z in plate["corners"]]
        yield Face(corners, plate["material"])
        yield Face(corners[::-1], plate["material"])


def turned(a: float, b: float, angle: float) -> tuple[float, float]:
    return a * math.cos(angle) + b * math.sin(angle), b * math.cos(angle) - a * math.sin(angle)


def seen(point: Point, view: int, model: Table) -> Point:
    """A point as the camera has it: right, up and into the screen."""
    banks = model["banks"] + [0] * VIEWS
    bank = banks[view] if view < VIEWS / 2 else -banks[VIEWS - view]
    x, y, z = point
    x, y = turned(x, y, bank)
    x, z = turned(x, z, math.tau * view / VIEWS)
    y, z = turned(y, z, model["pitch"])
    return x, y, z


def normal_of(corners: list[Point]) -> Point:
    """Newell's method, which also suits a face that isn't quite flat."""
    x = y = z = 0.0
    for a, b in pairwise(corners + corners[:1]):
        x += (a[1] - b[1]) * (a[2] + b[2])
        y += (a[2] - b[2]) * (a[0] + b[0])
        z += (a[0] - b[0]) * (a[1] + b[1])
    return x, y, z


def colour_of(material: str, normal: Point, model: Table) -> str:
    light = model["light"]
    lit = sum(a * b for a, b in zip(normal, light)) / math.hypot(*normal) / math.hypot(*light)
    shades: list[str] = model["materials"][material]
    return shades[len([step for step in model["brightness"] if lit > step])]


def covered(a: Point, b: Point, c: Point) -> Iterator[tuple[Pixel, float]]:
    """The pixels whose middles are in a triangle, each with its depth."""
    area = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
    if abs(area) < SEAM:
        return
    xs, ys, _ = zip(a, b, c)
    columns = range(max(0, math.floor(min(xs))), min(WIDTH, math.ceil(max(xs))))
    rows = range(max(0, math.floor(min(ys))), min(HEIGHT, math.ceil(max(ys))))
    for x, y in product(columns, rows):
        right, down = x + 0.5 - a[0], y + 0.5 - a[1]
        to_b = (right * (c[1] - a[1]) - down * (c[0] - a[0])) / area
        to_c = (down * (b[0] - a[0]) - right * (b[1] - a[1])) / area
        if min(to_b, to_c, 1 - to_b - to_c) >= -SEAM:
            yield (x, y), a[2] + to_b * (b[2] - a[2]) + to_c * (c[2] - a[2])


def draw_view(view: int, model: Table) -> dict[Pixel, str]:
    colours: dict[Pixel, str] = {}
    depths: dict[Pixel, float] = {}
    left, top = model["centre"]
    for face in faces_of(model):
        corners = [seen(corner, view, model) for corner in face.corners]
        normal = normal_of(corners)
        if normal[2] >= 0:
            continue
        colour = colour_of(face.material, normal, model)
        first, *others = [(left + x, top - y, z) for x, y, z in corners]
        for second, third in pairwise(others):
            for pixel, depth in covered(first, second, third):
                if depth < depths.get(pixel, math.inf):
                    colours[pixel], depths[pixel] = colour, depth
    for (x, y), depth in depths.items():
        for beside in ((x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)):
            is_in_view = 0 <= beside[0] < WIDTH and 0 <= beside[1] < HEIGHT
            if is_in_view and depths.get(beside, math.inf) - depth > model["outline_depth"]:
                colours[beside] = model["outline"]
    return colours


def draw_sheet(model: Table) -> Image.Image:
    sheet = Image.new("RGBA", (WIDTH * VIEWS_ACROSS, HEIGHT * VIEWS // VIEWS_ACROSS), CLEAR)
    for view in range(VIEWS):
        row, column = divmod(view, VIEWS_ACROSS)
        for (x, y), colour in draw_view(view, model).items():
            sheet.putpixel((column * WIDTH + x, row * HEIGHT + y), ImageColor.getcolor(colour, "RGBA"))
    return sheet


def paint_over(sheet: Image.Image, path: Path) -> None:
    layer = Image.open(path).convert("RGBA")
    for pixel in product(range(layer.width), range(layer.height)):
        colour: Any = layer.getpixel(pixel)
        if colour[3] > 0:
            sheet.putpixel(pixel, CLEAR if colour == ERASE else colour)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="only fail if craft.png is out of date")
    options = parser.parse_args()
    picture, retouching = FOLDER / "craft.png", FOLDER / "craft-retouch.png"

    sheet = draw_sheet(tomllib.loads((FOLDER / "craft.toml").read_text()))
    if retouching.exists():
        paint_over(sheet, retouching)
    if not options.check:
        sheet.save(picture, optimize=True)
        return
    # A transparent pixel may be stored with any colour, so the file goes on a clear sheet first.
    stored = Image.new("RGBA", sheet.size, CLEAR)
    paint_over(stored, picture)
    if stored.tobytes() != sheet.tobytes():
        sys.exit(f"{picture} is not what its model gives: run {Path(__file__).name}")


if __name__ == "__main__":
    main()
