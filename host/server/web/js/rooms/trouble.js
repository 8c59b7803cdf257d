// Why a satellite can't be used, for someone who has never heard of a socket.

import { capital } from "../ui/format.js";
import { plain } from "../ui/plain.js";

/** @type {[RegExp, string][]} */
const CAUSES = [
  [/key is wrong|not been given this satellite's key/, "The key is wrong."],
  [/no key is set/, "It needs its key."],
  [/does not encrypt/, "It has no key, so leave the key empty."],
  [/network\.reach/, "Jarvis has been set up not to reach that address."],
  [/look ?up|resolve|not known|not found/i, "Nothing on the network has that name."],
  [
    /os error|refused|timed out|closed|end of file|fill whole buffer|silent/i,
    "It does not answer. Check that it has power and is on the network.",
  ],
];

/** @param {string} cause As the host words it. */
export const trouble = (cause) =>
  CAUSES.find(([pattern]) => pattern.test(cause))?.[1] ??
  capital(plain(cause)).replace(/\.?$/, ".");

/** @param {string} cause */
export const isAboutKey = (cause) => /\bkey\b/.test(cause);
