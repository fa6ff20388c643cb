// drag_light.js ART.png: drags the editor's light in Chromium, and prints each look's pictures a second as JSON.
// It speaks the DevTools protocol itself, because Playwright has the browser keep a copy of every response.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout } from "node:timers/promises";
import { CHROMIUM, startEditor } from "../tests/editor/browser.js";

const SECONDS = 4;

const { address, stop } = await startEditor(".", process.argv[2]);
const browser = spawn(CHROMIUM.executablePath, [
  ...CHROMIUM.args, "--headless", "--no-sandbox", "--no-first-run", "--remote-debugging-pipe",
  "--user-data-dir=profile", "about:blank",
], { stdio: ["ignore", "ignore", "ignore", "pipe", "pipe"] });

/** @type {((result: any) => void)[]} */
const waiting = [];
let unread = "";
browser.stdio[4].on("data", (piece) => {
  const messages = (unread + piece).split("\0");
  unread = messages.pop();
  for (const { id, result } of messages.map((message) => JSON.parse(message))) waiting[id - 1]?.(result);
});

/** @type {(method: string, params?: object, sessionId?: string) => Promise<any>} */
const send = (method, params, sessionId) => new Promise((resolve) => {
  browser.stdio[3].write(`${JSON.stringify({ id: waiting.push(resolve), method, params, sessionId })}\0`);
});

const { targetId } = await send("Target.createTarget", { url: address, newWindow: true, width: 1366, height: 860 });
const { sessionId } = await send("Target.attachToTarget", { targetId, flatten: true });

/** @type {(expression: string) => Promise<any>} */
const evaluate = async (expression) =>
  (await send("Runtime.evaluate", { expression, returnByValue: true }, sessionId))?.result.value;
/** @type {(type: string, x: number, y: number) => Promise<void>} */
const mouse = (type, x, y) =>
  send("Input.dispatchMouseEvent", { type, x, y, button: "left", clickCount: 1 }, sessionId);
const shown = async () => Number(await evaluate("picture.dataset.count"));

while (!await shown()) await setTimeout(500);
// The browser goes on starting up for a while.
await setTimeout(3000);
const { left, top, width } = await evaluate("light.getBoundingClientRect().toJSON()");
const x = left + width / 2, y = top + width / 2;
/** @type {Record<string, number>} */
const rates = {};
for (const look of await evaluate("[...looks.children].map((button) => button.textContent)")) {
  await evaluate(`document.getElementById("look-${look}").click()`);
  await mouse("mousePressed", x, y);
  const first = await shown(), start = performance.now();
  for (let turn = 0; performance.now() - start < 1000 * SECONDS; turn += 0.05) {
    await mouse("mouseMoved", x + 40 * Math.cos(turn), y + 40 * Math.sin(turn));
  }
  rates[look] = (await shown() - first) * 1000 / (performance.now() - start);
  await mouse("mouseReleased", x, y);
}
console.log(JSON.stringify(rates));
send("Browser.close");
await Promise.all([once(browser, "exit"), stop()]);
