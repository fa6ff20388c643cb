// A ball on which a direction is picked.
/** @import {Drag} from "./dom.js" */
/** @import {Tilt} from "./normals.js" */
import { canvas, element, onDrag } from "./dom.js";
import { towardViewer } from "./normals.js";

/** @type {(x: number, y: number) => Tilt} */
export function withinBall(x, y) {
  const length = Math.max(Math.hypot(x, y), 1);
  return { x: x / length, y: y / length };
}

export class Sphere {
  /**
   * @param {string} id Of the canvas. Its handle's is the same with "-handle".
   * @param {(first: Tilt, event: PointerEvent) => {turn: (tilt: Tilt) => void, end?: () => void}} begin
   */
  constructor(id, begin) {
    this.id = id;
    onDrag(canvas(id), (event) => {
      const { turn, end } = begin(this.#tiltAt(event), event);
      /** @type {Required<Drag>["move"]} */
      const move = (later) => turn(this.#tiltAt(later));
      move(event);
      return { move, end };
    });
  }

  /** @param {PointerEvent} event */
  #tiltAt({ clientX, clientY }) {
    const { left, top, width } = canvas(this.id).getBoundingClientRect();
    return withinBall(2 * (clientX - left) / width - 1, 1 - 2 * (clientY - top) / width);
  }

  /** @param {(x: number, y: number, z: number) => number[]} colourOf Red, green and blue, 0..255. */
  paint(colourOf) {
    const side = canvas(this.id).width, image = new ImageData(side, side).data.fill(255);
    for (let pixel = 0; pixel < side * side; pixel++) {
      const x = (2 * (pixel % side) + 1) / side - 1, y = 1 - (2 * Math.floor(pixel / side) + 1) / side;
      image.set(colourOf(x, y, towardViewer({ x, y })), 4 * pixel);
    }
    canvas(this.id).getContext("2d")?.putImageData(new ImageData(image, side), 0, 0);
  }

  /** @param {Tilt | undefined} tilt */
  mark(tilt) {
    const handle = element(`${this.id}-handle`);
    handle.hidden = !tilt;
    if (tilt) Object.assign(handle.style, { left: `${50 + 50 * tilt.x}%`, top: `${50 - 50 * tilt.y}%` });
  }
}
