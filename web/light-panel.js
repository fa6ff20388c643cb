// The panel of the look and the lights.
/** @import {Tilt} from "./normals.js" */
/** @import {About} from "./server.js" */
import { element, input, make } from "./dom.js";
import { Sphere } from "./sphere.js";

const DEGREE = Math.PI / 180;

export class LightPanel {
  onChange = () => {};

  /** @param {About} about */
  constructor(about) {
    const looks = about.looks.split("|");
    this.look = looks[0];
    for (const look of looks) {
      const button = Object.assign(make("button", look), { id: `look-${look}` });
      button.addEventListener("click", () => this.#change(() => { this.look = look; }));
      element("looks").append(button);
    }
    const { azimuth, elevation, lightColor, ambientColor } = about;
    const values = { azimuth, elevation, "light-color": lightColor, "ambient-color": ambientColor };
    for (const [id, value] of Object.entries(values)) {
      input(id).value = String(value);
      input(id).addEventListener("input", () => this.#change(() => {}));
    }
    this.sphere = new Sphere("light", () => ({ turn: (tilt) => this.aim(tilt) }));
    this.#change(() => {});
  }

  get #angles() {
    return [Number(input("azimuth").value), Math.min(Math.max(Number(input("elevation").value), -90), 90)];
  }

  /** The options of lilac relight that give this picture. */
  get options() {
    return {
      look: this.look,
      light: this.#angles.join(),
      "light-color": input("light-color").value.slice(1),
      "ambient-color": input("ambient-color").value.slice(1),
    };
  }

  /** @param {Tilt} toward */
  aim({ x, y }) {
    this.#change(() => {
      input("azimuth").value = ((Math.atan2(y, x) / DEGREE + 360) % 360).toFixed(1);
      input("elevation").value = (Math.acos(Math.min(Math.hypot(x, y), 1)) / DEGREE).toFixed(1);
    });
  }

  /** @param {() => void} change */
  #change(change) {
    change();
    const [turn, lift] = this.#angles.map((degrees) => degrees * DEGREE);
    const x = Math.cos(turn) * Math.cos(lift), y = Math.sin(turn) * Math.cos(lift);
    this.sphere.mark({ x, y });
    element("light").style.setProperty("--lamp", `${50 + 50 * x}% ${50 - 50 * y}%`);
    element("light").style.setProperty("--lamp-color", input("light-color").value);
    for (const button of element("looks").children) button.ariaPressed = String(button.textContent === this.look);
    this.onChange();
  }
}
