// The mesh, and its rules. A mesh is never changed: each edit makes a new one.

/**
 * @typedef {{x: number, y: number}} Place
 * @typedef {{x: number, y: number, normd: number, norma: number}} Point
 * @typedef {[number, number, number]} Triangle Its points' uids, counter-clockwise.
 * @typedef {{points: Map<number, Point>, triangles: Triangle[], lastUid: number}} Mesh
 */

/** The side of the mesh's square, a full tilt, and a full turn. */
export const UNIT = 16384;

/** An edit that would break a rule. Its message gives the reason. */
export class Refusal extends Error {}

/** @type {(mesh: Mesh, uid: number) => Point} */
export const pointOf = (mesh, uid) => /** @type {Point} */ (mesh.points.get(uid));

/** @type {(mesh: Mesh, triangle: Triangle) => [Point, Point, Point]} */
export const cornersOf = (mesh, [a, b, c]) => [pointOf(mesh, a), pointOf(mesh, b), pointOf(mesh, c)];

/**
 * Twice the area: positive if the three run counter-clockwise.
 * @type {(a: Place, b: Place, c: Place) => number}
 */
export const area = (a, b, c) => (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);

/** @type {(a: Place, b: Place) => number} */
export const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

/** @type {(a: Place, b: Place, c: Place, place: Place) => boolean} */
export const contains = (a, b, c, place) => area(a, b, place) >= 0 && area(b, c, place) >= 0 && area(c, a, place) >= 0;

/**
 * The triangle starting from each of its corners in turn.
 * @type {(triangle: Triangle) => Triangle[]}
 */
export const turnsOf = ([a, b, c]) => [[a, b, c], [b, c, a], [c, a, b]];

/**
 * Of triangles that overlap, the later one shows.
 * @type {(mesh: Mesh, place: Place) => Triangle | undefined}
 */
export const triangleAt = (mesh, place) =>
  mesh.triangles.findLast((triangle) => contains(...cornersOf(mesh, triangle), place));

/**
 * The triangle that runs along an edge in this direction, and its third point.
 * @type {(mesh: Mesh, from: number, to: number) => {triangle: Triangle, apex: number} | undefined}
 */
export function leftOf(mesh, from, to) {
  const triangle = mesh.triangles.find((each) => each.includes(from) && each[(each.indexOf(from) + 1) % 3] === to);
  return triangle && { triangle, apex: triangle[(triangle.indexOf(to) + 1) % 3] };
}

/** @type {(a: Place, b: Place, place: Place) => number} */
export function distanceToEdge(a, b, place) {
  const along = ((place.x - a.x) * (b.x - a.x) + (place.y - a.y) * (b.y - a.y)) / distance(a, b) ** 2;
  const part = Math.min(Math.max(along, 0), 1);
  return distance(place, { x: a.x + part * (b.x - a.x), y: a.y + part * (b.y - a.y) });
}

/** @type {(mesh: Mesh, triangles?: Triangle[]) => void} */
export function checkShapes(mesh, triangles = mesh.triangles) {
  for (const triangle of triangles) {
    const corners = cornersOf(mesh, triangle);
    if (corners.some(({ x, y }) => Math.min(x, y) < 0 || Math.max(x, y) > UNIT)) {
      throw new Refusal("A point must stay within the picture.");
    }
    if (area(...corners) < 0) throw new Refusal("A triangle would turn over.");
    if (area(...corners) === 0) throw new Refusal("A triangle's three points would lie on one line.");
  }
}

/**
 * Swaps some triangles for others, in the order that files need, and drops the points that are left unused.
 * @type {(mesh: Mesh, removed: Triangle[], added: Triangle[]) => Mesh}
 */
export function replaceTriangles(mesh, removed, added) {
  checkShapes(mesh, added);
  const gone = new Set(removed);
  const rest = { ...mesh, triangles: mesh.triangles.filter((triangle) => !gone.has(triangle)) };
  for (const triangle of added) {
    if (turnsOf(triangle).some(([from, to]) => leftOf(rest, from, to))) {
      throw new Refusal("Two triangles would lie on the same side of an edge.");
    }
    rest.triangles.push(turnsOf(triangle)[triangle.indexOf(Math.min(...triangle))]);
  }
  rest.triangles.sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  const unused = new Set(removed.flat());
  for (const triangle of rest.triangles) for (const uid of triangle) unused.delete(uid);
  if (unused.size) rest.points = new Map([...mesh.points].filter(([uid]) => !unused.has(uid)));
  return rest;
}

/** @type {(mesh: Mesh, uids: Iterable<number>, change: (point: Point, uid: number) => Partial<Point>) => Mesh} */
export function changePoints(mesh, uids, change) {
  const points = new Map(mesh.points);
  let hasChanged = false;
  for (const uid of uids) {
    const old = pointOf(mesh, uid), point = { ...old, ...change(old, uid) };
    hasChanged ||= point.x !== old.x || point.y !== old.y || point.normd !== old.normd || point.norma !== old.norma;
    points.set(uid, point);
  }
  return hasChanged ? { ...mesh, points } : mesh;
}
