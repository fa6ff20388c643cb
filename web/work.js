// The mesh being edited, with its selection and its history.
/** @import {Mesh} from "./mesh.js" */
import { Refusal } from "./mesh.js";

const MOST_UNDO_STEPS = 500;

export class Work {
  /** @type {Set<number>} */
  selection = new Set();
  /** @type {Mesh[]} */
  past = [];
  /** @type {Mesh[]} */
  future = [];
  onChange = () => {};
  /** @type {(reason: string) => void} */
  onRefusal = () => {};

  /**
   * @param {Mesh} mesh
   * @param {{mostPoints: number, mostTriangles: number}} limits
   */
  constructor(mesh, limits) {
    this.limits = limits;
    /** What shows, which during a drag is ahead of `settled`. */
    this.mesh = mesh;
    this.settled = mesh;
    this.saved = mesh;
  }

  get isUnsaved() {
    return this.mesh !== this.saved;
  }

  /** @param {Iterable<number>} uids */
  select(uids) {
    this.selection = new Set([...uids].filter((uid) => this.mesh.points.has(uid)));
    this.onChange();
  }

  /**
   * Shows an edit of the settled mesh, in place of the last one shown. False if it was refused.
   * @param {(mesh: Mesh) => Mesh} edit
   */
  show(edit) {
    try {
      const mesh = edit(this.settled), { mostPoints, mostTriangles } = this.limits;
      if (mesh.points.size > mostPoints) throw new Refusal(`This file can hold only ${mostPoints} points.`);
      if (mesh.triangles.length > mostTriangles) throw new Refusal(`The limit is ${mostTriangles} triangles.`);
      this.mesh = mesh;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.onRefusal(error.message);
      return false;
    }
    this.select(this.selection);
    return true;
  }

  /** Makes one step of history of what was shown. */
  settle() {
    if (this.mesh === this.settled) return;
    this.past = [...this.past.slice(1 - MOST_UNDO_STEPS), this.settled];
    this.future = [];
    this.settled = this.mesh;
    this.onChange();
  }

  /** @param {(mesh: Mesh) => Mesh} edit */
  apply(edit) {
    const isDone = this.show(edit);
    this.settle();
    return isDone;
  }

  undo() {
    this.#travel(this.past, this.future);
  }

  redo() {
    this.#travel(this.future, this.past);
  }

  /**
   * @param {Mesh[]} from
   * @param {Mesh[]} to
   */
  #travel(from, to) {
    const mesh = from.pop();
    if (!mesh) return;
    to.push(this.settled);
    this.mesh = this.settled = mesh;
    this.select(this.selection);
  }
}
