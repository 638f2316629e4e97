// Measures the longest block of the search page's main thread while it opens a list.
//
// usage: npm run benchmark:page -- WORDS.txt

import { basename, resolve } from "node:path";

import { createServer } from "vite";

import { launchChromium } from "./browsers.js";

const TARGET_MILLISECONDS = 100;

/** This runs in the page. It returns the longest gap between two timer ticks until `name` is open. */
async function longestBlockUntilOpen(name: string): Promise<number> {
  let [longest, lastTick] = [0, performance.now()];
  while (document.getElementById("dictionary")?.textContent.startsWith(`${name}:`) !== true) {
    const problem = document.getElementById("problem")?.textContent;
    if (problem?.startsWith("Cannot") === true) throw new Error(problem);
    await new Promise((tick) => setTimeout(tick));
    longest = Math.max(longest, performance.now() - lastTick);
    lastTick = performance.now();
  }
  return longest;
}

const [list] = process.argv.slice(2);
if (list === undefined) throw new Error("usage: npm run benchmark:page -- WORDS.txt");

const server = await createServer({ configFile: "scripts/page.config.ts", server: { host: "127.0.0.1", port: 0 } });
await server.listen();
const browser = await launchChromium();
try {
  const page = await browser.newPage();
  await page.goto(server.resolvedUrls?.local[0] ?? "");
  await page.evaluate(longestBlockUntilOpen, "cities.tsv");

  const start = performance.now();
  const measuring = page.evaluate(longestBlockUntilOpen, basename(list));
  await (await page.$("input#picker"))?.uploadFile(resolve(list));
  await page.type("#box", "san francisco", { delay: 100 });
  const block = await measuring;

  console.log(`The list opened in ${((performance.now() - start) / 1000).toFixed(1)} s.`);
  const result = block <= TARGET_MILLISECONDS ? "met" : "MISSED";
  console.log(`The longest block was ${block.toFixed(0)} ms. The target is ${TARGET_MILLISECONDS} ms: ${result}.`);
} finally {
  await browser.close();
  await server.close();
}
