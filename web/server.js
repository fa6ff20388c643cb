// Requests to lilac edit. The addresses are relative, so each carries the page's token.
/** @import {Mesh} from "./mesh.js" */
import { element } from "./dom.js";
import { fromJson, toJson } from "./formats.js";

/**
 * @typedef {object} About
 * @property {string} artName
 * @property {string} meshName
 * @property {number} width
 * @property {number} height
 * @property {"json" | "shastina"} syntax
 * @property {number} mostPoints
 * @property {number} mostTriangles
 * @property {string} looks Their names, joined by "|".
 * @property {number} azimuth
 * @property {number} elevation
 * @property {string} lightColor
 * @property {string} ambientColor
 */

export const NO_FILE = '"none"';
const FORBIDDEN = 403, CHANGED = 412;

/** @type {(address: string, options?: RequestInit) => Promise<Response>} */
async function ask(address, options) {
  const response = await fetch(address, options).catch(() => undefined);
  // Another run may have taken the port.
  element("gone").hidden = response !== undefined && response.status !== FORBIDDEN;
  if (!response) throw new Error("Lilac has stopped.");
  if (!response.ok && response.status !== CHANGED) throw new Error(await response.text());
  return response;
}

/** @type {() => Promise<About>} */
export const getAbout = async () => (await ask("about")).json();

/** @type {() => Promise<{mesh: Mesh, version: string}>} */
export async function getMesh() {
  const response = await ask("mesh");
  return { mesh: fromJson(await response.json()), version: response.headers.get("ETag") ?? "" };
}

/**
 * Saves only over this version of the file. Gives the version that is on disk afterwards.
 * @type {(mesh: Mesh, version: string) => Promise<{isSaved: boolean, version: string}>}
 */
export async function putMesh(mesh, version) {
  const response = await ask("mesh", { method: "PUT", body: toJson(mesh), headers: { "If-Match": version } });
  return { isSaved: response.ok, version: response.headers.get("ETag") ?? "" };
}

/** @type {{mesh?: Mesh, text?: string}} */
let lastSent = {};

/** @type {(address: string, mesh?: Mesh) => Promise<Response>} */
export function getPicture(address, mesh) {
  if (mesh && mesh !== lastSent.mesh) lastSent = { mesh, text: toJson(mesh) };
  return ask(address, mesh && { method: "POST", body: lastSent.text });
}
