import fs from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Browser, BrowserContextOptions, Page } from "playwright-core";

/** The path of Chromium, if it is on PATH. Without it, ignore browser tests. */
export const chromiumPath: string | undefined = (Deno.env.get("PATH") ?? "")
  .split(delimiter)
  .flatMap((folder) =>
    ["chromium", "chromium-browser"].map((name) => join(folder, name))
  )
  .find(isFile);

export interface Visit {
  readonly page: Page;
  /** Console errors, which include policy violations, and uncaught exceptions. */
  readonly errors: string[];
  /** Every address asked for, other than the file itself. */
  readonly requests: string[];
}

/**
 * Late, so that ignored tests do not pay for it. As it loads it looks in /proc for
 * signs of Windows, which Deno allows only with every permission, the network's too.
 */
async function importPlaywright() {
  const { existsSync } = fs;
  fs.existsSync = (path) =>
    !String(path).startsWith("/proc/") && existsSync(path);
  try {
    return await import("playwright-core");
  } finally {
    fs.existsSync = existsSync;
  }
}

/** Starts a headless Chromium; hold it with `await using`. */
export async function launchBrowser(): Promise<Browser> {
  const { chromium } = await importPlaywright();
  return await chromium.launch({
    executablePath: chromiumPath,
    args: ["--disable-gpu", "--disable-quic"],
  });
}

/** Opens a local file in a fresh page, and watches what it does. */
export async function openFile(
  browser: Browser,
  path: string,
  options: BrowserContextOptions = {},
): Promise<Visit> {
  const url = pathToFileURL(path).href;
  const page = await browser.newPage(options);
  const errors: string[] = [];
  const requests: string[] = [];
  page.on("console", (message) => {
    if (message.type() === "error") errors.push(message.text());
  });
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("request", (request) => {
    if (request.url() !== url) requests.push(request.url());
  });
  await page.goto(url);
  return { page, errors, requests };
}

function isFile(path: string): boolean {
  try {
    return Deno.statSync(path).isFile;
  } catch {
    return false;
  }
}
