// What a new home finds around it, in the network of its own that mod.rs made.

import assert from "node:assert/strict";
import { once } from "node:events";
import { createReadStream, existsSync } from "node:fs";
import { createServer as httpServer } from "node:http";
import { connect, createServer } from "node:net";
import { networkInterfaces } from "node:os";
import { basename, join, resolve } from "node:path";
import { pipeline } from "node:stream/promises";
import { setTimeout as sleep } from "node:timers/promises";

import { Simulator } from "./hardware.js";

export const LAN_ADDRESS = "10.77.0.1";
const HOME_ASSISTANT_PORT = 8123;
const HUE_PORT = 8443;
const PYTHON = process.env.JARVIS_TEST_PYTHON;

export class Neighbours {
  /** How the model hub answers: `down`, `slow` or `fast`. */
  pace = "down";

  #simulators = [];
  #servers = [];
  #homeAssistant;

  async start() {
    const links = Object.keys(networkInterfaces());
    assert.ok(
      links.includes("lan") && links.every((link) => ["lo", "lan", "stub"].includes(link)),
      "this needs a network of its own: run scripts/test",
    );
    const itsPython = process.env.JARVIS_TEST_HOME_ASSISTANT;
    [this.#homeAssistant] = await Promise.all([
      this.#run(itsPython, "real_home_assistant.py", HOME_ASSISTANT_PORT, resolve("hass")),
      this.#expose(HOME_ASSISTANT_PORT, "_home-assistant._tcp", "Home"),
      this.#run(PYTHON, "hue_bridge.py", HUE_PORT, resolve("hue.pem")),
      this.#expose(HUE_PORT, "_hue._tcp", "Bridge"),
      this.#run(PYTHON, "esphome_satellite.py", LAN_ADDRESS),
    ]);
    const hub = httpServer((request, response) => this.#serveModel(request, response));
    this.modelHub = `http://127.0.0.1:${await this.#listen(hub, 0, "127.0.0.1")}`;
  }

  /** Its token, and each entity's state, from Home Assistant's own side. */
  report = () => this.#homeAssistant.set();

  stop() {
    for (const { child } of this.#simulators) child.kill();
    for (const server of this.#servers) server.close();
  }

  /** Each simulator prints a line once it is ready. */
  async #run(python, script, ...args) {
    assert.ok(python, `no Python for ${script}: run scripts/test`);
    const simulator = new Simulator(script, args, python);
    this.#simulators.push(simulator);
    await simulator.line();
    return simulator;
  }

  /** Puts a hub that listens only on loopback on the LAN. */
  async #expose(port, service, name) {
    const forward = (outer) => pipeline(outer, connect(port, "127.0.0.1"), outer).catch(() => null);
    await this.#listen(createServer(forward), port, LAN_ADDRESS);
    await this.#run(PYTHON, "announcer.py", LAN_ADDRESS, port, service, name);
  }

  async #listen(server, port, address) {
    this.#servers.push(server);
    await once(server.listen(port, address), "listening");
    return server.address().port;
  }

  /** The published files that scripts/test keeps. Whisper's larger model is not among them. */
  #serveModel({ url }, response) {
    const [repository] = url.split("/resolve/");
    const file = [join("repositories", repository), ""]
      .map((folder) => join(process.env.JARVIS_TEST_MODELS, folder, basename(url)))
      .find(existsSync);
    if (this.pace === "down" || !file) return response.writeHead(file ? 503 : 404).end();
    const isSlow = () => this.pace === "slow" && file.endsWith(".safetensors");
    async function* paced(chunks) {
      for await (const chunk of chunks) {
        if (isSlow()) await sleep(250);
        yield chunk;
      }
    }
    pipeline(createReadStream(file, { highWaterMark: 128 << 10 }), paced, response).catch(
      () => null,
    );
  }
}
