// What a signed-in listener keeps of the file that is playing: bookmarks, a form diagram, clips in playlists.

import { element } from "../site.js";
import { listsOf, remove, save } from "./clips.js";
import { Diagram, snapped } from "./diagram.js";
import { byId, clock, onSubmit, say, smallButton, telling, titleOf } from "./telling.js";

/** `track` gives the clip that is playing. */
export function offerKeeping(player, track) {
  if (!byId("own")) return;
  const diagram = new Diagram(player);
  let form;

  function row(clip, kind, discard) {
    const times = clock(clip.start ?? 0) + (clip.end ? `–${clock(clip.end)}` : "");
    const play = smallButton(clip.label, null, () => player.play([clip], { stops: Boolean(clip.end) }));
    const removal = smallButton("Remove", `Remove ${clip.label}`, () => discard().then(refresh));
    return element("li", {}, play, element("span", { class: "small soft" }, `${kind}, ${times}`), removal);
  }

  async function refresh() {
    const { file } = player;
    const [own, playlists] = await Promise.all([listsOf({ media: file.id }), listsOf({ kind: "PLAYLIST" })]);
    if (file !== player.file) return;
    form = own.find(({ kind }) => kind === "DIAGRAM") ?? { kind: "DIAGRAM", title: titleOf(file).slice(0, 300), clips: [] };
    const without = (clip) =>
      form.clips.length > 1 ? save({ ...form, clips: form.clips.filter((other) => other !== clip) }) : remove(form.id);
    const bookmarks = own.filter(({ kind }) => kind === "BOOKMARK");
    diagram.draw(form.clips);
    byId("playlists").replaceChildren(...playlists.map(({ title }) => element("option", { value: title })));
    byId("kept").replaceChildren(
      ...bookmarks.map(({ id, clips }) => row(clips[0], "bookmark", () => remove(id))),
      ...form.clips.map((clip) => row(clip, "span", () => without(clip))),
    );
  }

  async function addSpan(label) {
    const { selection } = player.timeline;
    if (!selection) throw new Error("Select a passage first: drag over the waveform, or press [ and ].");
    const span = snapped(selection, form.clips, player.file.file.duration);
    const letter = String.fromCharCode(65 + (form.clips.length % 26));
    await save({ ...form, clips: [...form.clips, { ...span, media: player.file, label: label || letter }] });
    player.timeline.select();
  }

  player.addEventListener("open", () => {
    diagram.draw([]);
    telling(refresh)();
  });

  onSubmit(byId("keep"), async ({ label }, button) => {
    const title = label.value.trim() || `${track().label} at ${clock(player.time)}`.slice(-300);
    const clips = [{ media: player.file, label: title, start: player.time }];
    await (button === "span" ? addSpan(label.value.trim()) : save({ kind: "BOOKMARK", title, clips }));
    label.value = "";
    await refresh();
  });

  onSubmit(byId("collect"), async ({ playlist }) => {
    const title = playlist.value.trim();
    const known = (await listsOf({ kind: "PLAYLIST" })).find((one) => one.title === title);
    const clip = { ...track(), ...player.timeline.selection };
    await save({ kind: "PLAYLIST", title, ...known, clips: [...(known?.clips ?? []), { ...clip, label: clip.label.slice(0, 300) }] });
    say(`Added to “${title}”.`);
    await refresh();
  });
}
