// Starts the browsers that the tests and the page's benchmark use.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

import puppeteer, { type Browser } from "puppeteer-core";

/** Starts the Chromium on the PATH, or the program in the environment variable CHROMIUM. */
export function launchChromium(): Promise<Browser> {
  // Chromium's sandbox does not start for root or in most containers.
  const args = ["--no-sandbox", "--disable-gpu", "--disable-quic"];
  return puppeteer.launch({ executablePath: locate("CHROMIUM", ["chromium"]), args });
}

/** Starts the Firefox on the PATH, or the program in the environment variable FIREFOX. */
export function launchFirefox(): Promise<Browser> {
  return puppeteer.launch({ browser: "firefox", executablePath: locate("FIREFOX", ["firefox-esr", "firefox"]) });
}

function locate(variable: string, names: string[]): string {
  const folders = process.env["PATH"]?.split(delimiter) ?? [];
  const candidates = names.flatMap((name) => folders.map((folder) => join(folder, name)));
  const path = process.env[variable] ?? candidates.find((candidate) => existsSync(candidate));
  if (path === undefined) throw new Error(`install ${names.join(" or ")}, or set ${variable} to its path`);
  return path;
}
