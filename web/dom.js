// Small helpers for the page. Text always goes in as text, never as markup.

/** @type {(id: string) => HTMLElement} */
export const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {(id: string) => HTMLInputElement} */
export const input = (id) => /** @type {HTMLInputElement} */ (element(id));

/** @type {(id: string) => HTMLCanvasElement} */
export const canvas = (id) => /** @type {HTMLCanvasElement} */ (element(id));

/** @type {(tag: string, ...children: (string | Node)[]) => HTMLElement} */
export function make(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

/**
 * Clears a canvas, and scales it to the screen's pixels.
 * @type {(surface: HTMLCanvasElement) => CanvasRenderingContext2D}
 */
export function freshPen(surface) {
  surface.width = surface.clientWidth * devicePixelRatio;
  surface.height = surface.clientHeight * devicePixelRatio;
  const pen = /** @type {CanvasRenderingContext2D} */ (surface.getContext("2d"));
  pen.scale(devicePixelRatio, devicePixelRatio);
  return pen;
}

/** @typedef {{move?: (event: PointerEvent) => void, end?: () => void}} Drag */

/** @type {(target: HTMLElement, begin: (event: PointerEvent) => Drag | void) => void} */
export function onDrag(target, begin) {
  /** @type {Drag | void} */
  let drag;
  target.addEventListener("pointerdown", (event) => {
    if (drag) return;
    // What was typed belongs to the selection as it is now.
    if (document.activeElement instanceof HTMLInputElement) document.activeElement.blur();
    target.setPointerCapture(event.pointerId);
    drag = begin(event) ?? {};
    document.body.classList.add("dragging");
  });
  target.addEventListener("pointermove", (event) => drag && drag.move?.(event));
  target.addEventListener("lostpointercapture", () => {
    document.body.classList.remove("dragging");
    if (drag) drag.end?.();
    drag = undefined;
    document.dispatchEvent(new Event("dragged"));
  });
}

export const isDragging = () => document.body.classList.contains("dragging");

let noticeTimer = 0;

/** @type {(text: string, kind?: "good" | "bad") => void} */
export function notify(text, kind = "bad") {
  Object.assign(element("notice"), { textContent: text, className: kind, hidden: false });
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => { element("notice").hidden = true; }, kind === "good" ? 2000 : 5000);
}

/** @type {(name: string, content: Blob) => void} */
export function download(name, content) {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(content), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}
