// What an editor does to a container's files: upload them, set their access, label pages and mark tracks.

import { ask, element, url } from "../site.js";
import { byId, change, onSubmit, placeUrl, say } from "./telling.js";

const ACCESS = `mutation ($id: ID!, $access: Access!, $groups: [String!]) {
  setAccess(container: $id, access: $access, groups: $groups) { problem { message } }
}`;
const DESCRIBE = `mutation ($id: ID!, $pages: [PageInput!], $cues: [CueInput!], $version: Int) {
  describeFile(media: $id, pages: $pages, cues: $cues, version: $version) { problem { message } }
}`;
const CUES = "query ($id: ID!) { node(id: $id) { version ... on Media { cues { title start end performer } } } }";
const STRUCTURE = /\.(cue|csv|tsv|txt|xlsx)$|mets.*\.xml$/i;

/** What became of the file, and whether that is all that it should be. */
async function upload(container, file) {
  const headers = { "X-CSRF-Token": document.querySelector('meta[name="csrf-token"]').content };
  const address = url(`uploads/${container}/${encodeURIComponent(file.name)}`);
  const response = await fetch(address, { method: "POST", headers, body: file });
  if (![200, 422].includes(response.status)) return [`${file.name}: ${await response.text()}`, false];
  const { refused, warnings } = await response.json();
  const notes = [...refused, ...warnings];
  return notes.length ? [notes.join(" "), false] : [`${file.name} is in.`, true];
}

function offerUpload(container) {
  // A file that gives structure goes last, so that it finds the files that it describes.
  const order = (a, b) => STRUCTURE.test(a.name) - STRUCTURE.test(b.name) || a.name.localeCompare(b.name, "en", { numeric: true });
  onSubmit(byId("upload"), async ({ files }) => {
    let allWell = true;
    for (const file of [...files.files].sort(order)) {
      const line = byId("uploaded").appendChild(element("li", { class: "small" }, `Sending ${file.name}…`));
      const [message, well] = await upload(container, file);
      line.textContent = message;
      allWell &&= well;
    }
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

export function offerManaging(item, player, turner) {
  offerUpload(item.id);
  offerPageLabels(item, turner);
  offerTracks(player);
  onSubmit(byId("access"), async ({ access }) => {
    await change(ACCESS, { id: item.id, access: access.value, groups: new FormData(byId("access")).getAll("groups") });
    say("The access is saved.");
  });
}
