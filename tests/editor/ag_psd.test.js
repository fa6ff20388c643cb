// Files that ag-psd writes must read back. It is here, beside the page's tests, because it needs npm.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { after, test } from "node:test";
import { inflateSync } from "node:zlib";
import { writePsdBuffer } from "ag-psd";
import { LILAC, lilac } from "./browser.js";

const folder = mkdtempSync(join(tmpdir(), "lilac-"));
after(() => rmSync(folder, { recursive: true }));

/** One row of RGBA, given at 8 bits. */
function row(pixels, bits = 8) {
  const data = bits === 8 ? new Uint8Array(pixels.flat()) : new Uint16Array(pixels.flat().map((code) => code * 257));
  return { width: pixels.length, height: 1, data };
}

function save(document, options = {}) {
  writeFileSync(join(folder, "a.psd"), writePsdBuffer({ width: 3, height: 1, ...document }, options));
}

function readLayers() {
  return JSON.parse(execFileSync(join(dirname(LILAC), "tests/dump_layers"), ["a.psd", "."], { cwd: folder }));
}

/** The picture's one row of 8-bit RGBA. With no row above it, each of PNG's filters is simple. */
function readPicture() {
  lilac(folder, "convert", "a.psd", "a.png");
  const png = readFileSync(join(folder, "a.png")), packed = [];
  for (let at = 8; at < png.length; at += 12 + png.readUInt32BE(at)) {
    if (png.toString("latin1", at + 4, at + 8) === "IDAT")
      packed.push(png.subarray(at + 8, at + 8 + png.readUInt32BE(at)));
  }

  const [filter, ...samples] = inflateSync(Buffer.concat(packed));
  assert.equal(samples.length, 12);
  const shareOfLeft = [0, 1, 0, 0.5, 1][filter];
  for (let i = 4; i < samples.length; i++) samples[i] = (samples[i] + Math.floor(samples[i - 4] * shareOfLeft)) % 256;
  return samples;
}

const PAINT = [[200, 30, 90, 255], [10, 250, 60, 7], [1, 2, 3, 100]];
const BLACK = [0, 0, 0, 255], WHITE = [255, 255, 255, 255];

for (const bits of [8, 16]) {
  for (const options of [{}, { compress: true }, { psb: true }]) {
    test(`layers read back at ${bits} bits with ${JSON.stringify(options)}`, () => {
      const mask = { left: 1, top: 0, defaultColor: 255, imageData: row([BLACK, WHITE], bits) };
      const inner = [
        { name: "base", imageData: row(PAINT, bits), mask },
        { name: "🦊 狐", left: 2, imageData: row([WHITE], bits), clipping: true, blendMode: "multiply", opacity: 0.2 },
      ];
      save({ bitsPerChannel: bits, children: [
        { name: "Группа", blendMode: "pass through", children: inner }, { name: "off", hidden: true }] }, options);

      const layers = readLayers();
      assert.deepEqual(layers.map((it) => [it.name, it.nesting, it.group, it.hidden, it.clipped, it.blend, it.place]), [
        ["Группа", 0, true, false, false, "pass through", [0, 0, 0, 0]],
        ["base", 1, false, false, false, "normal", [0, 0, 3, 1]],
        ["🦊 狐", 1, false, false, true, "multiply", [2, 0, 1, 1]],
        ["off", 0, false, true, false, "normal", [0, 0, 0, 0]],
      ]);
      assert.ok(Math.abs(layers[2].opacity - 0.2) < 1e-6);
      assert.deepEqual(readFileSync(join(folder, "1.rgba")), Buffer.from(row(PAINT, bits).data.buffer));
      assert.deepEqual(layers[1].mask, { place: [1, 0, 2, 1], outside: 255 });
      assert.deepEqual([...readFileSync(join(folder, "1.mask"))], [0, 255]);
    });
  }
}

test("the picture comes back with or without a merged one", () => {
  for (const imageData of [undefined, row(PAINT)]) {
    save({ imageData, children: [{ name: "paint", imageData: row(PAINT) }] });
    assert.deepEqual(readPicture(), PAINT.flat());
  }
});

test("a merged picture without layers comes back", () => {
  const pixels = [PAINT[0], WHITE, [0, 255, 0, 51]];
  save({ imageData: row(pixels) });
  assert.deepEqual(readPicture(), pixels.flat());
});

test("a colour fill is made, and what cannot be shown is named", () => {
  save({ children: [
    { vectorFill: { type: "color", color: { r: 200, g: 30, b: 90 } } },
    { adjustment: { type: "invert" } },
    { effects: { dropShadow: [{ enabled: true }] } },
    { effects: { dropShadow: [{ enabled: false }] } },
    { effects: { disabled: true, dropShadow: [{ enabled: true }] } },
  ] });
  assert.deepEqual(readLayers().map((it) => it.unapplied), ["", "an Invert adjustment", "layer effects", "", ""]);
  assert.deepEqual(readPicture(), Array(3).fill(PAINT[0]).flat());
});
