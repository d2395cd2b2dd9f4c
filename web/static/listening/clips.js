// The signed-in user's lists of clips on the server.

import { ask } from "../site.js";

const FIELDS = "id kind title clips { label start end media { id } }";
const SAVE = `mutation ($id: ID, $kind: ClipListKind!, $title: String!, $clips: [ClipInput!]!) {
  saveClips(id: $id, kind: $kind, title: $title, clips: $clips) { ${FIELDS} }
}`;

export async function listsOf(variables) {
  const query = `query ($kind: ClipListKind, $media: ID) { clipLists(kind: $kind, media: $media) { ${FIELDS} } }`;
  return (await ask(query, variables)).clipLists;
}

export async function save({ id, kind, title, clips }) {
  const plain = clips.map(({ media, label, start, end }) => ({ media: media.id, label, start, end }));
  return (await ask(SAVE, { id, kind, title, clips: plain })).saveClips;
}

export const remove = (id) => ask("mutation ($id: ID!) { removeClips(id: $id) }", { id });
