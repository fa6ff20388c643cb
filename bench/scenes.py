"""How the cost of compiling a scene grows with its size."""
import numpy as np

from measure import Bench, measure_together, print_head, print_row


def scattered_triangles(count: int) -> str:
    random = np.random.default_rng(count)
    corners = (random.uniform(-100, 100, (count, 1, 3)) + random.normal(size=(count, 3, 3))).round(4)
    return "data:\n" + "".join(f"- strip: {triangle}\n" for triangle in corners.tolist())


def run(bench: Bench) -> None:
    sizes = {"small.yaml": 100_000, "large.yaml": 1_000_000}
    for name, count in sizes.items():
        (bench.folder / name).write_text(scattered_triangles(count))
    print_head("Scene", "100,000 triangles", "1,000,000 triangles", "Time ratio", "Memory ratio")
    for title, flags in [("To a BVH with `-s 4`", ["-f", "bvh", "-s", "4"]), ("To OBJ", ["-f", "obj"])]:
        small, large = measure_together(bench, {name: [bench.lilac, "scene", name, *flags] for name in sizes}).values()
        print_row(title, *(f"{cost.seconds:.2f} s, {cost.megabytes:.0f} MB" for cost in [small, large]),
                  f"{large.seconds / small.seconds:.1f}", f"{large.megabytes / small.megabytes:.1f}")
