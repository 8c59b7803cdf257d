// What the host sends. docs/api.md describes it.
declare namespace Api {
  interface Problem {
    code: string;
    message: string;
  }

  interface Client {
    id: string;
    name: string;
    role: "owner" | "member";
    kind: "phone" | "key";
    room?: string | null;
    created: number;
    seen?: number | null;
  }
  interface Me {
    client: Client;
    version: string;
    rooms: string[];
    room?: string | null;
  }

  interface Call {
    command: string;
    arguments: Record<string, unknown>;
    ask?: string;
  }
  interface Button {
    label: string;
    action: string;
    style: string;
  }
  interface Answer {
    command: string;
    kind: string;
    data?: unknown;
    buttons?: Button[];
  }
  interface Turn {
    heard: string;
    reply: string;
    answers: Answer[];
    awaits_answer: boolean;
  }
  interface PastTurn {
    id: number;
    at: number;
    room?: string | null;
    heard: string;
    reply: string;
    tier: string;
    calls: Call[];
    reason: string;
    ms: number;
  }
  interface Alert {
    package: string;
    id: string;
    message: string;
    priority: string;
    room?: string | null;
  }

  interface Routine {
    name: string;
    package?: string | null;
    replaces?: string | null;
    description: string;
    phrases: string[];
    next_run?: number | null;
    enabled: boolean;
    steps: string[];
    error?: string | null;
    warnings: string[];
  }

  interface Events {
    hello: { revision: number };
    heard: { text: string };
    reply: { text: string };
    turn: Turn;
    error: { error: Problem };
    announcement: { text: string };
    alert: { alert: Alert };
    "device-state": { device: string } & State;
    "alerts-changed": object;
    "devices-changed": object;
    "packages-changed": object;
    "settings-changed": object;
    "clients-changed": object;
    "data-changed": object;
    answered: object;
    scheduled: object;
    revoked: object;
  }
  type Event = { [Kind in keyof Events]: { event: Kind } & Events[Kind] }[keyof Events];

  interface State {
    state: string;
    attributes?: Record<string, unknown> | null;
  }
  interface Device extends State {
    id: string;
    name: string;
    domain: string;
    class?: string | null;
    area?: string | null;
    floor?: string | null;
    aliases?: string[];
    actions: string[];
    hidden: boolean;
  }
  interface Devices {
    devices: Device[];
    placeholder: boolean;
    pairable: string[];
    needs_setup: { manager: string; error: Problem }[];
  }
  interface Scan {
    reports: { manager: string; found: number; error?: Problem | null }[];
  }
  interface PairingStep {
    step: "paired" | "wait" | "code";
    message: string;
  }

  interface Package {
    name: string;
    version: string;
    description: string;
    enabled: boolean;
    pinned: boolean;
    source?: { kind: string; name?: string | null };
    fault?: string | null;
    settings_needed?: string[];
  }
  interface Packages {
    packages: Package[];
    damaged: { name: string; cause: string }[];
  }
  interface PackageDetails extends Package {
    installed: boolean;
    homepage?: string | null;
    license?: string | null;
    examples: string[];
    grants: { id: string; description: string; granted: boolean }[];
    denials: { at: number; message: string }[];
    readme?: string | null;
  }
  interface Hit {
    name: string;
    description: string;
    registry?: string | null;
    verified: boolean;
    installed: boolean;
  }
  interface PlanStep {
    name: string;
    version: string;
    description: string;
    source: string;
    verified: boolean;
    replaces?: string | null;
    inherits_from?: string | null;
    asks: { id: string; description: string }[];
    settings_needed: string[];
  }
  interface Plan {
    plan: string;
    notes: string[];
    steps: PlanStep[];
  }

  interface Envelope {
    revision: number;
    id: string;
    nonce: string;
    data: string;
  }
  interface Setting {
    key: string;
    name: string;
    description: string;
    type: string;
    choices: string[];
    scope: "household" | "room";
    required: boolean;
    sensitive: boolean;
    default?: string | null;
    sealed_to: string[];
    when?: { key: string; equals: string } | null;
    missing: boolean;
    values: { room: string | null; value?: string | null }[];
  }
  interface SignIn {
    provider: string;
    host: string;
    scopes: string[];
    state: "signed-out" | "signed-in" | "expired";
    shared_with: string[];
    can_share?: string | null;
    sealed_to: string[];
  }
  interface Configurable {
    name: string;
    service: string;
    description: string;
    enabled: boolean;
    oauth?: SignIn | null;
    settings: Setting[];
  }
  interface Snapshot {
    rooms: string[];
    packages: Configurable[];
  }
  interface Edit {
    package: string;
    key: string;
    room: string | null;
    value: string | null;
  }
  interface EditResult {
    status: "applied" | "conflict" | "invalid";
    message?: string | null;
    current?: string | null;
  }
}
