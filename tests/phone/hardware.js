// The simulators of tests/simulators, and waiting for what they and the host come to.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { on, once } from "node:events";
import { createServer } from "node:net";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";

/** Only a hang takes this long, even on a busy machine. */
export const TIMEOUT_MS = Number(process.env.JARVIS_TEST_TIMEOUT_MS ?? 120_000);

export class Simulator {
  constructor(script, args, python = process.env.JARVIS_TEST_PYTHON) {
    const path = join(import.meta.dirname, "../simulators", script);
    this.child = spawn(python, ["-B", path, ...args], { stdio: ["pipe", "pipe", "inherit"] });
    this.ended = once(this.child, "exit");
    this.lines = on(createInterface(this.child.stdout), "line", { close: ["close"] });
  }

  async line() {
    const { done, value } = await this.lines.next();
    assert.ok(!done, "the simulator has ended");
    return value[0];
  }

  tell = (order) => this.child.stdin.write(`${JSON.stringify(order)}\n`);

  /** For those that answer each order with a report. */
  async set(order = {}) {
    this.tell(order);
    return JSON.parse(await this.line());
  }

  async stop() {
    this.child.kill();
    await this.ended;
  }
}

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return String(port);
}

/** Gives the first thing that `look` finds. */
export async function until(look) {
  for (const end = Date.now() + TIMEOUT_MS; Date.now() < end; await setTimeout(100)) {
    const found = await look();
    if (found) return found;
  }
  assert.fail(`never came to pass: ${look}`);
}

export const becomes = (read, expected) =>
  until(async () => isDeepStrictEqual(await read(), expected)).catch(async () =>
    assert.deepEqual(await read(), expected),
  );
