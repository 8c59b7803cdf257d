// The real `jarvis`, in the home that mod.rs made.

import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { promisify } from "node:util";

const BINARY = process.env.JARVIS_TEST_BINARY;

export class Host {
  constructor(options = [], home = process.env.JARVIS_HOME) {
    this.options = options;
    this.env = { ...process.env, JARVIS_HOME: home };
  }

  /** After a stop, it comes back at the same address. */
  async start() {
    const bind = this.url ? new URL(this.url).host : "127.0.0.1:0";
    const args = ["serve", "--bind", bind, "--silent", "--json", ...this.options];
    this.child = spawn(BINARY, args, { env: this.env, stdio: ["ignore", "pipe", "inherit"] });
    this.ended = once(this.child, "exit");
    for await (const line of createInterface(this.child.stdout)) {
      [this.url] = JSON.parse(line).urls;
      return this;
    }
    throw new Error("jarvis serve did not start");
  }

  async stop() {
    this.child.kill();
    await this.ended;
  }

  async run(...args) {
    return (await promisify(execFile)(BINARY, args, { env: this.env })).stdout;
  }

  async setSecret(name, key, value) {
    const setting = promisify(execFile)(BINARY, ["secret", "set", name, key], { env: this.env });
    setting.child.stdin.end(value);
    await setting;
  }

  async json(...args) {
    return JSON.parse(await this.run(...args, "--json"));
  }

  async state(device) {
    return (await this.json("devices", "state", device)).devices[0];
  }
}
