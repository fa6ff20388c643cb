// Keyboard shortcuts. One table serves the keys and their list on the page.
import { element, isDragging, make } from "./dom.js";

/**
 * @typedef {object} Shortcut
 * @property {string} label
 * @property {string} shown The keys as the page lists them.
 * @property {Record<string, (event: KeyboardEvent) => void>} [keys] By names such as "ctrl+z".
 */

/** @type {(shortcuts: Shortcut[]) => void} */
export function installShortcuts(shortcuts) {
  for (const { label, shown } of shortcuts) element("shortcuts").append(make("div", label, make("kbd", shown)));
  const actions = new Map(shortcuts.flatMap(({ keys }) => Object.entries(keys ?? {})));
  addEventListener("keydown", (event) => {
    // On a keyboard without Latin letters, a key counts by its place.
    const key = /^\p{L}$/u.test(event.key) && event.key > "z" ? event.code.replace("Key", "") : event.key;
    const name = (event.ctrlKey || event.metaKey ? "ctrl+" : "") + key.toLowerCase();
    const field = event.target instanceof HTMLInputElement && event.target.type === "number" ? event.target : null;
    const action = actions.get(name);
    if (event.target instanceof HTMLSelectElement && name.startsWith("arrow")) return;
    if (!action || event.altKey || document.querySelector("dialog[open]")) return;
    if (field && !["ctrl+s", "ctrl+z", "ctrl+y", "escape"].includes(name)) return;
    event.preventDefault();
    field?.blur(); // which enters what was typed
    if (!isDragging()) action(event);
  });
}
