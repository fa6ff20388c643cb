// Edits of points and triangles. Each returns a valid mesh, or throws a Refusal.
/** @import {Mesh, Place, Triangle} from "./mesh.js" */
/** @import {Tilt} from "./normals.js" */
import {
  Refusal, UNIT, area, changePoints, checkShapes, contains, cornersOf, distance, distanceToEdge, leftOf, pointOf,
  replaceTriangles, triangleAt, turnsOf,
} from "./mesh.js";
import { meanTilt, storedTilt, tiltOf, tiltWithin } from "./normals.js";

const LARGEST_UID = 0x3fffffff;

/** @type {(mesh: Mesh, uids: Iterable<number>, by: Place) => Mesh} */
export function movePoints(mesh, uids, by) {
  const moved = changePoints(mesh, uids, ({ x, y }) => ({ x: x + Math.round(by.x), y: y + Math.round(by.y) }));
  checkShapes(moved);
  return moved;
}

/** @type {(mesh: Mesh, uids: number[]) => Mesh} */
export function makeTriangle(mesh, [a, b, c, ...more]) {
  if (!c || more.length) throw new Refusal("A triangle needs exactly three points.");
  return replaceTriangles(mesh, [], [area(...cornersOf(mesh, [a, b, c])) > 0 ? [a, b, c] : [a, c, b]]);
}

/** @type {(mesh: Mesh, a: number, b: number) => Mesh} */
export function flipEdge(mesh, a, b) {
  const left = leftOf(mesh, a, b), right = leftOf(mesh, b, a);
  if (!left || !right) throw new Refusal("Only an edge between two triangles can flip.");
  return replaceTriangles(mesh, [left.triangle, right.triangle],
    [[a, right.apex, left.apex], [b, left.apex, right.apex]]);
}

/** @type {(at: Place, a: Place, b: Place) => number} */
const angleAt = (at, a, b) => Math.atan2(area(at, a, b), (a.x - at.x) * (b.x - at.x) + (a.y - at.y) * (b.y - at.y));

/**
 * Flips the edges round a new point until no flip would give plumper triangles.
 * @type {(mesh: Mesh, uid: number) => Mesh}
 */
function settle(mesh, uid) {
  for (const [, a, b] of fanAround(mesh, uid)) {
    const far = leftOf(mesh, b, a)?.apex;
    if (!far || leftOf(mesh, uid, far) || leftOf(mesh, far, uid)) continue;
    const [point, from, to] = cornersOf(mesh, [uid, a, b]);
    if (angleAt(point, from, to) + angleAt(pointOf(mesh, far), to, from) > Math.PI + 1e-6) {
      return settle(flipEdge(mesh, a, b), uid);
    }
  }
  return mesh;
}

/** @type {(mesh: Mesh, uid: number) => Triangle[]} */
const fanAround = (mesh, uid) =>
  mesh.triangles.filter((each) => each.includes(uid)).map((each) => turnsOf(each)[each.indexOf(uid)]);

/**
 * The point's uid is the result's lastUid. It still needs a triangle.
 * @type {(mesh: Mesh, place: Place, tilt: Tilt) => Mesh}
 */
function withPoint(mesh, { x, y }, tilt) {
  let uid = mesh.lastUid % LARGEST_UID + 1;
  while (mesh.points.has(uid)) uid = uid % LARGEST_UID + 1;
  return { ...mesh, points: new Map(mesh.points).set(uid, { x, y, ...storedTilt(tilt) }), lastUid: uid };
}

/** @type {(mesh: Mesh, triangle: Triangle, place: Place) => Mesh} */
function split(mesh, triangle, place) {
  const isOnEdge = (/** @type {Triangle} */ [a, b]) => area(pointOf(mesh, a), pointOf(mesh, b), place) === 0;
  const [edge, other] = turnsOf(triangle).filter(isOnEdge);
  if (other) throw new Refusal("There is a point here already.");
  const beyond = edge && leftOf(mesh, edge[1], edge[0]);
  const old = beyond ? [triangle, beyond.triangle] : [triangle];
  const grown = withPoint(mesh, place, tiltWithin(cornersOf(mesh, triangle), place));
  const sides = old.flatMap(turnsOf).filter((side) => !isOnEdge(side));
  return settle(replaceTriangles(grown, old, sides.map(([a, b]) => [a, b, grown.lastUid])), grown.lastUid);
}

/** @type {(mesh: Mesh, place: Place) => Mesh} */
function extend(mesh, place) {
  const edges = mesh.triangles.flatMap(turnsOf), taken = new Set(edges.map(([a, b]) => `${a} ${b}`));
  const [nearest] = edges
    .filter(([a, b]) => !taken.has(`${b} ${a}`) && area(pointOf(mesh, a), pointOf(mesh, b), place) < 0)
    .map(([a, b]) => ({ a, b, away: distanceToEdge(pointOf(mesh, a), pointOf(mesh, b), place) }))
    .sort((first, second) => first.away - second.away);
  if (!nearest) throw new Refusal("No edge of the mesh faces this place.");
  const { a, b } = nearest;
  const grown = withPoint(mesh, place, meanTilt([[tiltOf(pointOf(mesh, a)), 1], [tiltOf(pointOf(mesh, b)), 1]]));
  return replaceTriangles(grown, [], [[b, a, grown.lastUid]]);
}

/** @type {(mesh: Mesh, place: Place) => Mesh} */
function firstTriangle(mesh, { x, y }) {
  const inward = (/** @type {number} */ at) => at + (at < UNIT / 2 ? 2000 : -2000);
  for (const corner of [{ x: inward(x), y }, { x, y: inward(y) }, { x, y }]) {
    mesh = withPoint(mesh, corner, { x: 0, y: 0 });
  }
  return makeTriangle(mesh, [...mesh.points.keys()]);
}

/**
 * Within the mesh the point splits a triangle; outside, it joins the nearest edge. Its uid is the result's lastUid.
 * @type {(mesh: Mesh, place: Place) => Mesh}
 */
export function addPoint(mesh, { x, y }) {
  const place = { x: Math.round(x), y: Math.round(y) }, triangle = triangleAt(mesh, place);
  if (triangle) return split(mesh, triangle, place);
  return mesh.triangles.length ? extend(mesh, place) : firstTriangle(mesh, place);
}

/**
 * Fills the gap that the point leaves, by cutting off its plumpest corner again and again.
 * @type {(mesh: Mesh, uid: number) => Mesh}
 */
function deletePoint(mesh, uid) {
  const next = new Map(fanAround(mesh, uid).map(([, a, b]) => [a, b]));
  const around = new Set([...next].flat()), isEnclosed = around.size === next.size;
  /** @type {(ear: Triangle) => number} */
  const plumpness = (ear) => {
    const [a, b, c] = cornersOf(mesh, ear);
    const isClear = [...around].every((other) => ear.includes(other) || !contains(a, b, c, pointOf(mesh, other)));
    const staysInside = isEnclosed || area(pointOf(mesh, uid), a, c) >= 0;
    return isClear && staysInside ? area(a, b, c) / (distance(a, b) + distance(b, c) + distance(c, a)) ** 2 : 0;
  };
  const patch = [];
  for (;;) {
    const ears = [...next].map(([a, b]) => /** @type {Triangle} */ ([a, b, next.get(b) ?? a]));
    const [ear] = ears.filter((each) => plumpness(each) > 0).sort((a, b) => plumpness(b) - plumpness(a));
    if (!ear) return replaceTriangles(mesh, mesh.triangles.filter((each) => each.includes(uid)), patch);
    patch.push(ear);
    next.set(ear[0], ear[2]).delete(ear[1]);
    around.delete(ear[1]);
  }
}

/** @type {(mesh: Mesh, uids: Set<number>) => Mesh} */
export function deletePoints(mesh, uids) {
  if (uids.size === mesh.points.size) return replaceTriangles(mesh, mesh.triangles, []);
  return [...uids].reduce((rest, uid) => rest.points.has(uid) ? deletePoint(rest, uid) : rest, mesh);
}

/**
 * Raises a dome on the surface, or with a negative height presses a dent, with new points for its shape.
 * @type {(mesh: Mesh, centre: Place, radii: Place, height: number) => Mesh}
 */
export function addBump(mesh, centre, radii, height) {
  if (!triangleAt(mesh, centre)) throw new Refusal("A bump must start on the mesh.");
  const reachOf = (/** @type {Place} */ { x, y }) => ({ x: (x - centre.x) / radii.x, y: (y - centre.y) / radii.y });
  for (const [reach, count] of [[1.15, 16], [0.92, 16], [0.55, 8], [0, 1]]) {
    for (let angle = 0; angle < count; angle++) {
      const x = Math.round(centre.x + reach * radii.x * Math.cos(2 * Math.PI * angle / count));
      const y = Math.round(centre.y + reach * radii.y * Math.sin(2 * Math.PI * angle / count));
      const triangle = triangleAt(mesh, { x, y });
      if (triangle && cornersOf(mesh, triangle).every((corner) => distance(corner, { x, y }) > radii.x / 50)) {
        mesh = split(mesh, triangle, { x, y });
      }
    }
  }
  return changePoints(mesh, mesh.points.keys(), (point) => {
    const reach = reachOf(point), away = Math.hypot(reach.x, reach.y);
    if (away >= 1.13) return {};
    const lean = height * Math.min(1, (1.13 - away) / 0.2), tilt = tiltOf(point);
    return storedTilt({ x: tilt.x + lean * reach.x, y: tilt.y + lean * reach.y });
  });
}
