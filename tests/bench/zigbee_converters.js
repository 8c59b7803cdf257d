// The real definitions of zigbee-herdsman-converters, which is installed in the folder given.
// It prints them as one line. Then each line that it reads is `[index, message for /set]`, and it
// answers with whether the definition's converters sent anything, and the state that they assume.

import { createRequire } from "node:module";
import { resolve } from "node:path";
import { createInterface } from "node:readline";

const require = createRequire(resolve(process.argv[2], "index.js"));
const converters = require("zigbee-herdsman-converters");
const ignore = () => {};
converters.setLogger({ debug: ignore, info: ignore, warning: ignore, error: ignore });
process.on("unhandledRejection", ignore);
const definitions = require("zigbee-herdsman-converters/devices/index").default.map((it) =>
  converters.prepareDefinition(it),
);

// The converters tell these two by the names of their classes.
class Endpoint {
  meta = {};
  binds = [];
  configuredReportings = [];
  constructor(device, id) {
    Object.assign(this, { device, ID: id, deviceIeeeAddress: device.ieeeAddr });
    for (const send of ["command", "commandResponse", "write", "zclCommand"]) {
      this[send] = async () => void (device.frames += 1);
    }
  }
  getDevice = () => this.device;
  getClusterAttributeValue = ignore;
  saveClusterAttributeKeyValue = ignore;
  supportsInputCluster = () => true;
  supportsOutputCluster = () => true;
  read = async () => ({});
}

class Device {
  frames = 0;
  meta = {};
  customClusters = {};
  constructor(definition, index) {
    const print = definition.fingerprint?.[0] ?? {};
    this.ieeeAddr = `0x${index}`;
    this.modelID = print.modelID ?? definition.zigbeeModel?.[0];
    this.manufacturerName = print.manufacturerName ?? definition.vendor;
    this.endpoints = [new Endpoint(this, 1)];
  }
  getEndpoint = (id) => new Endpoint(this, id);
  save = ignore;
}

function exposesOf(definition, index) {
  if (Array.isArray(definition.exposes)) return definition.exposes;
  try {
    return definition.exposes(new Device(definition, index), {});
  } catch {
    return definition.exposes({ isDummyDevice: true }, {});
  }
}

// As Zigbee2MQTT hands a message over: key by key, without the name of the endpoint.
async function set(index, message) {
  const definition = definitions[index];
  const device = new Device(definition, index);
  const endpoints = definition.endpoint?.(device) ?? {};
  const [used, assumed] = [new Set(), {}];
  for (const [property, value] of Object.entries(message)) {
    const named = Object.keys(endpoints).filter((it) => property.endsWith(`_${it}`));
    const name = named.sort((one, other) => other.length - one.length)[0];
    const suffix = name ? `_${name}` : "";
    const bare = (key) => (name && key.endsWith(suffix) ? key.slice(0, -suffix.length) : key);
    const converter = definition.toZigbee.find(
      (it) =>
        (!it.key || it.key.includes(bare(property))) &&
        (!it.endpoints || it.endpoints.includes(name)),
    );
    if (!converter?.convertSet) throw new Error(`no converter sets ${property}`);
    if (used.has(converter)) continue;
    used.add(converter);
    const target = device.getEndpoint(endpoints[name ?? "default"] ?? 1);
    const whole = Object.fromEntries(Object.entries(message).map(([key, it]) => [bare(key), it]));
    const meta = { endpoint_name: name, message: whole, device, mapped: definition };
    Object.assign(meta, { options: {}, state: {}, publish: ignore });
    const result = await converter.convertSet(target, bare(property), value, meta);
    for (const [key, it] of Object.entries(result?.state ?? {})) assumed[key + suffix] = it;
  }
  if (device.frames === 0) throw new Error("nothing was sent");
  return assumed;
}

const described = definitions.map((it, index) => {
  const { model, vendor, description } = it;
  return { model, vendor, description, exposes: exposesOf(it, index) };
});
console.log(JSON.stringify(described));
for await (const line of createInterface({ input: process.stdin })) {
  const answer = await set(...JSON.parse(line)).then(
    (state) => ({ state }),
    (error) => ({ error: String(error) }),
  );
  console.log(JSON.stringify(answer));
}
process.exit();
