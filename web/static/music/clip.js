// Searching with a sound file or the microphone. The server answers with the whole page, whose hits replace ours.

import { element } from "../site.js";

const MAX_SECONDS = 30;
const MAX_BYTES = 24 * 2 ** 20;
// What cleans up speech takes a held note for noise.
const UNTREATED = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };

const [form, button, chooser, state, found] = ["music", "record", "clip", "state", "found"].map((id) => document.getElementById(id));
let clip = null;
let recorder = null;
let latest = null;

function complain(message) {
  state.textContent = "";
  found.replaceChildren(element("p", { class: "notice problem", role: "alert" }, message));
}

async function search() {
  if (!clip) return complain("Record something, or choose a sound file.");
  if (clip.size > MAX_BYTES) return complain("The file is past the limit of 24 MiB. Choose a short clip.");
  latest?.abort();
  const { signal } = (latest = new AbortController());
  state.textContent = "Searching…";
  found.ariaBusy = "true";
  try {
    const response = await fetch(`${form.action}?${new URLSearchParams(new FormData(form))}`, { method: "POST", body: clip, signal });
    const answer = new DOMParser().parseFromString(await response.text(), "text/html").getElementById("found");
    found.replaceChildren(...answer.childNodes);
    state.textContent = found.querySelector(".found")?.textContent ?? "";
  } catch {
    if (signal.aborted) return;
    complain("The server is not answering. Try again in a moment.");
  }
  found.ariaBusy = "false";
}

async function microphone() {
  if (!navigator.mediaDevices) return complain("A browser lends its microphone only to an https site. Choose a sound file.");
  try {
    return await navigator.mediaDevices.getUserMedia({ audio: UNTREATED });
  } catch ({ name }) {
    complain(name === "NotAllowedError" ? "The browser was not allowed to use the microphone." : "No microphone can be used.");
  }
}

function show(recording) {
  button.textContent = recording ? "Stop and search" : "Record";
  button.classList.toggle("recording", recording);
}

async function record() {
  button.disabled = true;
  const stream = await microphone();
  button.disabled = false;
  if (!stream) return;
  let seconds = 0;
  const clock = setInterval(() => {
    state.textContent = `Recording: ${++seconds} s`;
    if (seconds >= MAX_SECONDS) recorder.stop();
  }, 1000);
  recorder = new MediaRecorder(stream);
  recorder.addEventListener("dataavailable", ({ data }) => {
    clearInterval(clock);
    stream.getTracks().forEach((track) => track.stop());
    [clip, recorder, chooser.value] = [data, null, ""];
    show(false);
    search();
  });
  recorder.start();
  state.textContent = "Recording…";
  show(true);
}

button.addEventListener("click", () => (recorder ? recorder.stop() : record()));
chooser.addEventListener("change", () => (clip = chooser.files[0]) && search());
form.addEventListener("submit", (event) => {
  event.preventDefault();
  if (recorder) recorder.stop();
  else search();
});
