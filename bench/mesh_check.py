"""How the time to check a JSON mesh grows with its size."""
import json

from measure import Bench, measure_together, print_head, print_row


def grid(columns: int, rows: int, winding: int) -> str:
    points = [{"uid": f"{j * (columns + 1) + i + 1:x}", "nrm": f"{i + 1},{j}", "loc": f"{i * 30},{j * 30}"}
              for j in range(rows + 1) for i in range(columns + 1)]
    corners = [j * (columns + 1) + i + 1 for j in range(rows) for i in range(columns)]
    tris = [[f"{v:x}" for v in triangle[::winding]] for a in corners
            for triangle in [(a, a + 1, a + columns + 2), (a, a + columns + 2, a + columns + 1)]]
    return json.dumps({"points": points, "tris": tris})


def run(bench: Bench) -> None:
    print_head("JSON mesh", "50,000 triangles", "500,000 triangles", "Ratio", "Peak memory")
    for name, winding, status in [("Valid", 1, 0), ("Every triangle faulty", -1, 1)]:
        for size, rows in [("small", 50), ("large", 500)]:
            (bench.folder / size).write_text(grid(500, rows, winding))
        small, large = measure_together(bench, {size: [bench.lilac, "check", size] for size in ["small", "large"]},
                                        status).values()
        print_row(name, f"{small.seconds:.2f} s", f"{large.seconds:.2f} s",
                  f"{large.seconds / small.seconds:.1f}", f"{large.megabytes:.0f} MB")
