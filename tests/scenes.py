"""Reads the outputs of `lilac scene`, and works out transforms from the language's description."""
import json

import numpy as np

KINDS = ["box_nodes", "instance_nodes", "triangle_nodes", "procedural_nodes"]


def transform(scale=(1, 1, 1), rotate=(0, 0, 0), translate=(0, 0, 0), **_):
    (cx, cy, cz), (sx, sy, sz) = np.cos(np.radians(rotate)), np.sin(np.radians(rotate))
    matrix = np.eye(4)
    matrix[:3, :3] = (np.array([[cz, -sz, 0], [sz, cz, 0], [0, 0, 1]]) @ [[cy, 0, sy], [0, 1, 0], [-sy, 0, cy]] @
                      [[1, 0, 0], [0, cx, -sx], [0, sx, cx]] @ np.diag(scale))
    matrix[:3, 3] = translate
    return matrix


def moved(matrix, points):
    return np.array(points, float) @ matrix[:3, :3].T + matrix[:3, 3]


def compile_bvh(work, text, *flags):
    work.write("s.yaml", text)
    return json.loads(work.succeed("scene", "s.yaml", "-f", "bvh", *flags).stdout)


def tree(bvh, reference=None):
    """The hierarchy with its references replaced by the nodes."""
    kind, index = reference or bvh["tlas"]
    node = dict(bvh[KINDS[kind]][index], kind=kind)
    references = node.pop("child_nodes", []) + ([node.pop("child_node")] if kind == 1 else [])
    return dict(node, children=[tree(bvh, child) for child in references])


def world_triangles(node, matrix=np.eye(4)):
    if node["kind"] == 1:
        matrix = matrix @ np.linalg.inv(np.vstack([np.transpose(node["world_to_obj"]), [0, 0, 0, 1]]))
    own = [moved(matrix, node["vertices"])] if node["kind"] == 2 else []
    return own + [triangle for child in node["children"] for triangle in world_triangles(child, matrix)]


def read_obj(text):
    """Each face and each line segment as (colour, points)."""
    points, colours, faces, segments = [], {}, [], []
    for keyword, *words in filter(None, map(str.split, text.splitlines())):
        if keyword in ("newmtl", "usemtl"):
            material = words[0]
        elif keyword == "Kd":
            colours[material] = tuple(round(float(word) * 255) for word in words)
        elif keyword == "v":
            points.append(tuple(round(float(word), 9) + 0.0 for word in words))
        elif keyword in ("f", "l"):
            corners = [points[int(word) - (int(word) > 0)] for word in words]
            if keyword == "f":
                faces.append((colours[material], corners))
            else:
                segments += [(colours[material], sorted(pair)) for pair in zip(corners, corners[1:])]
    return faces, segments


def compile_obj(work, text, *flags):
    work.write("s.yaml", text)
    return read_obj(work.succeed("scene", "s.yaml", "-f", "obj", *flags).stdout)
