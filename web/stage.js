// The stage: panning, zooming, and passing the pointer to the chosen tool.
/** @import {Tool} from "./tools.js" */
/** @import {Viewport} from "./viewport.js" */
/** @import {Work} from "./work.js" */
import { element, isDragging, make, onDrag } from "./dom.js";
import { drawCursor, drawMesh } from "./overlay.js";

export class Stage {
  showsMesh = true;
  #isSpaceDown = false;
  #isDrawPending = false;

  /**
   * @param {Work} work
   * @param {Viewport} viewport
   * @param {Tool[]} tools
   */
  constructor(work, viewport, tools) {
    this.work = work;
    this.viewport = viewport;
    this.tool = tools[0];
    for (const tool of tools) element("tools").append(this.#buttonFor(tool));
    this.choose(tools[0]);
    const stage = element("stage");
    onDrag(stage, (event) => event.button || this.#isSpaceDown ? this.#pan(event) : this.#use(event));
    stage.addEventListener("pointermove", (event) => {
      if (!isDragging()) drawCursor(this.tool.hover?.(viewport.placeOf(event)) ?? {});
    });
    stage.addEventListener("pointerleave", () => drawCursor({}));
    stage.addEventListener("contextmenu", (event) => event.preventDefault());
    stage.addEventListener("wheel", (event) => this.#zoom(event), { passive: false });
    for (const type of ["keydown", "keyup", "blur"]) addEventListener(type, (event) => this.#watchSpace(event));
    new ResizeObserver(() => this.redraw()).observe(stage);
  }

  /** @param {Tool} tool */
  #buttonFor(tool) {
    const icon = element("icon").cloneNode(true);
    const button = make("button", /** @type {HTMLTemplateElement} */ (icon).content, tool.name);
    button.querySelector("use")?.setAttribute("href", `icons.svg#${tool.name}`);
    Object.assign(button, { id: `tool-${tool.name}`, title: `${tool.hint} (${tool.key})` });
    button.addEventListener("click", () => this.choose(tool));
    return button;
  }

  /** @param {Tool} tool */
  choose(tool) {
    this.tool = tool;
    for (const button of element("tools").children) button.ariaPressed = String(button.id === `tool-${tool.name}`);
    element("hint").textContent = tool.hint;
    element("brush-size").hidden = tool.name !== "Smooth";
    drawCursor({});
  }

  /** @param {PointerEvent} event */
  #use(event) {
    const drag = this.tool.press(this.viewport.placeOf(event), event);
    return { move: drag?.move, end: () => { this.work.settle(); drawCursor({}); } };
  }

  /** @param {PointerEvent} first */
  #pan(first) {
    const { left, top } = this.viewport;
    /** @type {(event: PointerEvent) => void} */
    const move = ({ clientX, clientY }) =>
      this.viewport.moveTo(left + clientX - first.clientX, top + clientY - first.clientY);
    drawCursor({});
    return { move };
  }

  /** @param {WheelEvent} event */
  #zoom(event) {
    event.preventDefault();
    // Some wheels count in lines, and a pinch comes as small steps with Ctrl.
    const pixels = event.deltaY * (event.deltaMode ? 30 : event.ctrlKey ? 5 : 1);
    if (!isDragging()) this.viewport.zoom(Math.exp(-pixels / 600), this.viewport.placeOf(event));
    drawCursor({});
  }

  /** @param {Event} event */
  #watchSpace(event) {
    if (event instanceof KeyboardEvent && event.key !== " ") return;
    this.#isSpaceDown = event.type === "keydown";
    // Otherwise it would also press the button that was last clicked.
    if (element("stage").matches(":hover")) event.preventDefault();
    element("stage").classList.toggle("panning", this.#isSpaceDown);
  }

  redraw() {
    if (this.#isDrawPending) return;
    this.#isDrawPending = true;
    requestAnimationFrame(() => {
      this.#isDrawPending = false;
      drawMesh(this.work, this.viewport, this.showsMesh);
    });
  }
}
