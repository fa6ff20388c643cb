// Draws the mesh over the picture.
/** @import {Place} from "./mesh.js" */
/** @import {Viewport} from "./viewport.js" */
/** @import {Work} from "./work.js" */
import { canvas, freshPen } from "./dom.js";
import { pointOf } from "./mesh.js";
import { tiltOf } from "./normals.js";

/**
 * What a tool shows of itself.
 * @typedef {{outline?: Place[], circle?: Place & {radius: number}}} Cursor
 */

const CHOSEN = "#ffd166", PIN_LENGTH = 26;

/** @type {(pen: CanvasRenderingContext2D, places: Place[]) => void} */
function trace(pen, places) {
  places.forEach(({ x, y }, index) => index ? pen.lineTo(x, y) : pen.moveTo(x, y));
  pen.lineTo(places[0].x, places[0].y);
}

/**
 * A dark line under a light one shows on any art.
 * @type {(pen: CanvasRenderingContext2D, colour: string, width: number, shadow?: string) => void}
 */
function strokeTwice(pen, colour, width, shadow = "#1a102880") {
  Object.assign(pen, { strokeStyle: shadow, lineWidth: width + 1 }).stroke();
  Object.assign(pen, { strokeStyle: colour, lineWidth: width }).stroke();
}

/** @type {(work: Work, viewport: Viewport, showsMesh: boolean) => void} */
export function drawMesh({ mesh, selection }, viewport, showsMesh) {
  const pen = freshPen(canvas("overlay"));
  if (!showsMesh) return;
  const places = new Map([...mesh.points].map(([uid, point]) => [uid, viewport.toScreen(point)]));
  const placeOf = (/** @type {number} */ uid) => /** @type {Place} */ (places.get(uid));
  pen.lineJoin = "bevel";
  for (const triangle of mesh.triangles) trace(pen, triangle.map(placeOf));
  strokeTwice(pen, "#ffffff55", 0.7, "#1a102828");
  pen.beginPath();
  for (const { x, y } of places.values()) pen.rect(x - 1.25, y - 1.25, 2.5, 2.5);
  Object.assign(pen, { strokeStyle: "#1a102890", lineWidth: 1.5 }).stroke();
  Object.assign(pen, { fillStyle: "#ffffffe0" }).fill();
  pen.beginPath();
  for (const uid of selection) {
    const { x, y } = placeOf(uid), tilt = tiltOf(pointOf(mesh, uid));
    pen.moveTo(x + PIN_LENGTH * tilt.x, y - PIN_LENGTH * tilt.y);
    pen.lineTo(x, y);
    pen.moveTo(x + 3, y);
    pen.arc(x, y, 3, 0, 2 * Math.PI);
  }
  strokeTwice(pen, CHOSEN, 1.5);
  Object.assign(pen, { fillStyle: CHOSEN }).fill();
}

/** @type {(cursor: Cursor) => void} */
export function drawCursor({ outline, circle }) {
  canvas("cursor").hidden = !outline && !circle;
  if (!outline && !circle) return;
  const pen = freshPen(canvas("cursor"));
  if (outline) trace(pen, outline);
  if (circle) pen.arc(circle.x, circle.y, circle.radius, 0, 2 * Math.PI);
  Object.assign(pen, { fillStyle: `${CHOSEN}22` }).fill();
  strokeTwice(pen, CHOSEN, 1.5);
}
