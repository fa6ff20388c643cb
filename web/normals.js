// Edits that turn normals.
/** @import {Mesh, Place, Point} from "./mesh.js" */
import { UNIT, area, changePoints, pointOf, turnsOf } from "./mesh.js";

/** @typedef {{x: number, y: number}} Tilt The part of a unit normal that lies in the picture's plane, with y up. */

const TURN = 2 * Math.PI;

/** @type {(point: Point) => Tilt} */
export function tiltOf({ normd, norma }) {
  return { x: normd / UNIT * Math.cos(TURN * norma / UNIT), y: normd / UNIT * Math.sin(TURN * norma / UNIT) };
}

/** @type {(tilt: Tilt) => {normd: number, norma: number}} */
export function storedTilt({ x, y }) {
  const normd = Math.round(Math.min(Math.hypot(x, y), 1) * UNIT);
  return { normd, norma: normd && (Math.round(Math.atan2(y, x) / TURN * UNIT) + UNIT) % UNIT };
}

/** @type {(tilt: Tilt) => number} */
export const towardViewer = ({ x, y }) => Math.sqrt(Math.max(1 - x * x - y * y, 0));

/** @type {(weighted: [Tilt, number][]) => Tilt} */
export function meanTilt(weighted) {
  let x = 0, y = 0, z = 1e-9;
  for (const [tilt, weight] of weighted) {
    x += weight * tilt.x;
    y += weight * tilt.y;
    z += weight * towardViewer(tilt);
  }
  const length = Math.hypot(x, y, z);
  return { x: x / length, y: y / length };
}

/** @type {(corners: [Point, Point, Point], place: Place) => Tilt} */
export const tiltWithin = ([a, b, c], place) =>
  meanTilt([[tiltOf(a), area(b, c, place)], [tiltOf(b), area(c, a, place)], [tiltOf(c), area(a, b, place)]]);

/** @type {(mesh: Mesh, uids: Iterable<number>, tilt: Tilt) => Mesh} */
export const setNormals = (mesh, uids, tilt) => changePoints(mesh, uids, () => storedTilt(tilt));

/**
 * Adds to each tilt, which keeps the differences between them.
 * @type {(mesh: Mesh, uids: Iterable<number>, by: Tilt) => Mesh}
 */
export const leanNormals = (mesh, uids, by) =>
  changePoints(mesh, uids, (point) => storedTilt({ x: tiltOf(point).x + by.x, y: tiltOf(point).y + by.y }));

/**
 * Turns each normal toward the mean of its neighbours', by its strength of 0..1.
 * @type {(mesh: Mesh, strengths: Map<number, number>) => Mesh}
 */
export function smoothNormals(mesh, strengths) {
  /** @type {Map<number, Set<number>>} */
  const neighbours = new Map([...strengths.keys()].map((uid) => [uid, new Set()]));
  for (const [a, b, c] of mesh.triangles.flatMap(turnsOf)) neighbours.get(a)?.add(b).add(c);
  return changePoints(mesh, strengths.keys(), (point, uid) => {
    const around = [...neighbours.get(uid) ?? []].map((other) => pointOf(mesh, other));
    const mean = meanTilt(around.map((each) => [tiltOf(each), 1 / Math.hypot(each.x - point.x, each.y - point.y)]));
    const strength = strengths.get(uid) ?? 0;
    return storedTilt(meanTilt([[tiltOf(point), 1 - strength], [mean, strength]]));
  });
}
