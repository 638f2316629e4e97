// The packed package, installed outside the checkout: in Node, in a page, in a worker, under Vite and
// esbuild, and in workerd.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer as createPlainServer } from "node:http";
import { tmpdir } from "node:os";
import { extname, join, resolve } from "node:path";
import { after, test } from "node:test";

import * as vite from "vite";

import { build } from "../dist/build.js";
import { launchChromium } from "../scripts/browsers.js";

const app = mkdtempSync(join(tmpdir(), "colex-app-"));
const write = (name, content) => writeFileSync(join(app, name), content);
const run = (program, ...parameters) => execFileSync(program, parameters, { cwd: app, encoding: "utf8" });

write("package.json", '{ "type": "module" }');
run("npm", "install", "--offline", run("npm", "pack", "--silent", "--ignore-scripts", resolve()).trim());
const browser = await launchChromium();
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

test("the program for getting started runs", () => {
  const page = readFileSync("../../docs/getting-started.md", "utf8");
  const commands = /```console\n(.*?)```/s.exec(page)[1].replaceAll(/^[$>] /gm, "");
  const colex = process.env.COLEX ?? `cargo run -q --manifest-path ${resolve("../../Cargo.toml")} -p colex-cli --`;
  run("sh", "-ec", commands.replace("colex build", `${colex} build`));
  write("started.js", /```js\n(.*?)```/s.exec(page)[1]);
  assert.equal(run(process.execPath, "started.js"), "London United Kingdom\nLondon Canada\n");
});

/** Returns the code block of the manual that starts with `start`. */
function recipe(start) {
  const blocks = [...readFileSync("../../docs/javascript.md", "utf8").matchAll(/```\w+\n(.*?)```/gs)];
  return blocks.find(([, code]) => code.startsWith(start))[1];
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
  await page.waitForSelector("::-p-text(New York and New York)");
  await page.close();
  return asked;
}

/** Serves the app's files with `headers` until the test ends, and returns the URL of its page. */
async function serve(context, headers = {}) {
  const server = createPlainServer(({ url }, response) => {
    const type = { ".js": "text/javascript", ".html": "text/html" }[extname(url)] ?? "text/plain";
    if (existsSync(join(app, url))) response.writeHead(200, { "content-type": type, ...headers }).end(readFileSync(join(app, url)));
    else response.writeHead(404).end();
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  context.after(() => server.close());
  return `http://127.0.0.1:${server.address().port}/index.html`;
}

test("it works without a bundler, and loads no builder", async (context) => {
  await writePage("./node_modules/colex-trie/dist/index.js", '"towns.colex"');
  const asked = (await visit(await serve(context))).join();
  assert.ok(asked.includes("reader_bg.wasm") && !/\/build(er)?[._]/.test(asked));
});

test("a strict policy is named in the error, and the manual's policy works", async (context) => {
  await writePage("./node_modules/colex-trie/dist/index.js", '"towns.colex"');
  const [name, policy] = recipe("Content-Security-Policy").trim().split(": ");
  await visit(await serve(context, { [name]: policy }));

  const page = await browser.newPage();
  const failure = new Promise((resolve) => page.on("pageerror", resolve));
  await page.goto(await serve(context, { [name]: "default-src 'self'" }));
  assert.match((await failure).message, /'wasm-unsafe-eval' to the page's script-src.*the option `wasm`/s);
});

const tool = (name) => resolve("node_modules/.bin", name);

for (const [format, bundle] of [["cjs", "bundle.cjs"], ["esm", "bundle.mjs"]]) {
  test(`the recipe for esbuild works as ${format}, and without it the error names the option`, async () => {
    write("towns.colex", await build(["New York"]));
    const [, ...flags] = recipe("esbuild ").trim().split(" ");
    const ask = (source) => {
      write("handler.js", source);
      run(tool("esbuild"), ...flags, `--format=${format}`, `--outfile=deployed/${bundle}`, "--log-level=error");
      const call = `import("./deployed/${bundle}").then((all) => all.handler({ text: "york" }))`;
      return run(process.execPath, "--eval", `${call}.then(console.log, (error) => console.log(error.message))`);
    };
    assert.equal(ask(recipe("// handler.js")), "[ 'New York' ]\n");
    const withoutOption = `import { open } from "colex-trie"; export const handler = () => open("towns.colex");`;
    assert.match(ask(withoutOption), /colex-trie\/reader.wasm as the option `wasm`/);
  });
}

test("the recipe for Cloudflare works in workerd", async () => {
  write("towns.bin", await build(["New York"]));
  write("cloudflare.js", recipe("// cloudflare.js"));
  write(
    "check.js",
    `import worker from "./cloudflare.js";
    const request = new Request("https://towns.test/?q=york");
    export default { test: async () => console.log(await (await worker.fetch(request)).text()) };`,
  );
  const external = ["--external:*.wasm", "--external:*.bin"];
  run(tool("esbuild"), "check.js", "--bundle", "--format=esm", ...external, "--outfile=main.js", "--log-level=error");
  write(
    "workerd.capnp",
    `using Workerd = import "/workerd/workerd.capnp";
    const config :Workerd.Config = (services = [(name = "main", worker = (
      compatibilityDate = "2025-01-01",
      modules = [
        (name = "main.js", esModule = embed "main.js"),
        (name = "colex-trie/reader.wasm", wasm = embed "node_modules/colex-trie/dist/wasm/reader_bg.wasm"),
        (name = "towns.bin", data = embed "towns.bin"),
      ],
    ))]);`,
  );
  assert.match(run(tool("workerd"), "test", "workerd.capnp"), /\["New York"\]/);
});

test("the option takes a module, bytes or a URL, in a build too, and a failure is not final", () => {
  for (const form of ["new WebAssembly.Module(readFileSync(url))", "readFileSync(url)", "url"]) {
    write(
      "forms.js",
      `import { readFileSync } from "node:fs";
      import { open } from "colex-trie";
      import { build } from "colex-trie/build";
      const wasm = (name, url = new URL(import.meta.resolve(name))) => ${form};
      await build([], { wasm: "absent.wasm" }).catch((error) => console.log(error.message));
      const file = await build(["York"], { wasm: wasm("colex-trie/builder.wasm") });
      console.log(...(await open(new Blob([file]).stream(), { wasm: wasm("colex-trie/reader.wasm") })));`,
    );
    assert.match(run(process.execPath, "forms.js"), /ENOENT.*builder.wasm as the option `wasm`.*\nYork\n$/);
  }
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
