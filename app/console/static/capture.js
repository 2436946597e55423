// Runs on the audio thread, and hands over the microphone's samples as 16-bit numbers, 40 ms at a time.
registerProcessor("capture", class extends AudioWorkletProcessor {
  batch = new Int16Array(Math.round(sampleRate * 0.04));
  filled = 0;

  process([[samples = []]]) {
    for (const sample of samples) {
      this.batch[this.filled++] = Math.max(-1, Math.min(1, sample)) * 32767;
      if (this.filled === this.batch.length) {
        this.port.postMessage(this.batch.slice());
        this.filled = 0;
      }
    }
    return true;
  }
});
