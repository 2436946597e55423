// The page for trying it: the microphone goes up a WebSocket, and prompts and the transcript come down.
import { openMicrophone } from "./microphone.js";

const LINE_RATE = 8000;
const LEAD_SECONDS = 0.05;
const [page, dial, status, level, transcript, ending, hint] = ["call", "dial", "status", "level", "transcript", "ending", "hint"].map((id) => document.getElementById(id));
const texts = page.dataset;
const keys = [...page.querySelectorAll("[data-key]")];
let call = null;

class Earpiece {
  context = new AudioContext({ sampleRate: LINE_RATE });
  sounds = new Set();
  end = 0;

  play(pcm) {
    const samples = Float32Array.from(new Int16Array(pcm), (sample) => sample / 32768);
    const buffer = new AudioBuffer({ length: samples.length, sampleRate: LINE_RATE });
    buffer.copyToChannel(samples, 0);
    const sound = new AudioBufferSourceNode(this.context, { buffer });
    const start = this.end > this.context.currentTime ? this.end : this.context.currentTime + LEAD_SECONDS;
    sound.connect(this.context.destination);
    sound.onended = () => this.sounds.delete(sound);
    sound.start(start);
    this.sounds.add(sound);
    this.end = start + buffer.duration;
  }

  stop() {
    this.sounds.forEach((sound) => sound.stop());
    this.end = 0;
  }
}

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function lineOf({ speaker, text, kind, candidates = [], picture }) {
  const rows = candidates.map(({ name, department, extension, confidence }) =>
    element("div", { className: "candidate" },
      element("span", {}, `${name} `, element("span", { className: "quiet" }, `${department ?? ""} ${extension ?? ""}`)),
      element("meter", { value: confidence }),
      element("span", {}, `${Math.round(100 * confidence)}%`)));
  const why = picture ? [element("a", { href: picture, target: "_blank" }, texts.why)] : [];
  return element("li", { className: speaker }, element("div", {}, kind === "silence" ? texts.silence : text), ...rows, ...why);
}

function show(message) {
  if (message.stop) call.earpiece.stop();
  if (message.problem) call.problem = message.problem;
  message.transcript?.forEach((line, place) => {
    const [made, shown] = [lineOf(line), transcript.children[place]];
    if (!made.isEqualNode(shown ?? null)) shown ? shown.replaceWith(made) : transcript.append(made);
  });
  while (message.transcript && transcript.children.length > message.transcript.length) transcript.lastChild.remove();
  if (message.transcript) transcript.lastChild?.scrollIntoView({ block: "nearest" });
  if (message.callee && texts[message.outcome]) {
    ending.textContent = `${texts[message.outcome]} ${message.callee.name} ${message.callee.extension ?? ""}`;
    ending.hidden = false;
  }
}

function setLine(open, text) {
  status.textContent = text;
  dial.textContent = open ? texts.hangUp : texts.dial;
  dial.className = `large ${open ? "recording" : "go"}`;
  keys.forEach((key) => (key.disabled = !open));
}

async function ring() {
  const ours = { answered: false };
  dial.disabled = true;
  try {
    ours.microphone = await openMicrophone(level, (batch) => ours.answered && ours.socket.readyState === WebSocket.OPEN && ours.socket.send(batch));
  } catch {
    return setLine(false, document.body.dataset.noMicrophone);
  } finally {
    dial.disabled = false;
    dial.focus();
  }
  call = ours;
  ours.earpiece = new Earpiece();
  transcript.replaceChildren();
  hint.hidden = ending.hidden = true;
  setLine(true, texts.connecting);
  const query = new URLSearchParams({ token: texts.token, rate: ours.microphone.rate });
  ours.socket = new WebSocket(`${location.origin.replace("http", "ws")}/try/call?${query}`);
  ours.socket.binaryType = "arraybuffer";
  ours.socket.onmessage = ({ data }) => {
    if (!ours.answered) status.textContent = texts.talking;
    ours.answered = true;
    typeof data === "string" ? show(JSON.parse(data)) : ours.earpiece.play(data);
  };
  ours.socket.onclose = () => {
    ours.microphone.close();
    ours.earpiece.context.close();
    call = null;
    setLine(false, ours.problem ?? (ours.answered || ours.hungUp ? texts.ended : document.body.dataset.noAnswer));
  };
}

function press(key) {
  if (call?.answered && keys.some((button) => button.dataset.key === key)) call.socket.send(key);
}

dial.addEventListener("click", () => (call ? Object.assign(call, { hungUp: true }).socket.close() : ring()));
dial.disabled = false;
keys.forEach((button) => button.addEventListener("click", () => press(button.dataset.key)));
document.addEventListener("keydown", (event) => event.repeat || press(event.key));
