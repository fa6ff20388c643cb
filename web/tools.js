// What the pointer does on the stage.
/** @import {Drag} from "./dom.js" */
/** @import {LightPanel} from "./light-panel.js" */
/** @import {Place} from "./mesh.js" */
/** @import {Cursor} from "./overlay.js" */
/** @import {Viewport} from "./viewport.js" */
/** @import {Work} from "./work.js" */
import { input } from "./dom.js";
import { addBump, addPoint, deletePoints, flipEdge, makeTriangle, movePoints } from "./edits.js";
import { UNIT, cornersOf, distance, distanceToEdge, pointOf, replaceTriangles, triangleAt, turnsOf } from "./mesh.js";
import { smoothNormals } from "./normals.js";
import { drawCursor } from "./overlay.js";
import { withinBall } from "./sphere.js";

/**
 * @typedef {object} Tool
 * @property {string} name
 * @property {string} key
 * @property {string} hint
 * @property {(at: Place, event: PointerEvent) => Drag | void} press
 * @property {(at: Place) => Cursor} [hover]
 */

const REACH = 9, SLOP = 3;

/** @type {(work: Work, viewport: Viewport, light: LightPanel) => Tool[]} */
export function makeTools(work, viewport, light) {
  const { toMesh, toScreen } = viewport;
  const screenOf = (/** @type {number} */ uid) => toScreen(pointOf(work.mesh, uid));
  const brushRadius = () => Number(input("brush").value);

  /** @type {(at: Place, radius: number) => {uid: number, away: number}[]} */
  const pointsNear = (at, radius) => [...work.mesh.points]
    .map(([uid, point]) => ({ uid, away: distance(toScreen(point), at) }))
    .filter(({ away }) => away <= radius).sort((a, b) => a.away - b.away);

  /** @type {(at: Place) => number | undefined} */
  const pointAt = (at) => pointsNear(at, REACH)[0]?.uid;

  /** @type {(at: Place) => number[] | undefined} */
  function edgeAt(at) {
    const triangle = triangleAt(work.mesh, toMesh(at));
    const away = (/** @type {number[]} */ [a, b]) => distanceToEdge(screenOf(a), screenOf(b), at);
    return triangle && turnsOf(triangle).sort((a, b) => away(a) - away(b))[0].slice(0, 2);
  }

  /** @type {(at: Place) => Cursor} */
  function hoverPoint(at) {
    const uid = pointAt(at);
    return uid ? { circle: { ...screenOf(uid), radius: 6 } } : {};
  }

  /** @type {(at: Place) => Drag} */
  function dragSelection(at) {
    let hasMoved = false;
    return {
      move(event) {
        const from = toMesh(at), to = toMesh(viewport.placeOf(event));
        hasMoved ||= distance(at, viewport.placeOf(event)) > SLOP;
        if (hasMoved) work.show((mesh) => movePoints(mesh, work.selection, { x: to.x - from.x, y: to.y - from.y }));
        drawCursor({});
      },
    };
  }

  /** @type {(at: Place, kept: number[]) => Drag} */
  function dragBox(at, kept) {
    work.select(kept);
    return {
      move(event) {
        const to = viewport.placeOf(event);
        const isInside = (/** @type {Place} */ { x, y }) => (x - at.x) * (x - to.x) < 0 && (y - at.y) * (y - to.y) < 0;
        work.select([...kept, ...[...work.mesh.points.keys()].filter((uid) => isInside(screenOf(uid)))]);
        drawCursor({ outline: [at, { x: to.x, y: at.y }, to, { x: at.x, y: to.y }] });
      },
    };
  }

  /** @type {(uid: number) => void} */
  function toggle(uid) {
    const others = [...work.selection].filter((other) => other !== uid);
    work.select(work.selection.has(uid) ? others : [...others, uid]);
  }

  /**
   * Acts where the drag starts, and wherever it goes.
   * @type {(at: Place, act: (at: Place) => void) => Drag}
   */
  function follow(at, act) {
    act(at);
    return { move: (event) => act(viewport.placeOf(event)) };
  }

  return [{
    name: "Select",
    key: "V",
    hint: "Drag a point to move it, or drag a box to select many. Shift adds to the selection.",
    hover: hoverPoint,
    press(at, { shiftKey }) {
      const uid = pointAt(at);
      if (!uid) return dragBox(at, shiftKey ? [...work.selection] : []);
      if (shiftKey) return toggle(uid);
      if (!work.selection.has(uid)) work.select([uid]);
      return dragSelection(at);
    },
  }, {
    name: "Add",
    key: "A",
    hint: "Click to add a point. Outside the mesh, it joins the nearest edge.",
    press(at) {
      if (work.apply((mesh) => addPoint(mesh, toMesh(at)))) work.select([work.mesh.lastUid]);
    },
  }, {
    name: "Triangle",
    key: "T",
    hint: "Click three points to join them.",
    hover: (at) => work.selection.size === 2 ? { outline: [...[...work.selection].map(screenOf), at] } : hoverPoint(at),
    press(at) {
      const uid = pointAt(at);
      if (!uid || work.selection.size > 2) work.select([]);
      if (uid) toggle(uid);
      if (work.selection.size < 3) return;
      work.apply((mesh) => makeTriangle(mesh, [...work.selection]));
      work.select([]);
    },
  }, {
    name: "Flip",
    key: "F",
    hint: "Click an edge to turn it, so that it joins the other two corners.",
    hover: (at) => ({ outline: edgeAt(at)?.map(screenOf) }),
    press(at) {
      const edge = edgeAt(at);
      if (edge) work.apply((mesh) => flipEdge(mesh, edge[0], edge[1]));
    },
  }, {
    name: "Erase",
    key: "E",
    hint: "Click a point to remove it and close the gap, or a triangle to leave a hole.",
    hover(at) {
      const triangle = triangleAt(work.mesh, toMesh(at));
      return triangle && !pointAt(at) ? { outline: cornersOf(work.mesh, triangle).map(toScreen) } : hoverPoint(at);
    },
    press(at) {
      const uid = pointAt(at), triangle = triangleAt(work.mesh, toMesh(at));
      if (uid) work.apply((mesh) => deletePoints(mesh, new Set([uid])));
      else if (triangle) work.apply((mesh) => replaceTriangles(mesh, [triangle], []));
    },
  }, {
    name: "Bump",
    key: "B",
    hint: "Drag outward from the middle of a nose or an eye to raise it. With Shift, press a dent.",
    press: (at, { shiftKey }) => ({
      move(event) {
        const radius = distance(at, viewport.placeOf(event));
        const radii = { x: radius / viewport.step.x, y: radius / viewport.step.y };
        work.show((mesh) => radius > SLOP ? addBump(mesh, toMesh(at), radii, shiftKey ? -0.6 : 0.6) : mesh);
        drawCursor({ circle: { ...at, radius } });
      },
    }),
  }, {
    name: "Smooth",
    key: "S",
    hint: "Brush over points to blend their normals with their neighbours'.",
    hover: (at) => ({ circle: { ...at, radius: brushRadius() } }),
    press: (first) => follow(first, (at) => {
      const radius = brushRadius();
      const strengths = new Map(pointsNear(at, radius).map(({ uid, away }) => [uid, 0.3 * (1 - (away / radius) ** 2)]));
      work.show(() => smoothNormals(work.mesh, strengths));
      drawCursor({ circle: { ...at, radius } });
    }),
  }, {
    name: "Light",
    key: "L",
    hint: "Drag over the picture to move the lamp.",
    press: (first) => follow(first, (at) => {
      const { x, y } = toMesh(at);
      light.aim(withinBall(2 * x / UNIT - 1, 2 * y / UNIT - 1));
    }),
  }];
}
