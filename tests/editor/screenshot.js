// Takes the picture of the editor that the README shows.
import { ROOT, launch, openEditor } from "./browser.js";

const browser = await launch();
const { page, at, drag, stop } = await openEditor(browser, `${ROOT}/examples/octopus`, "octopus.png");
const on = (x, y) => at("#picture", x / 720, y / 640);
await page.click("#look-gloss");
await page.keyboard.press("b");
for (const x of [294, 426]) await drag(await on(x, 248), await on(x + 39, 248));
await page.keyboard.press("v");
await drag(await on(438, 196), await on(476, 250));
await page.waitForTimeout(1000);
await page.screenshot({ path: `${ROOT}/docs/images/editor.png` });
await browser.close();
await stop();
