// The one door to the host, real or fake, and the errors that come through it.

export type WitJob = { id: string; at: bigint; room?: string; payload: string };
export type WitAlert = {
  id: string;
  message: string;
  priority: string;
  room?: string;
  expires?: bigint;
  extra: string;
};
type Headers = [string, string][];

/** The part of the WIT that the SDK uses. */
export interface Imports {
  log: { write(level: string, message: string): void };
  clock: {
    now(): bigint;
    utcOffset(zone: string | undefined, at: bigint): number;
    resolve(zone: string | undefined, local: string): bigint;
  };
  context: {
    current(): { door: string; room?: string; person?: string; language: string; extra: string };
  };
  messages: { format(id: string, values: string): string };
  values: {
    replace(name: string, entries: { value: string; names: string[]; extra: string }[]): void;
  };
  settings: {
    get(key: string): string | undefined;
    sealed(key: string): string | undefined;
    set(key: string, value: string | undefined): void;
  };
  storage: {
    get(key: string): Uint8Array | undefined;
    set(key: string, value: Uint8Array, expiresInMs?: bigint): void;
    delete(key: string): void;
    keys(prefix: string): string[];
    swap(key: string, expected: Uint8Array | undefined, value: Uint8Array): boolean;
  };
  schedule: { set(job: WitJob): void; cancel(id: string): boolean; pending(): WitJob[] };
  alerts: { raise(alert: WitAlert): void; dismiss(id: string): void };
  speech: { say(text: string, room?: string): void };
  http: {
    send(request: {
      method: string;
      url: string;
      headers: Headers;
      body: Uint8Array;
      timeoutMs?: number;
      trust: { tag: "system" };
      extra: string;
    }): { status: number; headers: Headers; body: Uint8Array };
  };
}

/** A failure whose message is a sentence for the user. Any other exception is only logged. */
export class PluginError extends Error {
  constructor(
    message: string,
    readonly code = "failed",
  ) {
    super(message);
  }
}

/** An argument is missing or wrong. The user's answer fills it, and the command runs again. */
export class Ask extends PluginError {
  constructor(
    readonly parameter: string,
    message: string,
    readonly options: readonly string[] = [],
  ) {
    super(message, "invalid");
  }
}

let connected: Imports | undefined;

export function connect(imports: Imports): void {
  connected = imports;
  globalThis.fetch = () => {
    throw new Error('A plugin has no fetch. Use `http` from "jarvis".');
  };
}

export function host<T>(call: (imports: Imports) => T): T {
  if (!connected) {
    throw new Error(
      "This needs the host, so call it from a command, an agent or a hook, not while the module " +
        "loads. In a test, make a FakeHost first.",
    );
  }
  try {
    return call(connected);
  } catch (error) {
    throw fromHost(error);
  }
}

/** The bindings throw the host's error as the `payload` of their own. */
export function fromHost(error: unknown): unknown {
  const { payload } = Object(error) as { payload?: { code: string; message: string } };
  return payload?.code ? new PluginError(payload.message, payload.code) : error;
}

/** One of the messages in `messages/`, in the language of the call. */
export function message(
  id: string,
  values: Record<string, string | number | boolean | undefined> = {},
): string {
  // JSON would drop an undefined value, and the message would fail for want of it.
  const given = JSON.stringify(values, (_, value) => value ?? null);
  try {
    return host(({ messages }) => messages.format(id, given));
  } catch (error) {
    throw error instanceof PluginError ? new Error(error.message) : error;
  }
}

export const toJson = (value: unknown) => JSON.stringify(value ?? null);
export const fromJson = (text: string) => JSON.parse(text || "null");
export const toBytes = (text: string) => new TextEncoder().encode(text);
export const fromBytes = (bytes: Uint8Array) => new TextDecoder().decode(bytes);
export const toTimestamp = (at: Date) => BigInt(at.getTime());
