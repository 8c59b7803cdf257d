import assert from "node:assert/strict";
import { after, before, describe, it } from "node:test";

import { Simulator, becomes, freePort } from "./hardware.js";
import { Phone } from "./phone.js";

const KEY = "AAECAwQFBgcICQoLDA0ODxAREhMUFRYXGBkaGxwdHh8=";
const OTHER_KEY = "Hx4dHBsaGRgXFhUUExIREA8ODQwLCgkIBwYFBAMCAQA=";

export default (world) =>
  describe("rooms", () => {
    let satellite, address, member;
    const rooms = async () => (await world.host.json("rooms")).map(({ room }) => room);
    const attribute = (key) => async () =>
      (await world.host.json("rooms"))[0].state.attributes[key];

    before(async () => {
      satellite = new Simulator("esphome_satellite.py", ["127.0.0.1", KEY]);
      address = `127.0.0.1:${JSON.parse(await satellite.line()).port}`;
      member = await Phone.paired(world.browser, world.host, "Study phone", "member");
    });

    after(async () => {
      await member?.close();
      await satellite.stop();
    });

    it("counts each room's devices, and lets only an owner add a satellite", async () => {
      await world.phone.visit("rooms");
      await world.phone.page
        .locator(".row", { hasText: "Kitchen" })
        .getByText("3 devices")
        .waitFor();
      await world.phone.audit("rooms-empty");
      await member.visit("rooms");
      await member.sees("No satellites yet");
      assert.equal(await member.control(/satellite/).count(), 0);
    });

    it("says what is wrong with an address or a key, and adds a satellite by both", async () => {
      const { phone } = world;
      const sent = [];
      phone.page.on("request", (request) => sent.push(request.postData()));
      await phone.tap("Add a satellite");
      await phone.sees("Jarvis can’t search this network.");
      await phone.type("Address", `127.0.0.1:${await freePort()}`);
      await phone.tap("Add");
      await phone.sees("Choose the room");
      await phone.field("Room").selectOption("Kitchen");
      await phone.tap("Add");
      await phone.sees("It does not answer.");

      await phone.type("Address", address);
      for (const [key, complaint] of [
        ["", "It needs its key."],
        ["1234", "That is not a satellite's key"],
        [OTHER_KEY, "The key is wrong."],
      ]) {
        await phone.type("Key", key);
        await phone.tap("Add");
        await phone.sees(complaint);
      }
      await phone.audit("satellite-add");
      assert.deepEqual(await rooms(), []);

      await phone.type("Key", KEY);
      await phone.lag();
      await phone.lose("POST /satellites", { answer: true });
      await phone.doubleTap("Add");
      await phone.sees("The satellite in Kitchen is added.");
      await phone.lag(false);
      await member.sees(/^Connected/);
      assert.deepEqual(await rooms(), ["Kitchen"]);
      assert.ok(!sent.join().includes(KEY));
    });

    it("sets its volume, mutes and wake word, and another phone follows", async () => {
      const { phone } = world;
      await member.type("Volume", "30");
      await becomes(() => phone.field("Volume").inputValue(), "30");
      await member.doubleTap("Microphone");
      await phone.page.getByRole("switch", { name: "Microphone", checked: false }).waitFor();
      await phone.tap("Speaker");
      await phone.field("Wake word").selectOption("Hey Jarvis");
      await becomes(() => member.field("Wake word").inputValue(), "Hey Jarvis");
      await becomes(attribute("volume"), 30);
      await becomes(attribute("muted"), true);
      await becomes(attribute("microphone_muted"), true);
      await phone.audit("rooms");

      await phone.lose("POST /devices", { times: 3 });
      await phone.type("Volume", "80");
      await phone.sees("Jarvis can’t be reached");
      assert.equal(await phone.field("Volume").inputValue(), "30");
    });

    it("shows it go away and come back, and takes a key that has changed", async () => {
      const { phone } = world;
      satellite.tell({ restart: true });
      await member.sees("It does not answer.");
      await member.sees(/^Connected/);
      await becomes(() => member.field("Volume").inputValue(), "30");

      satellite.tell({ restart: true, key: OTHER_KEY });
      await phone.sees("The key is wrong.");
      assert.equal(await phone.field("Volume").count(), 0);
      await phone.audit("rooms-trouble");
      await phone.tap("Change its key");
      await phone.type("Key", OTHER_KEY);
      await phone.audit("satellite-key");
      await phone.finish("Save");
      await phone.sees(/^Connected/);
    });

    it("moves it to a new room, and removes it only when that is confirmed", async () => {
      const { phone } = world;
      await phone.tap("Edit the satellite in Kitchen");
      await phone.field("Room").selectOption("A new room…");
      await phone.type("Name of the new room", "Attic");
      await phone.audit("satellite-edit");
      await phone.finish("Move");
      await member.page.getByRole("heading", { name: "Attic" }).waitFor();
      await member.type("Volume", "45");
      await becomes(attribute("volume"), 45);

      await phone.tap("Edit the satellite in Attic");
      await phone.doubleTap("Remove");
      await phone.sees("forgets its key");
      await phone.audit("satellite-remove");
      assert.deepEqual(await rooms(), ["Attic"]);
      await phone.lose("DELETE /satellites", { answer: true });
      await phone.finish("Remove");
      await member.sees("No satellites yet");
      assert.deepEqual(await rooms(), []);
    });

    // A host that is kept to loopback searches no network, so that one answer is scripted.
    it("adds one that the search has found", async () => {
      const { phone, host } = world;
      const found = { address, name: "Voice 0a1b2c", needs_key: true, project: null };
      const answer = (route) => route.fulfill({ json: { hubs: [], satellites: [found] } });
      await phone.page.route("**/api/v1/lan-searches", answer, { times: 1 });
      await phone.tap("New satellite");
      await phone.tap(/^Voice 0a1b2c/);
      await phone.field("Room").selectOption("Office");
      await phone.type("Key", OTHER_KEY);
      await phone.audit("satellite-found");
      await phone.finish("Add");
      assert.deepEqual(await rooms(), ["Office"]);
      await host.run("rooms", "remove", "Office");
      await phone.sees("No satellites yet");
    });
  });
