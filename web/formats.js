// Meshes as text.
/** @import {Mesh, Triangle} from "./mesh.js" */
import { pointOf } from "./mesh.js";

/** @type {(file: {points: {uid: string, nrm: string, loc: string}[], tris: string[][]}) => Mesh} */
export function fromJson(file) {
  const points = new Map(file.points.map(({ uid, nrm, loc }) => {
    const [normd, norma, x, y] = `${nrm},${loc}`.split(",").map(Number);
    return [parseInt(uid, 16), { x, y, normd, norma }];
  }));
  const triangles = file.tris.map((uids) => /** @type {Triangle} */ (uids.map((uid) => parseInt(uid, 16))));
  return { points, triangles, lastUid: [...points.keys()].at(-1) ?? 0 };
}

/** @type {(mesh: Mesh) => number[]} */
const sortedUids = (mesh) => [...mesh.points.keys()].sort((a, b) => a - b);

/** @type {(mesh: Mesh) => string} */
export function toJson(mesh) {
  const points = sortedUids(mesh).map((uid) => {
    const { x, y, normd, norma } = pointOf(mesh, uid);
    return { uid: uid.toString(16), nrm: `${normd},${norma}`, loc: `${x},${y}` };
  });
  return JSON.stringify({ points, tris: mesh.triangles.map((uids) => uids.map((uid) => uid.toString(16))) });
}

/** @type {(mesh: Mesh) => string} */
export function toShastina(mesh) {
  const uids = sortedUids(mesh), indices = new Map(uids.map((uid, index) => [uid, index]));
  return [
    "%lilac-mesh;",
    `%dim ${uids.length} ${mesh.triangles.length};`,
    ...uids.map((uid) => pointOf(mesh, uid)).map(({ x, y, normd, norma }) => `${normd} ${norma} ${x} ${y} p`),
    ...mesh.triangles.map((triangle) => `${triangle.map((uid) => indices.get(uid)).join(" ")} t`),
    "|;\n",
  ].join("\n");
}
