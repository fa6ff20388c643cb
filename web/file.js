// Saving, and what to do when that cannot go as planned.
/** @import {About} from "./server.js" */
/** @import {Work} from "./work.js" */
import { download, element, notify } from "./dom.js";
import { toJson, toShastina } from "./formats.js";
import { NO_FILE, getAbout, putMesh } from "./server.js";

/** @type {() => Promise<boolean>} */
function mayOverwrite() {
  const dialog = /** @type {HTMLDialogElement} */ (element("conflict"));
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => resolve(dialog.returnValue === "overwrite"), { once: true });
  });
}

export class MeshFile {
  #saving = Promise.resolve();

  /**
   * @param {Work} work
   * @param {About} about
   * @param {string} version Of the file that the mesh came from.
   */
  constructor(work, about, version) {
    this.work = work;
    this.about = about;
    this.version = version;
    for (const place of document.querySelectorAll(".mesh-name")) place.textContent = about.meshName;
    for (const id of ["download", "download-mine"]) element(id).addEventListener("click", () => this.download());
    addEventListener("beforeunload", (event) => { if (work.isUnsaved) event.preventDefault(); });
    // The page should say that the server has gone before anyone tries to save.
    setInterval(() => getAbout().catch(() => {}), 2000);
  }

  /** One at a time, since each needs the version that the last one left. */
  save() {
    this.#saving = this.#saving.then(() => this.#save()).catch((error) => notify(`Not saved: ${error.message}`));
  }

  async #save() {
    const mesh = this.work.settled;
    let answer = await putMesh(mesh, this.version);
    while (!answer.isSaved) {
      if (!await mayOverwrite()) return;
      answer = await putMesh(mesh, answer.version);
    }
    this.version = answer.version;
    this.work.saved = mesh;
    this.refresh();
    notify(`Saved ${this.about.meshName}`, "good");
  }

  download() {
    download(this.about.meshName, new Blob([(this.about.syntax === "json" ? toJson : toShastina)(this.work.mesh)]));
  }

  refresh() {
    const { isUnsaved } = this.work, isNew = this.version === NO_FILE;
    element("state").textContent = isUnsaved ? "Unsaved changes" : isNew ? "Not saved yet" : "Saved";
    element("state").classList.toggle("unsaved", isUnsaved || isNew);
    document.title = `${isUnsaved ? "• " : ""}${this.about.meshName} – Lilac`;
  }
}
