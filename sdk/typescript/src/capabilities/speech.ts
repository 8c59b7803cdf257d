// Speaking outside a reply. Needs `speak = true`.

import { host } from "../host";

/** With no room, in every room. */
export function say(text: string, room?: string): void {
  host(({ speech }) => speech.say(text, room));
}
