"""How the time to check a JSON mesh grows with its size."""
import json

from measure import Bench, measure, print_head, print_row


def grid(columns: int, rows: int) -> str:
    points = [{"uid": f"{j * (columns + 1) + i + 1:x}", "nrm": f"{i + 1},{j}", "loc": f"{i * 30},{j * 30}"}
              for j in range(rows + 1) for i in range(columns + 1)]
    corners = [j * (columns + 1) + i + 1 for j in range(rows) for i in range(columns)]
    tris = [[f"{v:x}" for v in triangle] for a in corners
            for triangle in [(a, a + 1, a + columns + 2), (a, a + columns + 2, a + columns + 1)]]
    return json.dumps({"points": points, "tris": tris})


def run(bench: Bench) -> None:
    print_head("Triangles checked", "Time", "Ratio", "Peak memory")
    seconds = []
    for rows in [50, 500]:
        (bench.folder / "grid.json").write_text(grid(500, rows))
        cost = measure(bench, [bench.lilac, "check", "grid.json"])
        seconds.append(cost.seconds)
        print_row(f"{1000 * rows:,}", f"{cost.seconds:.3f} s", f"{cost.seconds / seconds[0]:.1f}",
                  f"{cost.megabytes:.0f} MB")
