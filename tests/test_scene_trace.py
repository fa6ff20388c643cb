"""`lilac scene --trace`, against Embree and against sums done by hand."""
import itertools
import json

import numpy as np
import pytest

import embree
from harness import IS_SANITIZED
from scenes import moved, transform, tree, world_triangles

FLAGS = [["-r"], ["-w"], ["-p"], ["-t"], ["-d"], ["-s", "3"], ["--compat"]]
COMBINATIONS = [sum(chosen, []) for count in range(len(FLAGS) + 1) for chosen in itertools.combinations(FLAGS, count)]


def random_object(random, depth, numbers, made):
    kind = random.choice(["strip", "data", "instance", "again"], p=[0.1, 0.35, 0.45, 0.1]) if depth else "strip"
    if kind == "again" and made:
        return made[random.integers(len(made))]
    if kind == "data":
        item = {"data": [random_object(random, depth - 1, numbers, made) for _ in range(random.integers(1, 5))]}
    elif kind == "instance":
        scale = random.uniform(0.6, 1.6, 3) * random.choice([1, -1], 3, p=[0.8, 0.2])
        item = {"instance": random_object(random, depth - 1, numbers, made), "id": next(numbers),
                "scale": scale.tolist(), "rotate": random.uniform(-200, 200, 3).tolist(),
                "translate": random.normal(size=3).tolist()}
    else:
        item = {"strip": random.normal(size=(random.integers(3, 8), 3)).tolist(),
                "geometry_index": next(numbers), "primitive_index": next(numbers)}
    made.append(item)
    return item


def compatible_transform(scale, rotate, translate, **_):
    turns = [transform(rotate=-np.eye(3)[axis] * rotate) for axis in range(3)]
    return transform(scale, translate=translate) @ turns[0] @ turns[1] @ turns[2]


def flatten(item, matrix_of, matrix=np.eye(4), instance=None):
    """Triangles in the world, and for each what a hit reports. A mirror does not turn a face over."""
    if "data" in item:
        return [flat for child in item["data"] for flat in flatten(child, matrix_of, matrix, instance)]
    if "instance" in item:
        return flatten(item["instance"], matrix_of, matrix @ matrix_of(**item), item["id"])
    points = moved(matrix, item["strip"])
    return [(points[[i + i % 2, i + 1 - i % 2, i + 2]], np.linalg.det(matrix) < 0,
             (instance, item["geometry_index"], item["primitive_index"])) for i in range(len(points) - 2)]


def check_boxes(node, flags):
    children = node["children"]
    if node["kind"] == 0:
        inside = np.reshape(world_triangles(node), (-1, 3))
        assert (inside > np.array(node["min_bounds"]) - 1e-9).all()
        assert (inside < np.array(node["max_bounds"]) + 1e-9).all()
        assert "-s" not in flags or len(children) <= 3
        assert "-d" not in flags or len(children) == 1 or all(child["kind"] == 0 for child in children)
    assert node["kind"] != 1 or "-w" not in flags or children[0]["kind"] == 0
    for child in children:
        check_boxes(child, flags)


@pytest.mark.parametrize("seed", range(0, len(COMBINATIONS), 5 if IS_SANITIZED else 1))
def test_agrees_with_embree(work, seed):
    random, flags, numbers, made = np.random.default_rng(seed), COMBINATIONS[seed], itertools.count(), []
    world = {"data": [random_object(random, 4, numbers, made)] + [random_object(random, 2, numbers, made)]}
    triangles, mirrored, labels = zip(*flatten(world, compatible_transform if "--compat" in flags else transform))
    targets = np.mean(triangles, axis=1)[random.integers(len(triangles), size=40)] + random.normal(0, 0.2, (40, 3))
    rays = [(origin, target - origin, random.uniform(0, 0.9), random.uniform(0.9, 2))
            for origin, target in zip(random.normal(0, 4, (40, 3)), targets)]
    world["data"] += [{"origin": o.tolist(), "direction": d.tolist(), "min": near, "max": far}
                      for o, d, near, far in rays]
    work.write("s.yaml", json.dumps(world))
    ours = json.loads(work.succeed("scene", "s.yaml", "--trace", "--json", "-f", "bvh", "-o", "s.json", *flags).stdout)
    theirs = embree.trace(triangles, rays)
    assert [hit["hit"] for hit in ours] == [hit is not None for hit in theirs] and any(theirs)
    for hit, (t, index, faces_ray), (origin, direction, _, _) in (row for row in zip(ours, theirs, rays) if row[1]):
        assert np.allclose([hit["t"], hit["distance"], *hit["point"]],
                           [t, t * np.linalg.norm(direction), *(origin + t * direction)], 1e-4, 1e-3)
        # An object that is used twice in one place has two equally near triangles.
        twins = [labels[i] for i in range(len(labels)) if np.array_equal(triangles[i], triangles[index])]
        assert (hit["instance_id"], hit["geometry_index"], hit["primitive_index"]) in twins
        assert hit["face"] == ("front" if faces_ray != mirrored[index] else "back")
    root = tree(json.loads((work / "s.json").read_text()))
    check_boxes(root, flags)
    assert np.allclose(*(np.sort(np.reshape(found, (-1, 9)), 0) for found in [world_triangles(root), triangles]))


def test_the_table(work):
    work.write("s.yaml", """
        direction: [0, 0, 1]
        down: [0, 0, -2]
        floor: {strip: [[0, 0, 0], [4, 0, 0], [0, 4, 0]], geometry_index: 5, primitive_index: 6}
        data:
        - {instance: floor, scale: [1, 1, 0], id: 7}
        - {instance: floor, translate: [0, 0, 1], mask: 0}
        - {min: [8, 0, 0], max: [9, 2, 2]}
        - {origin: [1, 1, 3], direction: down, max: 9}
        - {origin: [1, 1, 3], direction: down, max: 1}
        - {instance: {origin: [1, 1, 3], direction: down, max: 9}, translate: [7.5, 0, 0]}""")
    assert [line.split() for line in work.succeed("scene", "s.yaml", "--trace").stdout.splitlines()] == [
        "ray hit t distance instance geometry primitive face point".split(),
        "0 triangle 1.5 3 7 5 6 front (1, 1, 0)".split(),
        "1 miss".split(),
        "2 procedural 0.5 1 - 0 0 front (8.5, 1, 2)".split()]
