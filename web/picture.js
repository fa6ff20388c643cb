// Keeps the picture up with the mesh and the light. What goes out of date while it waits is skipped.
/** @import {Mesh} from "./mesh.js" */
import { canvas, notify } from "./dom.js";
import { getPicture } from "./server.js";

/** @typedef {{address: string, mesh?: Mesh}} Wish */

export class Picture {
  /** @type {Wish} */
  #wanted = { address: "" };
  #asked = this.#wanted;
  #isBusy = false;
  #showing = Promise.resolve();
  #count = 0;

  /** @param {Wish} wish */
  async want(wish) {
    if (wish.address !== this.#wanted.address || wish.mesh !== this.#wanted.mesh) this.#wanted = wish;
    if (this.#isBusy) return;
    this.#isBusy = true;
    try {
      while (this.#asked !== this.#wanted) {
        this.#asked = this.#wanted;
        const png = await getPicture(this.#asked.address, this.#asked.mesh);
        // One picture is decoded while the next is rendered.
        await this.#showing;
        this.#showing = this.#show(png).catch((error) => notify(String(error)));
      }
    } catch (error) {
      notify(/** @type {Error} */ (error).message);
    }
    this.#isBusy = false;
  }

  /** @param {Blob} png */
  async #show(png) {
    const bitmap = await createImageBitmap(png, { colorSpaceConversion: "none" }), surface = canvas("picture");
    if (surface.width !== bitmap.width || surface.height !== bitmap.height) {
      Object.assign(surface, { width: bitmap.width, height: bitmap.height });
    }
    surface.getContext("bitmaprenderer")?.transferFromImageBitmap(bitmap);
    surface.dataset.count = String(++this.#count);
  }
}
