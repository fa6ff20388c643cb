// Joins the parts of the editor.
import { download, element, input, isDragging, notify } from "./dom.js";
import { deletePoints, movePoints } from "./edits.js";
import { MeshFile } from "./file.js";
import { LightPanel } from "./light-panel.js";
import { NormalPanel } from "./normal-panel.js";
import { Picture } from "./picture.js";
import { getAbout, getMesh, getPicture } from "./server.js";
import { installShortcuts } from "./shortcuts.js";
import { Stage } from "./stage.js";
import { makeTools } from "./tools.js";
import { Viewport } from "./viewport.js";
import { Work } from "./work.js";

/** During a drag, larger art is rendered with fewer pixels. */
const MOST_LIVE_PIXELS = 1.5e6;
const VIEWS = ["flat", "normals", "lit"];

const { mesh, version } = await getMesh().catch((error) => {
  element("hint").textContent = error.message;
  notify(error.message);
  throw error;
});
const about = await getAbout();
const work = new Work(mesh, about), viewport = new Viewport(about), picture = new Picture();
const light = new LightPanel(about), normals = new NormalPanel(work), file = new MeshFile(work, about, version);
const tools = makeTools(work, viewport, light), stage = new Stage(work, viewport, tools);
let view = "lit";

/** @type {(kind: string, ending: string, preview?: number) => string} */
function addressOf(kind, ending, preview = 1) {
  const options = kind === "lit" ? light.options : { mode: input("mode").value };
  return `${kind}.${ending}?${new URLSearchParams({ ...options, preview: String(preview) })}`;
}

function refreshPicture() {
  const hasForm = view !== "flat";
  const preview = hasForm && isDragging() ? Math.ceil(Math.sqrt(about.width * about.height / MOST_LIVE_PIXELS)) : 1;
  picture.want({
    address: addressOf(view, "rgba", preview),
    mesh: hasForm ? work.mesh : undefined,
    width: Math.ceil(about.width / preview),
    height: Math.ceil(about.height / preview),
  });
}

/** @param {string} chosen */
function setView(chosen) {
  view = chosen;
  for (const each of VIEWS) element(`view-${each}`).ariaPressed = String(each === view);
  refreshPicture();
}

function toggleMesh() {
  stage.showsMesh = !stage.showsMesh;
  element("show-mesh").ariaPressed = String(stage.showsMesh);
  stage.redraw();
}

/** @param {string} kind */
function exportPicture(kind) {
  getPicture(addressOf(kind, "png"), work.mesh).then((response) => response.blob()).then(
    (png) => download(`${about.artName.replace(/\.png$/i, "")}_${kind}.png`, png),
    (error) => notify(error.message));
}

/** @type {(x: number, y: number) => (event: KeyboardEvent) => void} */
const nudge = (x, y) => ({ shiftKey }) => {
  const pixels = viewport.scale * (shiftKey ? 10 : 1);
  const by = { x: x * Math.ceil(pixels / viewport.step.x), y: y * Math.ceil(pixels / viewport.step.y) };
  work.apply((old) => movePoints(old, work.selection, by));
};

const deleteSelection = () => work.selection.size && work.apply((old) => deletePoints(old, work.selection));

work.onRefusal = notify;
work.onChange = () => {
  input("undo").disabled = !work.past.length;
  input("redo").disabled = !work.future.length;
  element("counts").textContent = `${work.mesh.points.size} points · ${work.mesh.triangles.length} triangles`;
  normals.refresh();
  file.refresh();
  stage.redraw();
  refreshPicture();
};
viewport.onChange = () => {
  element("fit").textContent = `${Math.round(100 * viewport.scale)}%`;
  stage.redraw();
};
light.onChange = () => setView("lit");
element("mode").addEventListener("change", refreshPicture);
document.addEventListener("dragged", refreshPicture);

for (const [id, action] of Object.entries({
  undo: () => work.undo(),
  redo: () => work.redo(),
  save: () => file.save(),
  fit: () => viewport.fit(),
  "show-mesh": toggleMesh,
  "export-lit": () => exportPicture("lit"),
  "export-normals": () => exportPicture("normals"),
  ...Object.fromEntries(VIEWS.map((each) => [`view-${each}`, () => setView(each)])),
})) element(id).addEventListener("click", action);

installShortcuts([
  ...tools.map((tool) => ({
    label: tool.name, shown: tool.key, keys: { [tool.key.toLowerCase()]: () => stage.choose(tool) },
  })),
  { label: "Views", shown: "1 2 3", keys: Object.fromEntries(VIEWS.map((each, i) => [i + 1, () => setView(each)])) },
  { label: "Show mesh", shown: "M", keys: { m: toggleMesh } },
  { label: "Pan", shown: "Space" },
  {
    label: "Zoom, fit",
    shown: "+ − 0",
    keys: {
      "+": () => viewport.zoom(1.25), "=": () => viewport.zoom(1.25), "-": () => viewport.zoom(0.8),
      0: () => viewport.fit(),
    },
  },
  { label: "Select all", shown: "Ctrl A", keys: { "ctrl+a": () => work.select(work.mesh.points.keys()) } },
  { label: "Deselect", shown: "Esc", keys: { escape: () => work.select([]) } },
  {
    label: "Nudge",
    shown: "Arrows",
    keys: { arrowleft: nudge(-1, 0), arrowright: nudge(1, 0), arrowup: nudge(0, 1), arrowdown: nudge(0, -1) },
  },
  { label: "Delete", shown: "Del", keys: { delete: deleteSelection, backspace: deleteSelection } },
  { label: "Undo", shown: "Ctrl Z", keys: { "ctrl+z": ({ shiftKey }) => shiftKey ? work.redo() : work.undo() } },
  { label: "Redo", shown: "Ctrl Y", keys: { "ctrl+y": () => work.redo() } },
  { label: "Save", shown: "Ctrl S", keys: { "ctrl+s": () => file.save() } },
  { label: "Brush", shown: "[ ]", keys: { "[": () => input("brush").stepDown(), "]": () => input("brush").stepUp() } },
]);

element("art-name").textContent = `${about.artName} · ${about.width} × ${about.height}`;
viewport.fit();
setView(view);
work.onChange();
