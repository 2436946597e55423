// Gives each batch of samples to `take`, and shows their level on `meter`.
export async function openMicrophone(meter, take) {
  // A telephone has no noise suppression, and the recogniser does better without it.
  const audio = { channelCount: 1, echoCancellation: true, noiseSuppression: false, autoGainControl: false };
  const stream = await navigator.mediaDevices.getUserMedia({ audio });
  const context = new AudioContext();
  await context.audioWorklet.addModule("/static/capture.js");
  const capture = new AudioWorkletNode(context, "capture", { numberOfOutputs: 0 });
  capture.port.onmessage = ({ data }) => {
    meter.value = Math.sqrt(data.reduce((peak, sample) => Math.max(peak, Math.abs(sample)), 0) / 32767);
    take(data);
  };
  context.createMediaStreamSource(stream).connect(capture);
  return {
    rate: context.sampleRate,
    close() {
      capture.port.onmessage = null;
      meter.value = 0;
      stream.getTracks().forEach((track) => track.stop());
      context.close();
    },
  };
}

export function asWav(batches, rate) {
  const bytes = batches.reduce((total, batch) => total + batch.byteLength, 0);
  const format = new Uint32Array([16, 0x10001, rate, 2 * rate, 0x100002]); // PCM, one channel, 16 bits
  const parts = ["RIFF", new Uint32Array([36 + bytes]), "WAVEfmt ", format, "data", new Uint32Array([bytes])];
  return new Blob([...parts, ...batches], { type: "audio/wav" });
}
