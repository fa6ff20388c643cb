// Where the picture lies on the stage. Screen places are in CSS pixels from the stage's top left.
/** @import {Place} from "./mesh.js" */
import { element } from "./dom.js";
import { UNIT } from "./mesh.js";

export class Viewport {
  left = 0;
  top = 0;
  scale = 1;
  onChange = () => {};

  /** @param {{width: number, height: number}} picture */
  constructor({ width, height }) {
    this.width = width;
    this.height = height;
  }

  /** Screen pixels for each mesh unit, across and up. */
  get step() {
    return { x: this.scale * Math.max(this.width - 1, 1) / UNIT, y: this.scale * Math.max(this.height - 1, 1) / UNIT };
  }

  /** @type {(place: Place) => Place} */
  toScreen = ({ x, y }) => ({
    x: this.left + this.scale / 2 + x * this.step.x,
    y: this.top + this.scale / 2 + (UNIT - y) * this.step.y,
  });

  /** @type {(place: Place) => Place} */
  toMesh = ({ x, y }) => ({
    x: (x - this.left - this.scale / 2) / this.step.x,
    y: UNIT - (y - this.top - this.scale / 2) / this.step.y,
  });

  /** @param {MouseEvent} event */
  placeOf(event) {
    const stage = element("stage").getBoundingClientRect();
    return { x: event.clientX - stage.left, y: event.clientY - stage.top };
  }

  get middle() {
    return { x: element("stage").clientWidth / 2, y: element("stage").clientHeight / 2 };
  }

  fit() {
    this.scale = 1.86 * Math.min(this.middle.x / this.width, this.middle.y / this.height);
    this.moveTo(this.middle.x - this.scale * this.width / 2, this.middle.y - this.scale * this.height / 2);
  }

  /**
   * @param {number} factor
   * @param {Place} about
   */
  zoom(factor, about = this.middle) {
    const smallest = 100 / Math.max(this.width, this.height, 100);
    factor = Math.min(Math.max(this.scale * factor, smallest), 256) / this.scale;
    this.scale *= factor;
    this.moveTo(about.x + (this.left - about.x) * factor, about.y + (this.top - about.y) * factor);
  }

  /**
   * @param {number} left
   * @param {number} top
   */
  moveTo(left, top) {
    Object.assign(this, { left, top });
    Object.assign(element("picture").style, {
      left: `${left}px`,
      top: `${top}px`,
      width: `${this.scale * this.width}px`,
      height: `${this.scale * this.height}px`,
      imageRendering: this.scale >= 2 ? "pixelated" : "auto",
    });
    this.onChange();
  }
}
