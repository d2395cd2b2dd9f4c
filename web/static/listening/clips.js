// The signed-in user's lists of clips on the server.

import { ask } from "../site.js";

const FIELDS = "id version kind title clips { label start end media { id label fileName file { kind duration } container { id title } } }";
const SAVE = `mutation ($id: ID, $version: Int, $kind: ClipListKind!, $title: String!, $clips: [ClipInput!]!) {
  saveClips(id: $id, version: $version, kind: $kind, title: $title, clips: $clips) { ${FIELDS} }
}`;
const REMOVE = "mutation ($id: ID!, $version: Int) { removeClips(id: $id, version: $version) }";
const NOUNS = { BOOKMARK: "bookmark", PLAYLIST: "playlist", DIAGRAM: "form diagram" };
const TRIES = 4;

let amending = Promise.resolve();

export async function listsOf(variables) {
  const query = `query ($kind: ClipListKind, $media: ID) { clipLists(kind: $kind, media: $media) { ${FIELDS} } }`;
  return (await ask(query, variables)).clipLists;
}

export async function save({ id, version, kind, title, clips }) {
  const plain = clips.map(({ media, label, start, end }) => ({ media: media.id, label, start, end }));
  return (await ask(SAVE, { id, version, kind, title, clips: plain })).saveClips;
}

/** `edit` changes the clips of the list as `read` finds it now, so that what another tab has saved is kept. */
export function amend(read, edit) {
  async function attempt(tries) {
    const list = await read();
    const clips = edit(list.clips);
    try {
      if (clips.length || list.kind === "PLAYLIST") return await save({ ...list, clips });
      if (list.id) await ask(REMOVE, { id: list.id, version: list.version });
      return { ...list, clips };
    } catch (error) {
      if (error.cause !== "CONFLICT" || tries === 1) throw error;
      return attempt(tries - 1);
    }
  }
  const done = amending.then(() => attempt(TRIES));
  amending = done.catch(() => {});
  return done;
}

/** Where a clip stands among `clips`, or -1. Of equal ones, the one that stood at `hint`. */
export function placeOf(clip, clips, hint = -1) {
  const same = (one) => one?.media.id === clip.media.id && ["label", "start", "end"].every((name) => one[name] === clip[name]);
  return same(clips[hint]) ? hint : clips.findIndex(same);
}

export function without(clip, clips, hint) {
  const place = placeOf(clip, clips, hint);
  return clips.filter((_, other) => other !== place);
}

export const mayRemove = (noun, title) => confirm(`Remove the ${noun} “${title}”? This cannot be undone.`);

/** It asks first, and says whether the list is gone. */
export const remove = async ({ id, kind, title }) => mayRemove(NOUNS[kind], title) && (await ask(REMOVE, { id })).removeClips;
