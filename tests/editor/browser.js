// Starts lilac edit, and opens its page in Chromium.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { resolve } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const LILAC = resolve(process.env.LILAC ?? `${ROOT}/build/lilac`);

export const lilac = (cwd, ...words) => execFileSync(LILAC, words, { cwd, stdio: "pipe" });

export const CHROMIUM = {
  executablePath:
    process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim(),
  args: ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"],
};

export const launch = () => chromium.launch(CHROMIUM);

/** `stop` gives the exit status. */
export async function startEditor(cwd, ...words) {
  const server = spawn(LILAC, ["edit", "--no-open", "-q", ...words], { cwd, stdio: ["ignore", "pipe", "inherit"] });
  const ended = once(server, "exit");
  process.on("exit", () => server.kill());
  const [address] = await once(createInterface({ input: server.stdout }), "line");
  return { address, stop: async () => (server.kill(), (await ended)[0]) };
}

export async function openEditor(browser, cwd, ...words) {
  const { address, stop } = await startEditor(cwd, ...words);
  const page = await browser.newPage({ viewport: { width: 1366, height: 768 } }), errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  await page.goto(address);
  await page.waitForSelector("#picture[data-count]");

  /** The screen place that is so far across and down an element, 0..1. */
  async function at(id, across, down) {
    const { x, y, width, height } = await page.locator(id).boundingBox();
    return [x + across * width, y + down * height];
  }

  async function drag(from, to) {
    await page.mouse.move(...from);
    await page.mouse.down();
    await page.mouse.move(...to, { steps: 4 });
    await page.mouse.up();
  }

  return { page, errors, at, drag, stop };
}
