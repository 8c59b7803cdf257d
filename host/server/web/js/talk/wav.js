// Browsers record Opus, which the host does not read, so the app makes a WAV file itself.

/**
 * @param {Float32Array[]} blocks Of one channel.
 * @param {number} rate
 */
export function toWav(blocks, rate) {
  const size = 2 * blocks.reduce((sum, block) => sum + block.length, 0);
  const view = new DataView(new ArrayBuffer(44 + size));
  let at = 0;
  const tag = (/** @type {string} */ text) => {
    for (const letter of text) view.setUint8(at++, letter.charCodeAt(0));
  };
  const short = (/** @type {number} */ value) => {
    view.setInt16(at, value, true);
    at += 2;
  };
  const long = (/** @type {number} */ value) => {
    view.setUint32(at, value, true);
    at += 4;
  };
  const [formatSize, pcm, channels, bytesPerSample] = [16, 1, 1, 2];

  tag("RIFF");
  long(36 + size);
  tag("WAVEfmt ");
  long(formatSize);
  short(pcm);
  short(channels);
  long(rate);
  long(rate * bytesPerSample);
  short(bytesPerSample);
  short(8 * bytesPerSample);
  tag("data");
  long(size);
  for (const block of blocks) {
    for (const sample of block) short(Math.max(-1, Math.min(1, sample)) * 0x7fff);
  }
  return new Blob([view], { type: "audio/wav" });
}
