import assert from "node:assert/strict";
import { it } from "node:test";

import { Phone } from "./phone.js";

export default (world) => {
  it("installs a package only once its permissions are accepted", async () => {
    const { phone, host } = world;
    await phone.tap("More");
    await phone.control(/^Pantry/).waitFor();
    await phone.audit("more");
    await phone.tap(/^Pantry/);
    await phone.audit("pantry");
    await phone.type("Search the Pantry", "semaphore");
    await phone.tap(/^Greeter/);
    await phone.sees("Night flags");
    await phone.sees("Bright flags");
    await phone.tap("Back");
    assert.equal(await phone.field("Search the Pantry").inputValue(), "semaphore");
    await phone.control(/^Greeter/).waitFor();
    assert.equal(await phone.control(/^Jokes/).count(), 0);
    await phone.tap(/^Greeter/);
    await phone.tap("Install");
    await phone.sees("It asks to:");
    await phone.audit("consent");
    await phone.finish("Cancel");
    assert.doesNotMatch(await host.run("pantry", "list"), /greeter/);

    await phone.tap("Install");
    await phone.finish("Allow and install");
    await phone.control("Enabled").waitFor();
    await phone.audit("package");
    assert.equal(await phone.ask("wave the semaphore"), "Hello, v1!");
  });

  it("formats a README, without its script or its advice for a terminal", async () => {
    const { phone } = world;
    await phone.visit("package?name=greeter");
    const text = phone.page.locator(".card.prose");
    assert.equal(await text.locator("strong").innerText(), "two");
    assert.deepEqual(await text.locator("li").allInnerTexts(), ["Red", "Yellow"]);
    const addresses = await text.locator("a").evaluateAll((links) => links.map(({ href }) => href));
    assert.deepEqual(addresses, ["https://example.com/flags"]);
    await phone.sees("<script>alert(1)</script>");
    assert.doesNotMatch(await phone.page.locator(".page").innerText(), /\*\*|`|# |- Night/);

    for (const name of ["home-assistant", "hue", "mqtt", "kasa", "govee", "apple"]) {
      await phone.visit(`package?name=${name}`);
      await text.waitFor();
      assert.doesNotMatch(await text.innerText(), /\bjarvis [a-z]{3}|[A-Z]_[A-Z]/, name);
      if (name === "home-assistant") await phone.audit("readme");
    }
    await phone.visit("package?name=chores");
    await phone.sees("It adds a card on Today.");
  });

  it("shows an update's notes, and that its key was replaced", async () => {
    const { phone, host } = world;
    await host.run("pantry", "install", "greeter@0.0.0", "--yes");
    await phone.visit("pantry");
    await phone.tap("Check for updates");
    await phone.sees("It is signed by another key");
    await phone.sees("Night flags");
    await phone.audit("update");
    await phone.finish("Allow and update");
    assert.match(await host.run("pantry", "list"), /greeter +1\.0\.0/);
  });

  it("revokes a permission, and removes the package", async () => {
    const { phone, host } = world;
    await phone.visit("package?name=greeter");
    const permission = phone.page.getByRole("switch").first();
    const revoked = permission.and(phone.page.getByRole("switch", { checked: false }));
    await permission.tap();
    await revoked.waitFor();
    await phone.page.reload();
    await revoked.waitFor();
    await phone.tap("Remove with its data");
    await phone.sees("This cannot be undone.");
    await phone.audit("purge");
    await phone.finish("Delete for good");
    await phone.sees("Installed");
    assert.doesNotMatch(await host.run("pantry", "list"), /greeter/);
  });

  it("undoes a removal, on a slow network that loses answers", async () => {
    const { phone, host } = world;
    await phone.visit("package?name=jokes");
    await phone.lag();
    await phone.lose("DELETE /packages/jokes", { answer: true });
    await phone.doubleTap("Remove");
    await phone.sees("Removed Jokes. Its data is kept.");
    assert.doesNotMatch(await host.run("pantry", "list"), /jokes/);
    await phone.lose("POST /packages/jokes/install", { answer: true });
    await phone.undo();
    await phone.seesNo("Removed Jokes");
    await phone.lag(false);
    assert.match(await host.run("pantry", "list"), /jokes/);
  });

  it("deletes the token of a package that was removed, as another phone watches", async (test) => {
    const { phone, browser, host } = world;
    const other = await Phone.paired(browser, host, "Study tablet");
    test.after(other.close);
    await other.visit("pantry");
    const install = () => host.run("pantry", "install", "govee", "--yes");
    await install();
    await host.setSecret("govee", "GOVEE_API_KEY", "a-token");
    await host.run("pantry", "pin", "govee");
    assert.doesNotMatch(await host.run("secret", "list"), /GOVEE_API_KEY.*not set/);

    await phone.visit("package?name=govee");
    await phone.tap("Remove");
    await phone.sees("Its data, settings and secrets stay");
    await phone.finish("Remove");
    await other.control("Delete Govee’s data").tap({ trial: true });
    await other.audit("pantry-removed");
    await phone.tap("Delete Govee’s data");
    await phone.finish("Delete for good");
    await other.seesNo("Removed, with data kept");

    await install();
    assert.match(await host.run("secret", "list"), /GOVEE_API_KEY.*not set/);
    await host.run("pantry", "remove", "govee", "direct", "--purge");
  });

  it("deletes the names that were given to a package's devices, with its data", async () => {
    const { phone, host } = world;
    await host.run("devices", "edit", "Desk Lamp", "--name", "Anglepoise");
    await phone.visit("package?name=demo-home");
    await phone.tap("Remove with its data");
    await phone.finish("Delete for good");
    await host.run("pantry", "install", "demo-home", "--yes");
    await host.run("devices", "scan");
    assert.match(await host.run("devices", "list"), /light\.desk_lamp +Desk Lamp/);
  });
};
