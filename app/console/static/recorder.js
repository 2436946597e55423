// A form that is sent with a recording as its file.
import { asWav, openMicrophone } from "./microphone.js";

export function attachRecorder(form, play) {
  const [button, keep, meter, problem] = ["[data-record]", "[data-keep]", "meter", "[role=alert]"].map((part) => form.querySelector(part));
  const label = button.textContent;
  let microphone, batches, recording, timer;

  async function start() {
    [batches, problem.textContent, keep.hidden, button.disabled] = [[], "", true, true];
    try {
      microphone = await openMicrophone(meter, (batch) => batches.push(batch));
      timer = setTimeout(stop, 1000 * form.dataset.seconds);
      [button.textContent, meter.hidden] = [button.dataset.stop, false];
      button.classList.add("recording");
    } catch {
      problem.textContent = document.body.dataset.noMicrophone;
    }
    button.disabled = false;
    button.focus();
  }

  function stop() {
    clearTimeout(timer);
    microphone.close();
    recording = asWav(batches, microphone.rate);
    [microphone, button.textContent, meter.hidden] = [null, label, true];
    button.classList.remove("recording");
    if ("atOnce" in form.dataset) return send();
    keep.hidden = false;
    play(URL.createObjectURL(recording), keep);
  }

  async function send() {
    const body = new FormData(form);
    body.set("file", recording, "recording.wav");
    button.disabled = keep.disabled = true;
    try {
      const response = await fetch(form.action, { method: "POST", body, redirect: "manual", headers: { "X-Chahao-Script": "1" } });
      if (response.type === "opaqueredirect" || response.status === 401) return location.reload();
      problem.textContent = await response.text();
    } catch {
      problem.textContent = document.body.dataset.noAnswer;
    }
    button.disabled = keep.disabled = false;
  }

  button.addEventListener("click", () => (microphone ? stop() : start()));
  keep.addEventListener("click", send);
  button.disabled = false;
  if ("atOnce" in form.dataset) button.focus();
}
