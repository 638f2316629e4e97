// The packed package, installed outside the checkout: in Node, in a plain page, in a worker and under Vite.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer as createPlainServer } from "node:http";
import { tmpdir } from "node:os";
import { extname, join, resolve } from "node:path";
import { after, test } from "node:test";

import * as vite from "vite";

import { build } from "../dist/build.js";
import { launch } from "./chromium.js";

const app = mkdtempSync(join(tmpdir(), "colex-app-"));
const write = (name, content) => writeFileSync(join(app, name), content);
const run = (program, ...parameters) => execFileSync(program, parameters, { cwd: app, encoding: "utf8" });

write("package.json", '{ "type": "module" }');
run("npm", "install", "--offline", run("npm", "pack", "--silent", "--ignore-scripts", resolve()).trim());
const browser = await launch();
after(async () => {
  await browser.close();
  rmSync(app, { recursive: true });
});

for (const page of ["README.md", "../../README.md", "../../docs/javascript.md"]) {
  test(`the examples of ${page} run, and have their types`, () => {
    const examples = [...readFileSync(page, "utf8").matchAll(/```js\n(.*?)```/gs)].map((found) => found[1]);
    write("example.js", examples.join("\n"));
    assert.match(run(process.execPath, "example.js"), /New York/);
    const types = ["--typeRoots", resolve("node_modules/@types"), "--types", "node"];
    const flags = "--noEmit --strict --allowJs --checkJs --module nodenext --target es2022".split(" ");
    run(process.execPath, resolve("node_modules/typescript/bin/tsc"), ...flags, ...types, "example.js");
  });
}

/** Writes a page that asks the dictionary at `file` twice: by itself, and in a worker. */
async function writePage(reader, file) {
  const ask = `import { open } from "${reader}";
    const answer = open(${file}).then((towns) => towns.typeahead("york")[0].key);`;
  write("towns.colex", await build(["New York"]));
  write("worker.js", `${ask} answer.then(postMessage);`);
  write(
    "page.js",
    `${ask} new Worker(new URL("worker.js", import.meta.url), { type: "module" }).onmessage =
      async ({ data }) => (document.body.textContent = data + " and " + (await answer));`,
  );
  write("index.html", '<!doctype html><link rel="icon" href="data:,"><script type="module" src="page.js"></script>');
}

/** Returns the URLs that the page asks for until it has both answers. */
async function visit(url) {
  const page = await browser.newPage();
  const asked = [];
  page.on("request", (request) => asked.push(request.url()));
  await page.goto(url);
  await page.getByText("New York and New York").waitFor();
  await page.close();
  return asked;
}

test("it works without a bundler, and loads no builder", async (context) => {
  await writePage("./node_modules/colex-trie/dist/index.js", '"towns.colex"');
  const server = createPlainServer(({ url }, response) => {
    response.setHeader("content-type", { ".js": "text/javascript", ".html": "text/html" }[extname(url)] ?? "text/plain");
    response.end(readFileSync(join(app, url)));
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  context.after(() => server.close());
  const asked = (await visit(`http://127.0.0.1:${server.address().port}/index.html`)).join();
  assert.ok(asked.includes("reader_bg.wasm") && !/\/build(er)?[._]/.test(asked));
});

test("it works under Vite without any setting, in development and once built", async (context) => {
  await writePage("colex-trie", 'new URL("towns.colex", import.meta.url)');
  const local = { host: "127.0.0.1", port: 0 };
  const config = { root: app, configFile: false, logLevel: "error", server: local, preview: local };
  const server = await (await vite.createServer(config)).listen();
  context.after(() => server.close());
  await visit(server.resolvedUrls.local[0]);

  await vite.build(config);
  const preview = await vite.preview(config);
  context.after(() => preview.close());
  await visit(preview.resolvedUrls.local[0]);
});
