// drag_light.js ART.png: drags the editor's light in Chromium, and prints each look's pictures a second as JSON.
import { launch, openEditor } from "../tests/editor/browser.js";

const SECONDS = 4;

const browser = await launch();
const { page, at, stop } = await openEditor(browser, ".", process.argv[2]);
const shown = async () => Number(await page.getAttribute("#picture", "data-count"));
const [x, y] = await at("#light", 0.5, 0.5);
/** @type {Record<string, number>} */
const rates = {};
for (const look of await page.locator("#looks button").allTextContents()) {
  await page.click(`#look-${look}`);
  await page.mouse.move(x, y);
  await page.mouse.down();
  const first = await shown(), start = performance.now();
  for (let turn = 0; performance.now() - start < 1000 * SECONDS; turn += 0.05) {
    await page.mouse.move(x + 40 * Math.cos(turn), y + 40 * Math.sin(turn));
  }
  rates[look] = (await shown() - first) * 1000 / (performance.now() - start);
  await page.mouse.up();
}
console.log(JSON.stringify(rates));
await browser.close();
await stop();
