// The package's own keys and values, kept as JSON. Needs `storage = true`.

import { PluginError, fromBytes, fromJson, host, message, toBytes, toJson } from "../host";

const UPDATE_ATTEMPTS = 100;

export function get<T = unknown>(key: string): T | undefined {
  const stored = host(({ storage }) => storage.get(key));
  return stored && fromJson(fromBytes(stored));
}

export function set(key: string, value: unknown, expiresInMs?: number): void {
  const lifetime =
    expiresInMs === undefined ? undefined : BigInt(Math.max(0, Math.round(expiresInMs)));
  host(({ storage }) => storage.set(key, toBytes(toJson(value)), lifetime));
}

export function remove(key: string): void {
  host(({ storage }) => storage.delete(key));
}

export function keys(prefix = ""): string[] {
  return host(({ storage }) => storage.keys(prefix));
}

/** Stores and gives `change(value)`, which runs again if another call wrote first. */
export function update<T>(key: string, initial: T, change: (value: T) => T): T {
  for (let attempt = 0; attempt < UPDATE_ATTEMPTS; attempt++) {
    const old = host(({ storage }) => storage.get(key));
    const value = change(fromJson(old ? fromBytes(old) : toJson(initial)));
    if (host(({ storage }) => storage.swap(key, old, toBytes(toJson(value))))) return value;
  }
  throw new PluginError(message("jarvis-storage-busy", { key }), "limit");
}
