import assert from "node:assert/strict";
import { after, before, describe, it } from "node:test";

import { Simulator, becomes, freePort } from "./hardware.js";
import { Host } from "./host.js";
import { Phone } from "./phone.js";

const MARKUP = "<img src=x onerror=alert(1)><b>Lamp</b>";

/** As fast as a finger can, and whatever the control has become meanwhile. */
async function drum(phone, name, times) {
  await phone.page.getByRole("dialog").getByRole("heading").tap();
  const { x, y, width, height } = await phone.control(name).boundingBox();
  for (let taps = 0; taps < times; taps++)
    await phone.page.touchscreen.tap(x + width / 2, y + height / 2);
}

export default (world) => {
  const attribute = (name, key) => async () => (await world.host.state(name)).attributes[key];
  const state = (name) => async () => (await world.host.state(name)).state;

  it("switches and dims a light, and follows a change made elsewhere", async () => {
    const { phone, host } = world;
    await phone.visit("devices");
    await phone.tap("Turn on Desk Lamp");
    await phone.tap("Desk Lamp On · 80%");
    await phone.type("Brightness", "35");
    await phone.page.getByRole("dialog").getByText("On · 35%").waitFor();
    await phone.audit("device");
    await phone.finish("Close");
    assert.equal((await host.state("Desk Lamp")).attributes.brightness, 35);

    const { token } = await host.json("pair", "key", "Coffee button");
    const headers = { Authorization: `Bearer ${token}`, "Content-Type": "application/json" };
    const body = JSON.stringify({ text: "turn on the coffee maker" });
    await fetch(`${host.url}/api/v1/turns`, { method: "POST", headers, body });
    await phone.control("Turn off Coffee Maker").waitFor();
    await phone.page.locator(".page").evaluate((page) => page.scrollTo(0, 0));
    await phone.audit("devices");
  });

  it("sets a thermostat, and gives a lock no one-tap control", async () => {
    const { phone, host } = world;
    await phone.tap(/^EcoBee/);
    await phone.tap("Warmer");
    await phone.sees("21.5°");
    await phone.audit("thermostat");
    await phone.finish("Close");

    assert.equal(await phone.control(/Front Door/).count(), 1);
    await phone.tap(/^Front Door/);
    await phone.tap("Lock");
    await phone.sees("Locked · Hallway");
    await phone.finish("Close");
    assert.equal((await host.state("Front Door")).state, "locked");
  });

  it("takes a double tap as one", async () => {
    const { phone } = world;
    await phone.doubleTap("Turn on Kitchen Light");
    await phone.doubleTap(/^Kitchen Light/);
    await phone.doubleTap("Power");
    await phone.sees("Off · Kitchen");
    await phone.finish("Close");
    assert.equal(await state("Kitchen Light")(), "off");
  });

  it("counts every quick tap on Warmer, up to a limit, and shows it on another phone", async () => {
    const { phone, host, browser } = world;
    world.member = await Phone.paired(browser, host, "Hall phone", "member");
    await world.member.visit("devices");
    await world.member.tap(/^EcoBee/);
    await phone.tap(/^EcoBee/);
    await phone.lag();
    await drum(phone, "Warmer", 5);
    await world.member.sees("Heat · 24° · Living Room");
    assert.equal(await attribute("EcoBee", "target_temperature")(), 24);

    await drum(phone, "Warmer", 40);
    await becomes(attribute("EcoBee", "target_temperature"), 35);
    assert.ok(await phone.control("Warmer").isDisabled());
    await phone.lag(false);
    await phone.finish("Close");
    await world.member.finish("Close");
  });

  it("steps a thermostat in Fahrenheit, and stays in that scale", async () => {
    const { phone, host } = world;
    await host.run("ask", "set the EcoBee to 43 degrees");
    await phone.tap(/^EcoBee.*43°/);
    await drum(phone, "Cooler", 6);
    await becomes(attribute("EcoBee", "target_temperature"), 41);
    await phone.tap("Warmer");
    await becomes(attribute("EcoBee", "target_temperature"), 42);
    await phone.finish("Close");
    await host.run("ask", "set the EcoBee to 21 degrees");
  });

  it("puts a slider back when its request is lost, and not when only the answer is", async () => {
    const { phone } = world;
    await phone.tap(/^Desk Lamp/);
    await phone.lose("POST /devices", { times: 3 });
    await phone.type("Brightness", "90");
    await phone.sees("Jarvis can’t be reached");
    assert.equal(await phone.field("Brightness").inputValue(), "35");

    await phone.lose("POST /devices", { answer: true });
    await phone.type("Brightness", "60");
    await phone.sees("On · 60% · Office");
    assert.equal(await phone.field("Brightness").inputValue(), "60");
    await phone.finish("Close");
  });

  it("sets modes, presets, tilt, oscillation and sources, and shows what is playing", async () => {
    const { phone } = world;
    await phone.tap(/^EcoBee/);
    await phone.field("Mode").selectOption("Cool");
    await phone.field("Preset").selectOption("Eco");
    await becomes(state("EcoBee"), "cool");
    await becomes(attribute("EcoBee", "preset"), "eco");
    await phone.finish("Close");

    await phone.tap(/^Bedroom Blind/);
    await phone.type("Tilt", "40");
    await becomes(attribute("Bedroom Blind", "tilt"), 40);
    await phone.finish("Close");

    await phone.tap(/^Ceiling Fan/);
    await phone.tap("Oscillate");
    await becomes(attribute("Ceiling Fan", "oscillating"), true);
    await phone.audit("fan");
    await phone.finish("Close");

    await phone.tap(/^TV/);
    await phone.sees("The Evening News");
    await phone.field("Source").selectOption("HDMI 2");
    await phone.tap("Speaker");
    await becomes(attribute("TV", "source"), "HDMI 2");
    await becomes(attribute("TV", "muted"), true);
    await phone.audit("player");
    await phone.finish("Close");
  });

  it("unlocks a door for a member only once the host's question is answered", async () => {
    const { member, phone } = world;
    await member.tap(/^Front Door/);
    await member.doubleTap("Unlock");
    await member.sees(/unlock the Front Door\?/i);
    await member.audit("confirmation");
    assert.equal(await state("Front Door")(), "locked");
    await member.tap("Unlock");
    await member.sees("Unlocked · Hallway");
    await phone.control("Front Door Unlocked").waitFor();
    await member.tap("Lock");
    await member.sees("Locked · Hallway");
    await member.finish("Close");

    await member.tap(/^Garage Door/);
    await member.type("Position", "50");
    await member.tap("Cancel");
    assert.equal(await member.field("Position").inputValue(), "0");
    assert.equal(await state("Garage Door")(), "closed");
    await member.close();
  });

  it("offers a child nothing that lets people in", async () => {
    const child = await Phone.paired(world.browser, world.host, "Tablet", "child");
    await child.visit("devices");
    for (const [name, offered] of [
      [/^Front Door/, ["Lock"]],
      [/^Garage Door/, ["Close it"]],
    ]) {
      await child.tap(name);
      await child.sees("This phone can’t let people in.");
      const controls = child.page.locator("dialog :is(.button, input)");
      assert.deepEqual(await controls.allTextContents(), offered);
      await child.audit("device-child");
      await child.finish("Close");
    }
    await child.close();
  });

  it("moves a device to a room that there is, and refuses a second of one name", async () => {
    const { phone, host } = world;
    await phone.tap(/^Desk Lamp/);
    await phone.tap("Edit name and room");
    await phone.type("Name", "kitchen light");
    await phone.field("Room").selectOption("A new room…");
    await phone.type("Name of the new room", "kitchen");
    await phone.tap("Save");
    await phone.sees("Another device in Kitchen is called kitchen light.");
    await phone.type("Name", "Desk Lamp");
    await phone.finish("Save");
    assert.equal((await host.state("Desk Lamp")).area, "Kitchen");

    const area = async () => (await host.state("Desk Lamp")).area;
    await phone.tap(/^Desk Lamp/);
    await phone.tap("Edit name and room");
    await phone.finish("Undo all my edits");
    assert.equal(await area(), "Office");
    await phone.undo();
    await becomes(area, "Kitchen");
    await host.run("devices", "edit", "Desk Lamp", "--reset");
    await phone.page.locator("section", { hasText: "Office" }).getByText("Desk Lamp").waitFor();
  });

  it("hides a device, with Undo, and shows it again", async () => {
    const { phone, host } = world;
    const isListed = async () => (await host.run("devices", "list")).includes("Coffee Maker");
    for (const bringBack of [
      () => phone.undo(),
      () => phone.tap(/^Coffee Maker/).then(() => phone.finish("Show it again")),
    ]) {
      await phone.control("Turn off Coffee Maker").waitFor();
      await phone.tap(/^Coffee Maker/);
      await phone.tap("Edit name and room");
      await phone.finish("Hide it from Jarvis");
      await phone.page.getByRole("heading", { name: "Hidden" }).waitFor();
      assert.equal(await isListed(), false);
      await bringBack();
      await becomes(isListed, true);
    }
  });

  it("shows markup in a device's name, and in a reply, as text", async () => {
    const { phone } = world;
    await phone.tap(/^Desk Lamp/);
    await phone.tap("Edit name and room");
    await phone.type("Name", MARKUP);
    await phone.audit("device-edit");
    await phone.finish("Save");
    await phone.sees(MARKUP);
    assert.equal(await phone.page.locator("#app :is(img, b)").count(), 0);

    assert.ok((await phone.ask("which lights are on in the office")).includes(MARKUP));
    assert.equal(await phone.page.locator("#app :is(img, b)").count(), 0);

    await phone.tap("Devices");
    await phone.tap(/^<img/);
    await phone.tap("Edit name and room");
    await phone.finish("Undo all my edits");
    await phone.sees("Desk Lamp");
  });

  // No one device both waits for a button and asks for a code, so the host's answers are scripted.
  it("waits for a hub's button, and asks for its code", async () => {
    const { phone } = world;
    const steps = ["wait", "code", "paired"];
    const codes = [];
    await phone.page.route(
      "**/api/v1/devices?states=false",
      (route) => route.fulfill({ json: { pairable: ["hub"] } }),
      { times: 1 },
    );
    await phone.page.route(
      "**/api/v1/device-pairings",
      (route) => {
        codes.push(route.request().postDataJSON().code);
        const step = steps.shift();
        return route.fulfill({ json: { step, message: `Now at ${step}.` } });
      },
      { times: steps.length },
    );
    await phone.tap("Add devices");
    await phone.tap("Pair a hub or TV");
    await phone.page
      .getByRole("dialog", { name: "Pair a hub or TV" })
      .getByLabel("Address")
      .fill("127.0.0.1");
    await phone.tap("Pair");
    await phone.type("Code", "1234");
    await phone.audit("device-pairing");
    await phone.finish("Pair");
    assert.deepEqual(codes, [undefined, undefined, "1234"]);
  });

  it("scans one address", async () => {
    const { phone, host } = world;
    await phone.tap("Add devices");
    await phone.type("Address", new URL(host.url).host);
    await phone.tap("Scan");
    await phone.page.getByRole("dialog").locator(".row").first().waitFor();
    await phone.audit("scan");
    const search = phone.control(/^Find hubs and brands/);
    assert.equal(await search.getAttribute("href"), "#first-run?step=hubs");
    await phone.finish("Close");
  });

  // In a home of their own, since real devices would send the demo's away.
  describe("with hubs", () => {
    const host = new Host([], `${process.env.JARVIS_HOME}-hubs`);
    let hass, bridge, phone, bridgePort;
    const inHass =
      (entity, key = "state") =>
      async () =>
        (await hass.set())[entity][key];

    before(async () => {
      await host.run("config", "set", "vault.key", "file");
      await host.run("config", "set", "network.reach", "loopback");
      const port = await freePort();
      const python = process.env.JARVIS_TEST_HOME_ASSISTANT;
      hass = new Simulator(
        "real_home_assistant.py",
        [port, `${host.env.JARVIS_HOME}/hass`],
        python,
      );
      for (const name of ["home-assistant", "hue"])
        await host.run("pantry", "install", name, "--yes");
      await hass.line();
      bridgePort = await freePort();
      bridge = new Simulator("hue_bridge.py", [bridgePort, `${host.env.JARVIS_HOME}/bridge.pem`]);
      await bridge.line();

      const wanted = /^(select|number|alarm_control_panel|water_heater)\./;
      const entities = Object.keys(await hass.set()).filter((id) => wanted.test(id));
      const { token } = await hass.set({
        exposed: Object.fromEntries(entities.map((id) => [id, true])),
      });
      await host.setSecret("home-assistant", "HA_REST_URL", `http://127.0.0.1:${port}`);
      await host.setSecret("home-assistant", "HA_API_KEY", token);
      await host.setSecret("home-assistant", "HA_ALARM_CODE", "1234");
      await host.start();
      phone = await Phone.paired(world.browser, host, "Phone");
      await phone.visit("devices");
    });

    after(async () => {
      await phone?.close();
      if (host.child) await host.stop();
      await Promise.all([hass?.stop(), bridge?.stop()]);
    });

    it("sets Home Assistant's select and numbers", async () => {
      await phone.tap(/^Speed Ridiculous/);
      await phone.field("Option").selectOption("Light speed");
      await becomes(inHass("select.speed"), "light_speed");
      await phone.finish("Close");

      await phone.tap(/^volume 42/i);
      await phone.type("Value", "17");
      await becomes(inHass("number.volume"), "17.0");
      await phone.finish("Close");

      await phone.tap(/^Large range 500/i);
      await phone.type("Value", "731");
      await phone.tap("Set");
      await becomes(inHass("number.large_range"), "731.0");
      await phone.audit("number");
      await phone.finish("Close");
    });

    it("takes a water heater above 40 to be in Celsius, as it says", async () => {
      const heater = "water_heater.demo_water_heater_celsius";
      await phone.tap(/^Demo Water Heater Celsius.*45°/);
      await phone.tap("Cooler");
      await becomes(inHass(heater, "temperature"), 44);
      await drum(phone, "Warmer", 4);
      await becomes(inHass(heater, "temperature"), 48);
      await phone.finish("Close");
    });

    it("arms an alarm, and asks before it disarms it", async () => {
      const panel = inHass("alarm_control_panel.security");
      await phone.tap(/^Security Disarmed/);
      await phone.tap("Arm away");
      await becomes(async () => (await panel()).startsWith("arm"), true);
      await phone.audit("alarm-panel");
      await phone.tap("Disarm");
      await phone.sees(/disarm the Security\?/i);
      assert.notEqual(await panel(), "disarmed");
      await phone.tap("Disarm");
      await becomes(panel, "disarmed");
      await phone.sees("Disarmed");
      await phone.finish("Close");
    });

    it("pairs a bridge that has been found, once its button is pressed", async () => {
      const closed = phone.page.evaluate(async (address) => {
        const { pairHub } = await import("/js/devices/add.js");
        await pairHub("hue", address);
      }, `127.0.0.1:${bridgePort}`);
      await phone.tap("Pair");
      await closed;
      const [light] = Object.keys(await bridge.set()).filter((name) => name !== "heard");
      await phone.sees(light);
    });
  });
};
