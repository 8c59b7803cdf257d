// The app's side of OAuth. The host's side is tested against a real provider, in ../server/.

import { once } from "node:events";
import { mkdir, writeFile } from "node:fs/promises";
import { createServer } from "node:http";
import { it } from "node:test";

const manifest = `
[package]
name = "diary"
version = "1.0.0"
description = "Reads a calendar."

[oauth]
provider = "Almanac"
server-setting = "SERVER"
authorize-url = "/authorize"
token-url = "/token"
scopes = ["calendar"]
token-setting = "TOKEN"
client-id = "jarvis"

[[settings]]
key = "TOKEN"
sealed-to = ["setting:SERVER"]

[[settings]]
key = "SERVER"
type = "url"
sensitive = false
`;

/** Refuses the first sign-in, and allows the rest. */
function provider() {
  let visits = 0;
  return createServer((request, response) => {
    const { pathname, searchParams: query } = new URL(request.url, "http://127.0.0.1");
    if (pathname === "/authorize") {
      const outcome = visits++ === 0 ? "error=access_denied" : "code=1";
      response.writeHead(302, {
        Location: `${query.get("redirect_uri")}?${outcome}&state=${query.get("state")}`,
      });
      return response.end();
    }
    response.setHeader("Content-Type", "application/json");
    response.end(
      JSON.stringify({ access_token: "a-token", token_type: "Bearer", expires_in: 3600 }),
    );
  });
}

export default (world) => {
  it("signs in to a package's provider, and out again", async (test) => {
    const { phone, host } = world;
    const server = provider().listen(0, "127.0.0.1").unref();
    test.after(() => server.close());
    await once(server, "listening");
    await mkdir("diary");
    await writeFile("diary/plugin.toml", manifest);
    await host.run("pantry", "install", "--local", "diary", "--yes");
    await host.setSecret("diary", "SERVER", `http://127.0.0.1:${server.address().port}`);

    await phone.visit("settings");
    await phone.tap("Sign in");
    await phone.audit("sign-in");
    await phone.tap(/^Continue to/);
    await phone.sees("access_denied");
    await phone.tap("Sign in");
    await phone.tap(/^Continue to/);
    await phone.tap("Almanac account Signed in");
    await phone.finish("Sign out");
    await phone.sees("Not signed in");
  });
};
