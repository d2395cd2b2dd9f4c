// What a signed-in listener keeps of the file that is playing: bookmarks, a form diagram, clips in playlists.

import { element } from "../site.js";
import { amend, listsOf, mayRemove, remove, save, without } from "./clips.js";
import { Diagram, snapped } from "./diagram.js";
import { byId, clock, onSubmit, say, smallButton, telling, titleOf } from "./telling.js";

/** `track` gives the clip that is playing. `onCollect` gets a playlist that has been added to. */
export function offerKeeping(player, track, onCollect = () => {}) {
  if (!byId("own")) return;
  const diagram = new Diagram(player);

  const diagramOf = (file) => async () =>
    (await listsOf({ kind: "DIAGRAM", media: file.id }))[0] ?? { kind: "DIAGRAM", title: titleOf(file).slice(0, 300), clips: [] };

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
    const spans = own.find(({ kind }) => kind === "DIAGRAM")?.clips ?? [];
    const removeSpan = async (clip) => mayRemove("span", clip.label) && amend(diagramOf(file), (clips) => without(clip, clips));
    const bookmarks = own.filter(({ kind }) => kind === "BOOKMARK");
    diagram.draw(spans);
    byId("playlists").replaceChildren(...playlists.map(({ title }) => element("option", { value: title })));
    byId("kept").replaceChildren(
      ...bookmarks.map((bookmark) => row(bookmark.clips[0], "bookmark", () => remove(bookmark))),
      ...spans.map((clip) => row(clip, "span", () => removeSpan(clip))),
    );
  }

  async function addSpan(label) {
    const { selection } = player.timeline;
    if (!selection) throw new Error("Select a passage first: drag over the waveform, or press [ and ].");
    const media = player.file;
    await amend(diagramOf(media), (clips) => {
      const letter = String.fromCharCode(65 + (clips.length % 26));
      return [...clips, { ...snapped(selection, clips, media.file.duration), media, label: label || letter }];
    });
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
    const title = playlist.value.trim().replace(/\s+/g, " ");
    const read = async () => (await listsOf({ kind: "PLAYLIST" })).find((one) => one.title === title) ?? { kind: "PLAYLIST", title, clips: [] };
    const clip = { ...track(), ...player.timeline.selection };
    onCollect(await amend(read, (clips) => [...clips, { ...clip, label: clip.label.slice(0, 300) }]));
    say(`Added to “${title}”.`);
    await refresh();
  });
}
