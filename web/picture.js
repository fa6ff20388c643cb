// Keeps the picture up with the mesh and the light. What goes out of date while it waits is skipped.
// Pictures come as plain pixels into one buffer, since decoding a PNG or taking fresh memory halves the rate.
/** @import {Mesh} from "./mesh.js" */
import { canvas, notify } from "./dom.js";
import { getPicture } from "./server.js";

/** @typedef {{address: string, mesh?: Mesh, width: number, height: number}} Wish */

/**
 * Takes the buffer over, and gives it back filled.
 * @type {(response: Response, buffer: ArrayBuffer) => Promise<ArrayBuffer>}
 */
async function readInto(response, buffer) {
  if (!response.body || !("ReadableStreamBYOBReader" in window)) return response.arrayBuffer();
  const reader = response.body.getReader({ mode: "byob" });
  for (let filled = 0; filled < buffer.byteLength;) {
    const { value, done } = await reader.read(new Uint8Array(buffer, filled));
    if (done) throw new Error("The picture was cut short.");
    buffer = value.buffer;
    filled += value.length;
  }
  // Reading to the end lets the connection be used again.
  await reader.read(new Uint8Array(1));
  return buffer;
}

export class Picture {
  /** @type {Wish} */
  #wanted = { address: "", width: 0, height: 0 };
  #asked = this.#wanted;
  #isBusy = false;
  #showing = Promise.resolve();
  #buffer = new ArrayBuffer(0);
  #count = 0;

  /** @param {Wish} wish */
  async want(wish) {
    if (wish.address !== this.#wanted.address || wish.mesh !== this.#wanted.mesh) this.#wanted = wish;
    if (this.#isBusy) return;
    this.#isBusy = true;
    try {
      while (this.#asked !== this.#wanted) {
        this.#asked = this.#wanted;
        const response = await getPicture(this.#asked.address, this.#asked.mesh);
        // One picture is read while the next is rendered.
        await this.#showing;
        this.#showing = this.#show(response, this.#asked).catch((error) => notify(error.message));
      }
    } catch (error) {
      notify(/** @type {Error} */ (error).message);
    }
    this.#isBusy = false;
  }

  /**
   * @param {Response} response
   * @param {Wish} wish
   */
  async #show(response, { width, height }) {
    const size = 4 * width * height, surface = canvas("picture");
    this.#buffer = await readInto(response, this.#buffer.byteLength === size ? this.#buffer : new ArrayBuffer(size));
    if (surface.width !== width || surface.height !== height) Object.assign(surface, { width, height });
    surface.getContext("2d")?.putImageData(new ImageData(new Uint8ClampedArray(this.#buffer), width), 0, 0);
    surface.dataset.count = String(++this.#count);
  }
}
