// The keys that come from a pairing link, and the envelopes that settings travel in.

/** @typedef {"snapshot" | "change" | "result" | "request" | "answer"} Direction */
/** @typedef {{ key: CryptoKey, client: { id: string } }} Sealer */

const utf8 = (/** @type {string} */ text) => new TextEncoder().encode(text);
const random = (/** @type {number} */ length) => crypto.getRandomValues(new Uint8Array(length));

/** @param {ArrayBuffer | Uint8Array} bytes */
function toBase64Url(bytes) {
  const binary = Array.from(new Uint8Array(bytes), (byte) => String.fromCharCode(byte)).join("");
  return btoa(binary).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/**
 * Reads either alphabet.
 * @param {string} text
 */
export function fromBase64(text) {
  const binary = atob(text.replaceAll("-", "+").replaceAll("_", "/"));
  return Uint8Array.from(binary, (character) => character.charCodeAt(0));
}

export const newId = () => toBase64Url(random(16));

/**
 * The proof goes to the host. The key can't be worked out from it, and never leaves the phone.
 * @param {string} secret
 */
export async function deriveKeys(secret) {
  const { subtle } = crypto;
  const uses = /** @type {KeyUsage[]} */ (["deriveBits", "deriveKey"]);
  const material = await subtle.importKey("raw", fromBase64(secret), "HKDF", false, uses);
  const hkdf = (/** @type {string} */ info) => ({
    name: "HKDF",
    hash: "SHA-256",
    salt: new Uint8Array(),
    info: utf8(info),
  });
  const proof = await subtle.deriveBits(hkdf("jarvis pairing proof 1"), material, 256);
  const aes = { name: "AES-GCM", length: 256 };
  const key = await subtle.deriveKey(hkdf("jarvis sync key 1"), material, aes, false, [
    "encrypt",
    "decrypt",
  ]);
  return { proof: toBase64Url(proof), key };
}

/**
 * @param {Sealer} sealer
 * @param {Direction} direction
 * @param {Omit<Api.Envelope, "data">} header
 */
function cipher({ client }, direction, { revision, id, nonce }) {
  const additionalData = utf8(["jarvis sync 1", direction, client.id, revision, id].join("\n"));
  return { name: "AES-GCM", iv: fromBase64(nonce), additionalData };
}

/**
 * @param {Sealer} sealer
 * @param {Direction} direction
 * @param {number} revision Of the settings that the person was looking at.
 * @param {unknown} contents
 * @returns {Promise<Api.Envelope>}
 */
export async function seal(sealer, direction, revision, contents) {
  const header = { revision, id: newId(), nonce: toBase64Url(random(12)) };
  const plain = utf8(JSON.stringify(contents));
  const data = await crypto.subtle.encrypt(cipher(sealer, direction, header), sealer.key, plain);
  return { ...header, data: toBase64Url(data) };
}

/**
 * @template T
 * @param {Sealer} sealer
 * @param {Direction} direction
 * @param {Api.Envelope} envelope
 * @param {string} id The one that this phone chose, so that an old answer does not open.
 * @returns {Promise<T>}
 */
export async function unseal(sealer, direction, envelope, id) {
  try {
    const algorithm = cipher(sealer, direction, { ...envelope, id });
    const plain = await crypto.subtle.decrypt(algorithm, sealer.key, fromBase64(envelope.data));
    return JSON.parse(new TextDecoder().decode(plain));
  } catch (cause) {
    const message =
      "The settings were changed or replayed on their way here, so they were not used.";
    throw new Error(message, { cause });
  }
}
