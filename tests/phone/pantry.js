import assert from "node:assert/strict";
import { it } from "node:test";

export default (world) => {
  it("installs a package only once its permissions are accepted", async () => {
    const { phone, host } = world;
    await phone.tap("More");
    await phone.sees("Teach Jarvis something new");
    await phone.audit("more");
    await phone.tap(/^Pantry/);
    await phone.audit("pantry");
    await phone.type("Search the Pantry", "semaphore");
    await phone.tap(/^Greeter/);
    await phone.sees("Night flags");
    await phone.sees("Bright flags");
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
    await phone.finish("Remove");
    await phone.sees("Installed");
    assert.doesNotMatch(await host.run("pantry", "list"), /greeter/);
  });
};
