// What a record is called in the drawing, the outline and the saved files.

import { TYPE_NAMES } from "./vocabulary.js";

const FORMATS = { SCORE: "Score", RECORDING: "Recording", VIDEO: "Video", OTHER: "Other format" };
const ADAPTERS = { arranger: "arr.", transcriber: "transcr.", adapter: "adapt." };

export const number = (value) => value.toLocaleString("en");
export const counted = (value, noun) => `${number(value)} ${noun}${value === 1 ? "" : "s"}`;
const joined = (...pieces) => pieces.flat().filter(Boolean).join(" · ");
const surname = ({ contributor }) => contributor.name.split(",")[0];
const credit = ({ contributor, role }) => `${contributor.name} (${role})`;

export const typeName = (node) => TYPE_NAMES[node.__typename];

/** The name that stands by itself. */
export function nameOf(node) {
  if (node.__typename === "Instantiation") return `${FORMATS[node.format]} of ${node.work.uniformTitle}`;
  return node.uniformTitle ?? node.title ?? node.name ?? node.label ?? node.fileName ?? "File";
}

/** A title and a caption. Each leaves out what a neighbour on show already says. */
export function labelOf(node, shown, whole) {
  const draft = node.status === "DRAFT" && "Draft";
  const [title, ...caption] = (LABELS[node.__typename] ?? LABELS.Media)(node, shown, whole);
  return { title, caption: joined(draft, ...caption) };
}

const LABELS = {
  Work(work, shown, whole) {
    const caption = whole ? byline(work).filter((piece) => !byline(whole).includes(piece)) : byline(work);
    return [whole || shown("DERIVED_FROM") ? work.title : work.uniformTitle, caption];
  },
  Instantiation(one, shown) {
    const format = FORMATS[one.format] + (one.partial ? ", excerpts" : "");
    const details = [one.container.year, one.performers.slice(0, 2).map(surname).join(", ") || one.container.publisher];
    if (shown("INSTANTIATES") && shown("HELD_IN")) return [format, ...details];
    return [shown("INSTANTIATES") ? one.container.title : one.work.uniformTitle, format, ...details];
  },
  Container: (item) => [item.title, FORMATS[item.format], item.year, item.publisher],
  Contributor: (person) => [person.name, person.dates],
  Media: (file) => [nameOf(file), file.mediaType],
};

function byline({ creators, instrumentation }) {
  const adapters = creators.filter(({ role }) => Object.hasOwn(ADAPTERS, role));
  const composers = creators.filter(({ role }) => role === "composer");
  const makers = (composers.length ? composers : creators).filter((one) => !adapters.includes(one));
  const names = [...makers.slice(0, 2).map(surname), ...adapters.slice(0, 1).map((one) => `${ADAPTERS[one.role]} ${surname(one)}`)];
  return [[...new Set(names)].join(", "), instrumentation.join(", ")];
}

/** Pairs of a heading and a value. */
export function factsOf(node) {
  const item = node.container ?? node;
  const facts = {
    By: node.creators?.map(credit).join("; "),
    With: node.performers?.map(credit).join("; "),
    For: node.instrumentation?.join(", "),
    Key: node.key,
    Number: node.numbers?.map(({ scheme, value }) => `${scheme} ${value}`).join("; "),
    Dates: node.dates,
    In: node.container?.title,
    Format: node.mediaType ?? FORMATS[node.format],
    Published: [item.publisher, item.year].filter(Boolean).join(", "),
  };
  return Object.entries(facts).filter(([, value]) => value);
}
