// What every page may use, by attributes in its markup. Text from the server is only ever put in as text or as its own HTML.
import { attachRecorder } from "./recorder.js";

const address = new URL(location);
if (address.searchParams.has("secret")) {
  address.searchParams.delete("secret");
  history.replaceState(null, "", address);
}

const player = new Audio();
function play(source, button) {
  const done = () => document.querySelectorAll(".playing").forEach((each) => each.classList.remove("playing"));
  const wasPlaying = button.classList.contains("playing");
  player.pause();
  done();
  if (wasPlaying) return;
  button.classList.add("playing");
  Object.assign(player, { src: source, onended: done, onerror: done });
  player.play().catch(() => button.classList.remove("playing"));
}

document.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-play]");
  if (button) play(button.dataset.play, button);
  if (target.closest("[data-back]")) history.back();
});
document.addEventListener("change", ({ target }) => {
  if (target.matches("[data-submit]") && target.files.length) target.form.requestSubmit();
});
document.addEventListener("submit", (event) => {
  const question = event.target.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});
document.querySelectorAll(".recorder").forEach((form) => attachRecorder(form, play));
document.getElementById(location.hash.slice(1))?.focus();

// Asks once typing has paused, and drops an answer that a later question has overtaken.
function whileTyping(input, addressFor, use) {
  let timer, asking;
  input.addEventListener("input", () => {
    clearTimeout(timer);
    asking?.abort();
    timer = setTimeout(() => {
      asking = new AbortController();
      fetch(addressFor(), { signal: asking.signal }).then((response) => response.ok && use(response)).catch(() => {});
    }, 200);
  });
  // Typed before this script had loaded.
  if (input.value !== input.defaultValue) input.dispatchEvent(new Event("input"));
}

for (const input of document.querySelectorAll("[data-filters]")) {
  const results = input.dataset.filters;
  whileTyping(input, () => `${input.form.action}?${new URLSearchParams({ q: input.value })}`, async (response) => {
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    document.querySelector(results).replaceWith(page.querySelector(results));
    history.replaceState(null, "", response.url);
  });
}

for (const input of document.querySelectorAll("[data-suggest]")) {
  whileTyping(input, () => `/suggest?${new URLSearchParams({ q: input.value })}`, async (response) => {
    input.list.replaceChildren(...(await response.json()).map((text) => new Option(text)));
  });
}

for (const part of document.querySelectorAll("[data-refresh]")) {
  (async function refresh() {
    const response = await fetch(part.dataset.refresh).catch(() => null);
    if (response?.ok) part.innerHTML = await response.text();
    else part.textContent = document.body.dataset.noAnswer;
    setTimeout(refresh, 3000);
  })();
}

for (const form of document.querySelectorAll("[data-drop]")) {
  const show = (dragging) => (document.body.dataset.dragging = dragging ? form.dataset.drop : "");
  document.addEventListener("dragover", (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    show(true);
  });
  document.addEventListener("dragleave", (event) => event.relatedTarget || show(false));
  document.addEventListener("drop", (event) => {
    show(false);
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    const first = new DataTransfer();
    first.items.add(event.dataTransfer.files[0]);
    form.elements.file.files = first.files;
    form.requestSubmit();
  });
}
