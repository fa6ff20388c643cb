import assert from "node:assert/strict";
import { appendFileSync, copyFileSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { after, test } from "node:test";
import { ROOT, launch, lilac, openEditor } from "./browser.js";

const SQUARE = `# drawn for the test
%lilac-mesh;
%dim 5 4;
9000 10240 2048 2048 p
9000 14336 14336 2048 p
9000 2048 14336 14336 p
9000 6144 2048 14336 p
0 0 8192 8192 p # the nose
0 1 4 t
0 4 3 t
1 2 4 t
2 3 4 t
|;
`;

const browser = await launch();
after(() => browser.close());

function editing(title, body, { name = "m.lmesh", content = SQUARE } = {}) {
  test(title, { timeout: 120000 }, async () => {
    const folder = mkdtempSync(`${tmpdir()}/lilac-`), path = `${folder}/${name}`;
    copyFileSync(`${ROOT}/examples/octopus/octopus.png`, `${folder}/art.png`);
    if (content) writeFileSync(path, content);
    const editor = await openEditor(browser, folder, "art.png", name), { page } = editor;
    const stateIs = (text) => page.locator("#state").getByText(text, { exact: true }).waitFor();
    const save = async () => {
      await page.keyboard.press("Control+s");
      await stateIs("Saved");
      lilac(folder, "check", name);
      return readFileSync(path, "utf8");
    };
    const downloaded = async (id) => {
      const [download] = await Promise.all([page.waitForEvent("download"), page.click(id)]);
      return readFileSync(await download.path());
    };
    const on = (across, down) => editor.at("#picture", across, down);
    const click = async (across, down) => page.mouse.click(...await on(across, down));
    try {
      await body({ ...editor, folder, path, stateIs, save, downloaded, on, click });
      assert.deepEqual(editor.errors, []);
    } finally {
      await page.close();
      assert.equal(await editor.stop(), 0);
      rmSync(folder, { recursive: true });
    }
  });
}

const nose = (text) => text.match(/^(.*) p # the nose$/m)[1].split(" ").map(Number);
const triangles = (text) => text.match(/^.* t$/gm);

function assertNear(actual, expected, margin) {
  assert.ok(actual.every((value, i) => Math.abs(value - expected[i]) <= margin), `${actual} is not ${expected}`);
}

editing("a moved point and a turned normal survive undo, redo and save", async (editor) => {
  const { page, at, on, drag, save, stateIs } = editor;
  await drag(await on(0.5, 0.5), await on(0.625, 0.25));
  await stateIs("Unsaved changes");
  await page.mouse.click(...await at("#normal", 0.5, 0.25));
  await page.keyboard.press("Control+z");
  assertNear(nose(await save()), [0, 0, 10240, 12288], 30);
  await page.click("#undo");
  assert.equal(await save(), SQUARE);
  await page.keyboard.press("Control+Shift+z");
  await page.click("#redo");
  const saved = await save();
  assertNear(nose(saved), [8192, 4096, 10240, 12288], 200);
  assert.equal(saved.replace(/.* p # the nose/, "0 0 8192 8192 p # the nose"), SQUARE);
});

editing("an edit that breaks a rule is refused with its reason", async ({ page, on, click, drag, save }) => {
  const refusal = (text) => page.locator("#notice").getByText(text).waitFor();
  await drag(await on(0.5, 0.5), await on(0.99, 0.5));
  await refusal("turn over");
  assert.ok(nose(await save())[2] < 14336);
  await page.keyboard.press("f");
  await click(0.5, 0.14);
  await refusal("between two triangles");
  await page.keyboard.press("t");
  for (const place of [[0.125, 0.125], [0.875, 0.125], [0.875, 0.875]]) await click(...place);
  await refusal("same side of an edge");
  assert.deepEqual(triangles(await save()), triangles(SQUARE));
});

editing("points, triangles and edges are made, flipped and deleted", async ({ page, click, save }) => {
  await click(0.5, 0.5);
  await page.keyboard.press("Delete");
  const first = triangles(await save());
  await page.keyboard.press("f");
  await click(0.5, 0.51);
  assert.deepEqual([first, triangles(await save())].sort(), [["0 1 2 t", "0 2 3 t"], ["0 1 3 t", "1 2 3 t"]]);
  await page.keyboard.press("a");
  await click(0.5, 0.5);
  assert.deepEqual(triangles(await save()), triangles(SQUARE));
  await page.keyboard.press("e");
  await click(0.5, 0.2);
  assert.deepEqual(triangles(await save()), triangles(SQUARE).slice(0, 3));
  await page.keyboard.press("Escape");
  await page.keyboard.press("t");
  for (const place of [[0.125, 0.125], [0.875, 0.125], [0.5, 0.5]]) await click(...place);
  assert.deepEqual(triangles(await save()), triangles(SQUARE));
});

editing("a box selects many after a zoom and a pan, and the brush smooths", async ({ page, on, drag, save }) => {
  const before = await on(0, 0);
  await page.mouse.move(...await on(0.5, 0.5));
  await page.mouse.wheel(0, 200);
  await page.keyboard.down("Space");
  await drag([400, 400], [450, 420]);
  await page.keyboard.up("Space");
  assert.ok((await on(0, 0))[0] > before[0] + 100);
  await drag(await on(0.02, 0.02), await on(0.98, 0.3));
  await page.fill("#angle", "90");
  await page.fill("#tilt", "30");
  assert.match(await save(), /^8192 4096 14336 14336 p\n8192 4096 2048 14336 p$/m);
  await page.keyboard.press("s");
  await drag(await on(0.49, 0.5), await on(0.51, 0.5));
  const [tilt, angle] = nose(await save());
  assert.ok(tilt > 300 && tilt < 1100 && Math.abs(angle - 4096) < 50, `${tilt} ${angle}`);
});

editing("the pictures are those that relight writes", async ({ page, on, drag, save, downloaded, folder, path }) => {
  assert.equal(existsSync(path), false);
  await page.click("#look-toon");
  await page.keyboard.press("l");
  await drag(await on(0.5, 0.5), await on(0.75, 0.5));
  const light = [await page.inputValue("#azimuth"), await page.inputValue("#elevation")];
  assertNear([(Number(light[0]) + 180) % 360, light[1]], [180, 60], 1);
  assert.match(await save(), /^{/);
  const lit = lilac(folder, "relight", "art.png", "--mesh", path, "--look", "toon", "--light", light.join(), "-o", "-");
  assert.ok(lit.equals(await downloaded("#export-lit")));
  // A canvas keeps only opaque pixels exactly.
  const isShown = () => page.evaluate(async (bytes) => {
    const bitmap = await createImageBitmap(new Blob([new Uint8Array(bytes)])), { width, height } = bitmap;
    const pen = new OffscreenCanvas(width, height).getContext("2d");
    pen.drawImage(bitmap, 0, 0);
    const [written, shown] = [pen, document.getElementById("picture").getContext("2d")]
      .map((each) => each.getImageData(0, 0, width, height).data);
    return written.every((value, at) => written[at | 3] < 255 || value === shown[at]);
  }, [...lit]);
  for (let tries = 0; !await isShown(); tries++) assert.ok(tries < 20, "the page shows another picture");
    await page.selectOption("#mode", "directx");
  const map = lilac(folder, "inflate", "art.png", "--mesh", path, "--mode", "directx", "-o", "-");
  assert.ok(map.equals(await downloaded("#export-normals")));
assert.equal(await page.textContent("header .mesh-name"), '<i>"é"&amp;.json');
}, { name: '<i>"é"&amp;.json', content: "" });

editing("undo in a number field undoes the edit, on any keyboard", async ({ page, click, save, stateIs }) => {
  await click(0.5, 0.5);
  await page.fill("#tilt", "40");
  await page.keyboard.press("Enter");
  await stateIs("Unsaved changes");
  await page.dispatchEvent("#tilt", "keydown", { key: "я", code: "KeyZ", ctrlKey: true });
  assert.equal(await save(), SQUARE);
});

editing("saving asks before it overwrites a changed file", async ({ page, on, drag, path, stateIs }) => {
  await drag(await on(0.5, 0.5), await on(0.6, 0.5));
  appendFileSync(path, "\n");
  await page.click("#save");
  await page.getByText("Cancel").click();
  assert.equal(readFileSync(path, "utf8"), `${SQUARE}\n`);
  await page.click("#save");
  await page.getByText("Overwrite").click();
  await stateIs("Saved");
  assert.ok(nose(readFileSync(path, "utf8"))[2] > 9000);
});

editing("work outlives the server, and leaving asks first", async ({ page, on, drag, stop, downloaded, folder }) => {
  await drag(await on(0.5, 0.5), await on(0.75, 0.5));
  await stop();
  await page.locator("#gone").waitFor();
  writeFileSync(`${folder}/kept.lmesh`, await downloaded("#download"));
  lilac(folder, "check", "kept.lmesh");
  assert.match(readFileSync(`${folder}/kept.lmesh`, "utf8"), /^0 0 12[23]\d\d 8192 p$/m);
    const asking = page.waitForEvent("dialog");
  await page.evaluate(() => setTimeout(() => location.reload(), 200));
  const dialog = await asking;
  assert.equal(dialog.type(), "beforeunload");
  await dialog.dismiss();
});
