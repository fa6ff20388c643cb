// The panel that turns the selected points' normals.
/** @import {Work} from "./work.js" */
import { element, input } from "./dom.js";
import { pointOf } from "./mesh.js";
import { leanNormals, meanTilt, setNormals, tiltOf } from "./normals.js";
import { Sphere } from "./sphere.js";

const DEGREE = Math.PI / 180;

export class NormalPanel {
  /** @param {Work} work */
  constructor(work) {
    this.work = work;
    this.sphere = new Sphere("normal", (first, { shiftKey }) => ({
      turn: (tilt) => work.show((mesh) => shiftKey
        ? leanNormals(mesh, work.selection, { x: tilt.x - first.x, y: tilt.y - first.y })
        : setNormals(mesh, work.selection, tilt)),
      end: () => work.settle(),
    }));
    this.sphere.paint((...normal) => normal.map((part) => 127.5 * (part + 1)));
    for (const id of ["tilt", "angle"]) input(id).addEventListener("change", () => this.#takeNumbers());
  }

  #takeNumbers() {
    const length = Math.sin(DEGREE * Math.min(Math.max(Number(input("tilt").value), 0), 90));
    const angle = DEGREE * Number(input("angle").value);
    const tilt = { x: length * Math.cos(angle), y: length * Math.sin(angle) };
    this.work.apply((mesh) => setNormals(mesh, this.work.selection, tilt));
  }

  refresh() {
    const { mesh, selection: { size }, selection } = this.work;
    const tilt = meanTilt([...selection].map((uid) => [tiltOf(pointOf(mesh, uid)), 1]));
    const length = Math.min(Math.hypot(tilt.x, tilt.y), 1);
    this.sphere.mark(size ? tilt : undefined);
    element("normal-panel").inert = !size;
    element("selected").textContent = size ? `${size} point${size > 1 ? "s" : ""}` : "select points";
    input("tilt").value = size ? (Math.asin(length) / DEGREE).toFixed(0) : "";
    // A normal that faces the viewer has no angle, so one that was just typed stays.
    if (!size) input("angle").value = "";
    else if (length) input("angle").value = String(Math.round(Math.atan2(tilt.y, tilt.x) / DEGREE + 360) % 360);
  }
}
