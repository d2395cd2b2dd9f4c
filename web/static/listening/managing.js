// What an editor does to a container's files: upload them, set their access, label pages and mark tracks.

import { ask, element, url } from "../site.js";
import { byId, change, onSubmit, placeUrl, say } from "./telling.js";

const ACCESS = `mutation ($id: ID!, $version: Int, $access: Access!, $groups: [String!]) {
  setAccess(container: $id, version: $version, access: $access, groups: $groups) {
    container { access reserveGroups } problem { message }
  }
}`;
const PRESENT_ACCESS = "query ($id: ID!) { container(id: $id) { version access reserveGroups } }";
const DESCRIBE = `mutation ($id: ID!, $pages: [PageInput!], $cues: [CueInput!], $version: Int) {
  describeFile(media: $id, pages: $pages, cues: $cues, version: $version) { problem { message } }
}`;
const CUES = "query ($id: ID!) { node(id: $id) { version ... on Media { cues { title start end performer } } } }";
const STALL_SECONDS = 60;
const STRUCTURE = /\.(cue|csv|tsv|txt|xlsx)$|mets.*\.xml$/i;

/** The finished request, whose status is 0 if it was cut off or stalled. `fetch` would tell nothing of progress. */
function send(address, file, onProgress) {
  const request = new XMLHttpRequest();
  let timer;
  const watch = () => {
    clearTimeout(timer);
    timer = setTimeout(() => request.abort(), 1000 * STALL_SECONDS);
  };
  request.upload.addEventListener("progress", ({ loaded, total }) => {
    watch();
    onProgress(total ? loaded / total : 1);
  });
  request.upload.addEventListener("loadend", () => clearTimeout(timer)); // examining a long file takes its time
  request.open("POST", address);
  request.setRequestHeader("X-CSRF-Token", document.querySelector('meta[name="csrf-token"]').content);
  watch();
  request.send(file);
  return new Promise((resolve) => request.addEventListener("loadend", () => resolve(request))).finally(() => clearTimeout(timer));
}

/** What became of the file, and whether that is all that it should be. */
async function upload(container, file, onProgress) {
  const { status, responseText } = await send(url(`uploads/${container}/${encodeURIComponent(file.name)}`), file, onProgress);
  if (!status) return [`${file.name} was cut off. Press Upload to send it again; no file is attached twice.`, false];
  if (![200, 422].includes(status)) return [`${file.name}: ${responseText}`, false];
  const { refused, warnings } = JSON.parse(responseText);
  const notes = [...refused, ...warnings];
  return notes.length ? [notes.join(" "), false] : [`${file.name} is in.`, true];
}

function offerUpload(container) {
  // A file that gives structure goes last, so that it finds the files that it describes.
  const order = (a, b) => STRUCTURE.test(a.name) - STRUCTURE.test(b.name) || a.name.localeCompare(b.name, "en", { numeric: true });
  onSubmit(byId("upload"), async ({ files }) => {
    const button = byId("upload").querySelector("button");
    let allWell = true;
    button.disabled = true;
    byId("uploaded").replaceChildren();
    for (const file of [...files.files].sort(order)) {
      const line = byId("uploaded").appendChild(element("li", { class: "small" }, `Sending ${file.name}…`));
      const bar = line.appendChild(element("progress", { "aria-label": `Sending ${file.name}` }));
      const [message, well] = await upload(container, file, (share) => (bar.value = share)).catch(() => [`${file.name}: the answer cannot be read.`, false]);
      line.textContent = message;
      allWell &&= well;
    }
    button.disabled = false;
    if (allWell) location.reload();
    else byId("uploaded").append(element("li", {}, element("a", { href: location.pathname }, "Show what was attached")));
  });
}

function offerPageLabels(item, turner) {
  const form = byId("describe-page");
  if (!form) return;
  turner.addEventListener("turn", () => {
    const { label, milestone, hidden } = form.elements;
    [label.value, milestone.value, hidden.checked] = [turner.page.label ?? "", turner.page.milestone ?? "", turner.page.hidden];
  });
  onSubmit(form, async ({ label, milestone, hidden }) => {
    const { page } = turner;
    if (!page) throw new Error("Open the page first.");
    const values = { label: label.value || null, milestone: milestone.value || null, hidden: hidden.checked };
    await change(DESCRIBE, { id: page.media, pages: [{ number: page.number, ...values }] });
    const stored = item.files.find(({ id }) => id === page.media)?.pages.find(({ number }) => number === page.number);
    for (const copy of [page, stored ?? {}]) Object.assign(copy, values);
    turner.list();
    say("The page is saved.");
  });
}

function offerTracks(player) {
  onSubmit(byId("add-cue"), async ({ title }, button) => {
    if (!player.file) throw new Error("Open a sound file first.");
    const [{ id }, start] = [player.file, Math.round(player.time * 100) / 100];
    const { cues, version } = (await ask(CUES, { id })).node;
    const playing = cues.findLast((cue) => cue.start <= start);
    const wanted = button === "remove" ? cues.filter((cue) => cue !== playing) : [...cues, { title: title.value, start }];
    await change(DESCRIBE, { id, cues: wanted, version });
    location.assign(placeUrl(id, start));
  });
}

function whoMayUse({ access, reserveGroups }) {
  if (access === "RESERVE") return `Only ${[...reserveGroups, "editors"].join(", ")} may use the files.`;
  const listed = reserveGroups.length ? ` It is listed among the reserves of ${reserveGroups.join(", ")}.` : "";
  return `${access === "PUBLIC" ? "Anyone" : "Anyone who is signed in"} may use the files.${listed}`;
}

/** Only what this form changed is saved, so a colleague's change to the rest stays. */
function offerAccess(item) {
  const form = byId("access");
  const { access } = form.elements;
  const boxes = [...form.querySelectorAll("[name=groups]")];
  let seen = item;
  for (const box of boxes) box.addEventListener("change", () => box.checked && (access.value = "RESERVE"));
  onSubmit(form, async () => {
    const now = (await ask(PRESENT_ACCESS, { id: item.id })).container;
    if (!now) throw new Error("This item has been deleted.");
    const changed = boxes.filter(({ value, checked }) => checked !== seen.reserveGroups.includes(value));
    const kept = now.reserveGroups.filter((name) => !changed.some(({ value }) => value === name));
    const groups = [...kept, ...changed.filter(({ checked }) => checked).map(({ value }) => value)];
    const wanted = access.value === seen.access && !changed.length ? now.access : access.value;
    // The page has no box for a group that was gone when it was opened.
    const known = groups.filter((name) => !item.reserveGroups.includes(name) || boxes.some(({ value }) => value === name));
    seen = (await change(ACCESS, { id: item.id, version: now.version, access: wanted, groups: known })).container;
    access.value = seen.access;
    for (const box of boxes) box.checked = seen.reserveGroups.includes(box.value);
    say(`The access is saved. ${whoMayUse(seen)}`);
  });
}

export function offerManaging(item, player, turner) {
  offerUpload(item.id);
  offerPageLabels(item, turner);
  offerTracks(player);
  offerAccess(item);
}
