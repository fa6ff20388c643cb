import assert from "node:assert/strict";
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { test } from "node:test";
import { addBump, addPoint, deletePoints, flipEdge, makeTriangle, movePoints } from "../../web/edits.js";
import { fromJson, toJson, toShastina } from "../../web/formats.js";
import { Refusal, UNIT, area, cornersOf, replaceTriangles } from "../../web/mesh.js";
import { leanNormals, smoothNormals, tiltOf } from "../../web/normals.js";
import { lilac } from "./browser.js";

function generator(seed) {
  return (count) => (seed = seed * 48271 % 2147483647) % count;
}

const square = (last = "4") => fromJson({
  points: ["0,0", "16384,0", "16384,16384", "0,16384"]
    .map((loc, i) => ({ uid: i < 3 ? `${i + 1}` : last, nrm: "0,0", loc })),
  tris: [["1", "2", "3"], ["1", "3", last]],
});

/** On a coarse grid, so that points often meet edges and each other. */
const placeBy = (random) => ({ x: 1024 * random(17), y: 1024 * random(17) });

function randomEdit(mesh, random) {
  const uids = [...mesh.points.keys()], uid = () => uids[random(uids.length)];
  const triangle = mesh.triangles[random(mesh.triangles.length)], add = () => addPoint(mesh, placeBy(random));
  return !triangle ? add() : [
    add, add, add,
    () => movePoints(mesh, new Set([uid(), uid()]), { x: 1024 * (random(3) - 1), y: 1024 * (random(3) - 1) }),
    () => deletePoints(mesh, new Set([uid(), uid()])),
    () => makeTriangle(mesh, [triangle[0], uid(), uid()]),
    () => flipEdge(mesh, triangle[1], triangle[2]),
    () => replaceTriangles(mesh, [triangle], []),
    () => leanNormals(mesh, [uid()], { x: random(5) / 2 - 1, y: random(5) / 2 - 1 }),
    () => smoothNormals(mesh, new Map([[uid(), 0.5]])),
    () => random(8) ? mesh : addBump(mesh, placeBy(random), { x: 1500, y: 900 }, 0.6),
  ][random(11)]();
}

function attempt(mesh, edit) {
  try {
    return edit();
  } catch (error) {
    if (error instanceof Refusal) return mesh;
    throw error;
  }
}

test("any series of edits leaves a mesh that lilac check accepts", () => {
  const folder = mkdtempSync(`${tmpdir()}/lilac-`);
  for (let seed = 1; seed <= 20; seed++) {
    const random = generator(seed * 7919);
    for (let step = 0, mesh = square(seed % 2 ? "4" : "3ffffffe"); step < 120; step++) {
      const before = toJson(mesh), edited = attempt(mesh, () => randomEdit(mesh, random));
      assert.equal(toJson(mesh), before);
      if (edited !== mesh) writeFileSync(`${folder}/${seed}-${step}`, (step % 2 ? toJson : toShastina)(edited));
      mesh = edited;
    }
  }
  assert.ok(readdirSync(folder).length > 1200);
  lilac(folder, "check", "-q", ...readdirSync(folder));
  rmSync(folder, { recursive: true });
});

test("adding and deleting points leaves the square covered once", () => {
  const random = generator(5);
  for (let step = 0, mesh = square(); step < 600; step++) {
    const added = [...mesh.points.keys()].slice(4);
    mesh = added.length > 20
      ? deletePoints(mesh, new Set([added[random(added.length)]]))
      : attempt(mesh, () => addPoint(mesh, placeBy(random)));
    assert.equal(mesh.triangles.reduce((sum, each) => sum + area(...cornersOf(mesh, each)), 0), 2 * UNIT * UNIT);
  }
});

test("a bump leans outward within its circle, and nowhere else", () => {
  const mesh = addBump(square(), { x: 6000, y: 9000 }, { x: 2000, y: 2000 }, 0.5);
  assert.equal(mesh.points.size, 4 + 41);
  for (const point of mesh.points.values()) {
    const x = (point.x - 6000) / 2000, y = (point.y - 9000) / 2000, lean = Math.hypot(x, y) < 1 ? 0.5 : 0;
    assert.ok(Math.hypot(tiltOf(point).x - lean * x, tiltOf(point).y - lean * y) < 1e-3);
  }
});
