// Drives the search page as its user would. The page answers from a worker, so each check waits for its result.

import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

import { createServer } from "vite";

/** Repeats `check` until it passes, and throws its last error after half a minute. */
export async function eventually(check) {
  const deadline = Date.now() + 30_000;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await sleep(20);
    }
  }
}

export class SearchPage {
  /** The uncaught errors of the page. */
  errors = [];
  /** If it is set, this handles the requests for the sample. */
  serveSample;
  #folder = mkdtempSync(join(tmpdir(), "colex-page-"));
  #server;

  async start(browser) {
    const intercept = (request, response, next) => {
      if (this.serveSample === undefined || request.url !== "/cities.tsv") return next();
      this.serveSample(response, next);
    };
    this.#server = await createServer({
      configFile: "scripts/page.config.ts",
      server: { host: "127.0.0.1", port: 0, headers: { "cache-control": "no-store" } },
      plugins: [{ name: "sample", configureServer: (server) => void server.middlewares.use(intercept) }],
      logLevel: "error",
    });
    await this.#server.listen();
    this.tab = await browser.newPage();
    this.tab.on("pageerror", (error) => this.errors.push(error));
    await this.tab.setViewport({ width: 320, height: 900 });
  }

  async stop() {
    await this.#server.close();
    rmSync(this.#folder, { recursive: true });
  }

  async visit(serveSample) {
    this.serveSample = serveSample;
    await this.tab.goto(this.#server.resolvedUrls.local[0]);
    await this.tab.focus("#box");
  }

  /** Opens a file with the file picker. */
  async pick(name, content) {
    const path = join(this.#folder, name);
    writeFileSync(path, Buffer.from(content));
    await (await this.tab.$("#picker")).uploadFile(path);
  }

  /** Drops files, which are pairs of a name and a text. Returns whether the page took the drop. */
  drop(files, text) {
    return this.tab.evaluate(
      (files, text) => {
        const dataTransfer = new DataTransfer();
        for (const [name, content] of files) dataTransfer.items.add(new File([content], name));
        if (text) dataTransfer.setData("text/plain", text);
        const event = new DragEvent("drop", { bubbles: true, cancelable: true });
        Object.defineProperty(event, "dataTransfer", { value: dataTransfer });
        return !document.getElementById("box").dispatchEvent(event);
      },
      files,
      text,
    );
  }

  /** Replaces the text in the box, key by key. */
  async type(text) {
    await this.tab.$eval("#box", (box) => (box.focus(), box.select()));
    await this.tab.keyboard.type(text);
  }

  async press(...keys) {
    for (const key of keys) await this.tab.keyboard.press(key);
  }

  boxAttribute(name) {
    return this.tab.$eval("#box", (box, name) => (name === "value" ? box.value : box.getAttribute(name)), name);
  }

  /** Returns the texts of the visible elements that match `selector`. */
  texts(selector) {
    return this.tab.$$eval(selector, (all) => all.filter((one) => one.checkVisibility()).map((one) => one.textContent));
  }

  shows(selector, expected) {
    return eventually(async () => {
      const texts = await this.texts(selector);
      if (expected instanceof RegExp) assert.match(texts.join("\n"), expected);
      else assert.deepEqual(texts, expected);
    });
  }

  showsNames(expected) {
    return this.shows("[role=option] > :first-child", expected);
  }

  showsValues(expected) {
    return this.shows("[role=option] > .value", expected);
  }
}
