import assert from "node:assert/strict";
import { mkdir, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { it } from "node:test";

import { blank, fromToml, toToml } from "../../host/server/web/js/routines/file.js";

export default (world) => {
  it("uses the form only for a routine that it can write back whole", () => {
    const routine = {
      ...blank(),
      phrases: ['say "hi"'],
      time: "07:05",
      days: ["mon"],
      sentences: ["a\\b", "c"],
    };
    assert.deepEqual(fromToml(toToml(routine)), routine);
    assert.deepEqual(fromToml(toToml(routine).replaceAll("\n", "\r\n")), routine);
    for (const more of ["# why", 'command = "x"', "confirmed = true"]) {
      assert.equal(fromToml(`${toToml(routine)}${more}\n`), null);
    }
    assert.equal(fromToml('schedule = "*/5 * * * *"'), null);
  });

  it("asks before a routine lets people in", async () => {
    const { phone, host } = world;
    const file = join(host.env.JARVIS_HOME, "routines/guests.toml");
    await mkdir(dirname(file), { recursive: true });
    await writeFile(
      file,
      toToml({ ...blank(), phrases: ["guests"], sentences: ["unlock the front door"] }),
    );
    await phone.visit("routines");
    await phone.tap("Run Guests");
    await phone.sees(/unlock the Front Door\?/i);
    assert.equal((await host.state("Front Door")).state, "locked");
    await phone.finish("Yes");
    assert.equal((await host.state("Front Door")).state, "unlocked");
    await host.run("ask", "lock the front door");
    await rm(file);
    await phone.visit("today");
  });

  it("keeps a routine's trigger when it saves the routine", async () => {
    const { phone, host } = world;
    const text = '[[when]]\ndevice = "Desk Lamp"\nstate = "on"\n\n[[steps]]\nsentence = "stop"\n';
    await phone.tap("Routines");
    await phone.tap("New routine");
    await phone.type("Name", "Lamp");
    await phone.tap("Edit as text");
    await phone.type("The routine’s file", text);
    await phone.finish("Save");
    await phone.sees("Whenever the Desk Lamp turns on");
    await phone.tap("Edit Lamp");
    await phone.finish("Save");
    assert.equal((await host.json("routines", "show", "lamp")).text, text);
    await phone.tap("Edit Lamp");
    await phone.tap("Delete");
    await phone.sees("It can’t be brought back.");
    await phone.finish("Delete");
  });

  it("makes, runs, edits and deletes a routine", async () => {
    const { phone, host } = world;
    await phone.tap("Routines");
    await phone.tap("New routine");
    await phone.type("Name", "Reading time");
    await phone.type("When I say", "time to read");
    await phone.type("Or at", "21:30");
    await phone.field("Sunday").check();
    await phone.type("Do this", "turn on the bedroom light\nclose the bedroom blind");
    await phone.audit("routine");
    await phone.finish("Save");
    await phone.sees("“Time to read”");
    await phone.audit("routines");
    await phone.tap("Run Reading time");
    await phone.page.locator(".toast").getByText(/blind/i).waitFor();
    assert.equal((await host.state("Bedroom Blind")).state, "closed");

    await phone.tap("Edit Reading time");
    assert.equal(await phone.field("Or at").inputValue(), "21:30");
    await phone.tap("Edit as text");
    await phone.type("The routine’s file", "phrases = [");
    await phone.tap("Save");
    await phone.sees(/line 1/);
    await phone.audit("routine-text");
    await phone.tap("Delete");
    await phone.sees("It can’t be brought back.");
    await phone.finish("Delete");
    await phone.seesNo("Reading time");
  });
};
