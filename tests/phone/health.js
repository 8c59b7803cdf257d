import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { mkdir, readFile, readdir, rm, writeFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { it } from "node:test";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

import { Host } from "./host.js";

const PROJECT = fileURLToPath(new URL("../..", import.meta.url));
const COMPUTER = "on the computer where Jarvis runs";

/** Every message and description of the host and of our packages, and their settings' names. */
async function shippedTexts() {
  const packages = (await readdir(join(PROJECT, "plugins"))).map((name) => `plugins/${name}`);
  const read = (file) => {
    const paths = ["host/assistant", ...packages].map((folder) => join(PROJECT, folder, file));
    return Promise.all(paths.filter(existsSync).map((path) => readFile(path, "utf8")));
  };
  const messages = (await read("messages/en.ftl")).join("\n");
  const manifests = (await read("plugin.toml")).join("\n");
  const texts = [
    ...messages.matchAll(/^(?:[\w-]+ =| +\*?\[\w+\]| ) (.+)/gm),
    ...manifests.matchAll(/^description = "(.+)"/gm),
  ].map(([, text]) => text.replace(/\{ \$(\w+) \}/g, "$1"));
  const names = [...manifests.matchAll(/^key = "(\w+)"\nname = "(.+)"/gm)];
  return { texts, names: Object.fromEntries(names.map(([, key, name]) => [key, name])) };
}

/** As the app words them on a phone of that role, in a home with settings of those names. */
const worded = (phone, texts, role, names = {}) =>
  phone.page.evaluate(
    async ([texts, role, names]) => {
      const { plain } = await import("/js/ui/plain.js");
      const { home } = await import("/js/host/home.js");
      const { client } = (await import("/js/host/session.js")).credential();
      const before = [client.role, home().setting_names];
      [client.role, home().setting_names] = [role, names];
      const results = texts.map((text) => plain(text));
      [client.role, home().setting_names] = before;
      return results;
    },
    [texts, role, names],
  );

export default (world) => {
  it("puts problems first, in a householder's words, and follows their mending", async () => {
    const { phone, host } = world;
    const routines = join(host.env.JARVIS_HOME, "routines");
    await mkdir(routines, { recursive: true });
    await writeFile(join(routines, "unfinished.toml"), 'phrases = ["good morning"]\n');
    await phone.lag();
    await phone.lose("GET /checks");
    await phone.visit("health");
    await phone.sees("this can take a minute");
    await phone.sees("1 thing to put right");
    await phone.lag(false);
    const sections = await phone.page.locator("main section").allInnerTexts();
    assert.match(sections[0], /Routines\s+“unfinished”/);
    assert.match(sections.at(-1), /^Fine.*Hearing\s+Its model is installed/s);
    assert.doesNotMatch(sections.at(-1), /\/|ggml|\.toml/);
    await phone.audit("health");

    await rm(join(routines, "unfinished.toml"));
    await phone.tap("Check again");
    await phone.sees("Nothing is broken");
  });

  it("downloads a backup that restores into a new home", async () => {
    const { phone, host } = world;
    const passphrase = "grüne Äpfel im Korb";
    await host.run("ask", "add marmalade to the shopping list");
    await phone.tap("Download a backup");
    await phone.type("Passphrase", passphrase);
    await phone.type("Passphrase again", "grüne Äpfel");
    await phone.tap("Download");
    await phone.sees("passphrases differ");
    await phone.audit("backup");
    await phone.type("Passphrase again", passphrase);
    await phone.lag();
    await phone.lose("POST /backups", { answer: true });
    await phone.tap("Download");
    await phone.sees("can’t be reached");

    const sent = [];
    phone.page.on("request", (it) => it.url().endsWith("/backups") && sent.push(it.postData()));
    const downloading = phone.page.waitForEvent("download");
    await phone.doubleTap("Download");
    const download = await downloading;
    await phone.sees("The backup is made");
    await phone.lag(false);
    assert.equal(sent.length, 1);
    assert.doesNotMatch(sent[0], /im Korb/);
    assert.match(download.suggestedFilename(), /^jarvis-\d{4}-\d\d-\d\d\.backup$/);

    const heir = new Host([], resolve("restored-home"));
    const args = ["restore", await download.path()];
    const restoring = promisify(execFile)(process.env.JARVIS_TEST_BINARY, args, { env: heir.env });
    restoring.child.stdin.end(passphrase);
    await restoring;
    assert.match(await heir.run("ask", "what is on the shopping list"), /marmalade/);
    assert.match(await heir.run("pair", "list"), /Kitchen phone/);
  });

  it("leaves no verb or key in any message that is shipped", async () => {
    const { texts, names } = await shippedTexts();
    assert.ok(texts.filter((text) => text.includes("`jarvis ")).length > 25);
    for (const role of ["owner", "child"]) {
      const results = await worded(world.phone, texts, role, names);
      // Some messages are lists of words, which start with the name.
      const terminal = /`|\S jarvis [a-z]|\b[A-Z]{2,}_[A-Z]{2,}|\.toml/;
      assert.deepEqual(
        results.filter((text) => terminal.test(text)),
        [],
      );
    }
  });

  it("sends people only to what their phone can do", async () => {
    const scan = "It is gone. Run `jarvis devices scan`.";
    const untouched = "Added NUMBER and MY_THING.\nOkay. Okay.";
    const cases = new Map([
      [scan, "It is gone. Look for devices again in Devices."],
      [untouched, untouched],
      [
        "NUMBER must be short. Change it with `jarvis secret set phone NUMBER`.",
        "“Number to call” must be short. Change it in Settings.",
      ],
      [
        "No speech model is installed. Run `jarvis models pull speech`.",
        "No speech model is installed. Fetch one in Health.",
      ],
      [
        "No language model is installed. Run `jarvis models pull llm`.",
        `No language model is installed. A capable one can be added ${COMPUTER}.`,
      ],
      [
        "The model is cut short. Run `jarvis models pull base`.",
        `The model is cut short. That can only be put right ${COMPUTER}.`,
      ],
      [
        "`network.reach` in config.toml keeps Jarvis off the internet",
        "Jarvis is set to stay off the internet",
      ],
      ["No device is called Lamp. See `jarvis devices list`.", "No device is called Lamp."],
    ]);
    const names = { NUMBER: "Number to call" };
    assert.deepEqual(await worded(world.phone, [...cases.keys()], "owner", names), [
      ...cases.values(),
    ]);
    assert.deepEqual(await worded(world.phone, [scan], "member"), [
      "It is gone. An owner of this home can see to that.",
    ]);
  });
};
