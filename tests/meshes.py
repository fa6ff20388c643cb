"""Meshes for tests, and the rules of their rendering worked out in exact fractions."""
import json
import math
from fractions import Fraction

import numpy as np

UNIT = 16384
SQUARE_TRIANGLES = [(0, 1, 2), (0, 2, 3)]


def square(normals=((0, 0),) * 4, left=0, right=UNIT):
    corners = [(left, 0), (right, 0), (right, UNIT), (left, UNIT)]
    return [(*normal, *corner) for normal, corner in zip(normals, corners)], SQUARE_TRIANGLES


def shastina(points, triangles):
    lines = ["%lilac-mesh;", f"%dim {len(points)} {len(triangles)};"]
    lines += ["%d %d %d %d p" % point for point in points]
    lines += ["%d %d %d t" % tuple(triangle) for triangle in triangles]
    return "\n".join(lines + ["|;\n"])


def as_data(points, triangles):
    return {"points": [{"uid": f"{i + 1:x}", "nrm": f"{d},{a}", "loc": f"{x},{y}"}
                       for i, (d, a, x, y) in enumerate(points)],
            "tris": [[f"{v + 1:x}" for v in triangle] for triangle in triangles]}


def as_json(points, triangles):
    return json.dumps(as_data(points, triangles))


def cross(a, b, c):
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


def canonical(triangles):
    return sorted(min(t[i:] + t[:i] for i in range(3)) for t in map(tuple, triangles))


def random_normal(rng):
    tilt = rng.choice([0, UNIT, *(rng.randrange(UNIT) for _ in range(6))])
    return tilt, rng.randrange(UNIT) if tilt else 0


def triangulate(rng, corners, extra):
    """A random triangulation of the rectangle `corners` with the `extra` locations in or on it."""
    places, triangles = list(corners), list(SQUARE_TRIANGLES)
    for place in extra:
        if place in places:
            continue
        places.append(place)
        for triangle in list(triangles):
            edges = [(triangle[i], triangle[(i + 1) % 3]) for i in range(3)]
            sides = [cross(places[a], places[b], place) for a, b in edges]
            if min(sides) >= 0:
                triangles.remove(triangle)
                triangles += [(*edge, len(places) - 1) for edge, side in zip(edges, sides) if side]
    return [(*random_normal(rng), *place) for place in places], canonical(triangles)


def random_mesh(rng, count=30):
    """A triangulation of the whole square, with slivers and points on the border."""
    def coordinate():
        return rng.choice([0, UNIT, *(rng.randrange(UNIT) for _ in range(10))])
    corners = [point[2:] for point in square()[0]]
    return triangulate(rng, corners, [(coordinate(), coordinate()) for _ in range(count)])


def direction(point):
    tilt, angle = point[0] / UNIT, point[1] / UNIT * math.tau
    return np.array([tilt * math.cos(angle), tilt * math.sin(angle), math.sqrt(1 - tilt * tilt)])


def slerp(a, b, t):
    angle = math.acos(max(-1, min(1, a @ b)))
    if angle < math.pi / 1024:
        return (1 - t) * a + t * b
    if angle > math.pi - math.pi / 1024:
        pole = np.array([0, 0, 1.0])
        return slerp(a, pole, 2 * t) if t < 0.5 else slerp(pole, b, 2 * t - 1)
    return (math.sin((1 - t) * angle) * a + math.sin(t * angle) * b) / math.sin(angle)


def reference_normals(points, triangles, width, height):
    """Rows of directions, with None where the mesh is absent."""
    at = [(x * (width - 1) // UNIT, (UNIT - y) * (height - 1) // UNIT) for _, _, x, y in points]
    rows = [[None] * width for _ in range(height)]
    for triangle in triangles:
        if not cross(*(at[v] for v in triangle)):
            continue
        for y in range(min(at[v][1] for v in triangle), max(at[v][1] for v in triangle) + 1):
            ends = []
            for a, b in zip(triangle, triangle[1:] + triangle[:1]):
                t = Fraction(y - at[a][1], at[b][1] - at[a][1]) if at[a][1] != at[b][1] else -1
                if 0 <= t <= 1:
                    ends.append((at[a][0] + t * (at[b][0] - at[a][0]),
                                 slerp(direction(points[a]), direction(points[b]), float(t))))
            ends.sort(key=lambda end: end[0])
            (left, first), (right, last) = ends[0], ends[-1]
            for x in range(math.ceil(left), math.floor(right) + 1):
                rows[y][x] = slerp(first, last, float((x - left) / (right - left or 1)))
    return rows
