import assert from "node:assert/strict";
import { readFile, writeFile } from "node:fs/promises";
import { it } from "node:test";
import { fileURLToPath } from "node:url";

import openapiTS, { astToString } from "openapi-typescript";
import { format, resolveConfig } from "prettier";

const FILE = fileURLToPath(new URL("../../host/server/web/js/host/wire.d.ts", import.meta.url));
const CURE = "JARVIS_UPDATE_WIRE=1 scripts/test --test product phone";
const HEAD = `// Generated from the host's OpenAPI document, by
// ${CURE}

export as namespace Api;
`;

export default (world) => {
  it("is type-checked against what the host's handlers take and give", async () => {
    const { host } = world;
    const { token } = await host.json("pair", "key", "Type generator");
    const headers = { Authorization: `Bearer ${token}` };
    const document = await (await fetch(`${host.url}/api/v1/openapi.json`, { headers })).json();
    await fetch(`${host.url}/api/v1/me`, { method: "DELETE", headers });

    const options = { rootTypes: true, rootTypesNoSchemaPrefix: true, defaultNonNullable: false };
    const types = astToString(await openapiTS({ ...document, paths: {} }, options));
    const wanted = await format(HEAD + types, { ...(await resolveConfig(FILE)), filepath: FILE });
    if (process.env.JARVIS_UPDATE_WIRE) await writeFile(FILE, wanted);
    assert.ok(wanted === (await readFile(FILE, "utf8")), `wire.d.ts is stale. Run: ${CURE}`);
  });
};
