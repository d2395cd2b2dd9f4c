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

/**
 * A title and a caption, less what the neighbours on show already say. `shown` gives those, by kind of link,
 * and `kinds` says in what ways a work derives from them.
 */
export function labelOf(node, shown, kinds) {
  const [title, ...caption] = LABELS[node.__typename](node, shown);
  const untold = [...new Set(kinds)].filter((kind) => !(kind === "arrangement" && title.endsWith("arr.")));
  return { title, caption: joined(node.status === "DRAFT" && "Draft", untold, ...caption) };
}

const LABELS = {
  Work(work, shown) {
    const [whole] = shown("PART_OF");
    const above = [...shown("PART_OF"), ...shown("DERIVED_FROM")];
    const named = [...shown("CREATED_BY"), ...above.flatMap(({ creators }) => creators.map((one) => one.contributor))];
    const scoring = work.instrumentation.join(", ");
    const title = above.length ? work.title : work.uniformTitle;
    const told = scoring === whole?.instrumentation.join(", ") || title.includes(scoring);
    return [title, byline(work.creators, named, whole), !told && scoring];
  },
  Instantiation(one, shown) {
    const format = FORMATS[one.format] + (one.partial ? ", excerpts" : "");
    const details = [one.container.year, one.performers.slice(0, 2).map(surname).join(", ") || one.container.publisher];
    if (!shown("INSTANTIATES").length) return [one.work.uniformTitle, format, ...details];
    return shown("HELD_IN").length ? [format, ...details] : [one.container.title, format, ...details];
  },
  Container: (item) => [item.title, FORMATS[item.format], item.year, item.publisher],
  Contributor: (person) => [person.name, person.dates],
  Media: (file) => [nameOf(file), file.mediaType],
};

/** The composers who are not `named` nearby, and the arranger, who is what tells one arrangement from the next. */
function byline(creators, named, whole) {
  const among = (people) => (one) => people.some(({ name }) => name === one.contributor.name);
  const adapters = creators.filter(({ role }) => Object.hasOwn(ADAPTERS, role));
  const composers = creators.filter(({ role }) => role === "composer");
  const makers = (composers.length ? composers : creators).filter(
    (one) => !adapters.includes(one) && !among(named)(one),
  );
  const adapter = adapters.find((one) => !(whole && among(named)(one)));
  const names = new Set(makers.slice(0, 2).map(surname));
  return [...names, ...(adapter ? [`${ADAPTERS[adapter.role]} ${surname(adapter)}`] : [])].join(", ");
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
