// The search page, in a browser.

import assert from "node:assert/strict";
import { after, beforeEach, test } from "node:test";

import { createServer } from "vite";

import { build } from "../dist/build.js";
import { launch } from "./chromium.js";

const options = { host: "127.0.0.1", port: 0 };
const server = await createServer({ configFile: "scripts/page.config.ts", server: options, logLevel: "error" });
await server.listen();
const browser = await launch();
const page = await browser.newPage({ viewport: { width: 320, height: 640 } });
const box = page.getByRole("combobox");
const errors = [];
page.on("pageerror", (error) => errors.push(error));

const shown = () => page.locator("[role=option]:visible > :first-child").allTextContents();
const pick = (name, bytes) => page.setInputFiles("#picker", { name, mimeType: "text/plain", buffer: Buffer.from(bytes) });

beforeEach(async () => {
  await page.goto(server.resolvedUrls.local[0]);
  await page.getByText(/cities.txt: \d+ keys in [\d.]+\skB/).waitFor();
});

after(async () => {
  await browser.close();
  await server.close();
  assert.deepEqual(errors, []);
});

test("it answers each keystroke with highlights and a time", async () => {
  await page.keyboard.type("lodz");
  assert.deepEqual(await page.locator("mark").allTextContents(), ["Łódź"]);
  await page.getByText(/1 match in [\d.]+ ms/).waitFor();
  await page.keyboard.type("zzz");
  await page.getByText("No matches for “lodzzzz”").waitFor();
  assert.equal(await box.getAttribute("aria-expanded"), "false");
});

test("the keyboard moves through the matches, chooses and closes", async () => {
  await page.keyboard.type("york");
  assert.deepEqual(await shown(), ["York", "New York", "Cork"]);
  for (const key of ["ArrowUp", "ArrowDown", "ArrowDown"]) await page.keyboard.press(key);
  const active = page.locator(`#${await box.getAttribute("aria-activedescendant")}[aria-selected=true]`);
  assert.equal(await active.textContent(), "New York");
  await page.keyboard.press("Enter");
  assert.deepEqual([await box.inputValue(), await shown()], ["New York", []]);
  await page.keyboard.press("ArrowDown");
  assert.equal(await box.getAttribute("aria-expanded"), "true");
  await page.keyboard.press("Escape");
  await page.keyboard.press("Escape");
  assert.equal(await box.inputValue(), "");
});

test("the keys of an input method are left to it", async () => {
  const session = await page.context().newCDPSession(page);
  await session.send("Input.imeSetComposition", { text: "京", selectionStart: 1, selectionEnd: 1 });
  assert.equal((await shown())[0], "京都市");
  await box.dispatchEvent("keydown", { key: "ArrowDown", isComposing: true });
  assert.equal(await box.getAttribute("aria-activedescendant"), null);
  await session.send("Input.insertText", { text: "東京" });
  assert.deepEqual([await box.inputValue(), await shown()], ["東京", ["東京都"]]);
});

test("a dropped list is shown as text, and fits a narrow screen", async () => {
  const keys = ['<img src=x onerror="throw 1">', `img${"w".repeat(200)}`];
  const dataTransfer = await page.evaluateHandle(`{
    const transfer = new DataTransfer();
    transfer.items.add(new File([${JSON.stringify(keys.join("\r\n"))}], "<b>list</b>.txt"));
    transfer;
  }`);
  await page.dispatchEvent("h1", "drop", { dataTransfer });
  await page.getByText("<b>list</b>.txt: 2 keys").waitFor();
  await box.fill("img");
  assert.deepEqual((await shown()).sort(), keys);
  assert.equal(await page.locator("img, b").count(), 0);
  assert.equal(await page.evaluate("document.documentElement.scrollWidth"), 320);
});

test("a bad file is named, and the last good one stays", async () => {
  const file = await build([["Bern", 134], ["Berlin", 3700]]);
  await pick("towns.colex", file);
  await page.getByText("towns.colex: 2 keys").waitFor();
  for (const [name, bytes] of [["cut.colex", file.subarray(0, 90)], ["photo.png", [0x89, 0, 0xff]], ["empty.txt", []]]) {
    await pick(name, bytes);
    await page.getByRole("alert").getByText(`Cannot open ${name}`).waitFor();
  }
  await box.fill("ber");
  assert.deepEqual(await page.getByRole("option").allTextContents(), ["Berlin3,700", "Bern134"]);
});

test("it says that it is loading, and then answers what was typed meanwhile", async () => {
  let release;
  const released = new Promise((resolve) => (release = resolve));
  await page.route("**/cities.txt", (route) => released.then(() => route.continue()), { times: 1 });
  await page.reload({ waitUntil: "domcontentloaded" });
  await page.getByText("Loading cities.txt…").waitFor();
  await box.fill("oslo");
  release();
  await page.getByRole("option", { name: "Oslo" }).waitFor();
});
