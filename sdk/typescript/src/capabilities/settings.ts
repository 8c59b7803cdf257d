// The settings and secrets that the manifest declares.

import { PluginError, host, message } from "../host";

/** A per-room setting has the value of the speaker's room. A sealed secret is denied. */
export function get(key: string): string | undefined {
  return host(({ settings }) => settings.get(key));
}

/** Tells the user to give a value, if there is none. */
export function require(key: string): string {
  return get(key) ?? unset(key);
}

/** A placeholder, which the host replaces in HTTP requests to the secret's `sealed-to`. */
export function sealed(key: string): string {
  return host(({ settings }) => settings.sealed(key)) ?? unset(key);
}

/** Stores a value that the plugin obtained. The setting needs `writable = true`. */
export function set(key: string, value: string | undefined): void {
  host(({ settings }) => settings.set(key, value));
}

function unset(key: string): never {
  throw new PluginError(message("jarvis-setting-unset", { key }), "needs-setup");
}
