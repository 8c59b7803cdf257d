// The plugin's log, which `jarvis plugin logs` shows. What `console` writes goes there too.

import { host } from "../host";

const at = (level: string) => (text: string) => host(({ log }) => log.write(level, text));

export const error = at("error");
export const warn = at("warn");
export const info = at("info");
export const debug = at("debug");
