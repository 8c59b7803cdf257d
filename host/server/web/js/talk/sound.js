// The phone's microphone and speaker.

import { request } from "../host/api.js";
import { toWav } from "./wav.js";

/** @type {AudioContext | undefined} */
let context;
/** @type {AudioBufferSourceNode | undefined} */
let playing;

const REFUSALS = new Map([
  [
    "NotAllowedError",
    "The microphone is blocked. Allow it for this site in the browser’s settings.",
  ],
  ["NotFoundError", "This device has no microphone."],
  ["NotReadableError", "Another app is using the microphone."],
]);

/**
 * Call it from a touch: only then may a phone start its audio.
 * @param {(seconds: number, level: number) => void} onSound
 * @returns {Promise<() => Blob>} What stops the recording and gives it.
 */
export async function record(onSound) {
  hush();
  const audio = (context ??= new AudioContext());
  void audio.resume();
  await audio.audioWorklet.addModule("/js/talk/capture-worklet.js");
  const stream = await navigator.mediaDevices.getUserMedia({ audio: true }).catch((cause) => {
    throw new Error(REFUSALS.get(cause.name) ?? "The microphone could not be opened.", { cause });
  });
  const source = audio.createMediaStreamSource(stream);
  const capture = new AudioWorkletNode(audio, "capture", {
    channelCount: 1,
    channelCountMode: "explicit",
  });
  /** @type {Float32Array[]} */
  const blocks = [];
  capture.port.onmessage = (/** @type {MessageEvent<Float32Array>} */ { data }) => {
    blocks.push(data);
    // A block is under 3 ms, and the screen needs far fewer.
    if (blocks.length % 16 === 0)
      onSound((blocks.length * data.length) / audio.sampleRate, Math.max(...data));
  };
  // Its output is silence, but Safari runs only what leads to the speaker.
  source.connect(capture).connect(audio.destination);
  return () => {
    capture.port.onmessage = null;
    capture.port.postMessage("stop");
    source.disconnect();
    capture.disconnect();
    for (const track of stream.getTracks()) track.stop();
    return toWav(blocks, audio.sampleRate);
  };
}

let utterances = 0;

/**
 * Says a reply in the host's voice.
 * @param {string} text
 */
export async function speak(text) {
  const utterance = ++utterances;
  const response = await request("POST", "/speech", { body: { text }, accept: "audio/wav" });
  const buffer = await context?.decodeAudioData(await response.arrayBuffer());
  if (!context || utterance !== utterances) return;
  playing = new AudioBufferSourceNode(context, { buffer });
  playing.connect(context.destination);
  playing.start();
}

/** Stops the reply that is playing, or on its way. */
export function hush() {
  utterances++;
  playing?.stop();
}
