// A browser and a workbench's server, for the tests and the benchmark.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { chromium } from "playwright-core";

export const launch = () => chromium.launch({ executablePath: process.env.CHROMIUM, args: ["--disable-gpu", "--disable-quic"] });

/**
 * Starts `spinal serve` in a folder, which also takes its drafts.
 * @param {string} folder
 * @param {string[]} args
 */
export async function serve(folder, args, port = "0") {
  const env = { ...process.env, XDG_STATE_HOME: folder };
  const server = spawn(process.env.SPINAL ?? "spinal", ["serve", ...args, "--port", port, "--no-open"], { cwd: folder, env, stdio: ["ignore", "pipe", "ignore"] });
  const ended = once(server, "exit");
  for await (const address of createInterface(server.stdout)) return { address, stop: () => (server.kill(), ended) };
  throw new Error(`spinal serve ended with ${await ended}`);
}

/** Waits until every answer is drawn. */
export const settled = (/** @type {import("playwright-core").Page} */ page) =>
  page.waitForSelector("#results[aria-busy=false]", { state: "attached" });
