// Runs on the audio thread, and passes the microphone's samples to the page.

class Capture extends AudioWorkletProcessor {
  isWanted = true;

  constructor() {
    super();
    this.port.onmessage = () => (this.isWanted = false);
  }

  /** @param {Float32Array[][]} inputs */
  process(inputs) {
    const samples = inputs[0]?.[0];
    if (samples) this.port.postMessage(samples.slice());
    return this.isWanted;
  }
}

registerProcessor("capture", Capture);
