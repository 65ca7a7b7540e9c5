// Edits lists on Virtuoso, which can name its blank nodes. The patterns that other engines need can crash it.
import type { Quad, Term } from "@rdfjs/types";
import { distinct, FIRST, tripleKey } from "../../../rdf/terms.ts";
import { isStoredBlank, virtuosoName } from "../protocol/results.ts";
import { iri, unaddressable } from "../syntax.ts";
import { type Chain, triplesOf } from "./chains.ts";
import type { ListEdit } from "./list-edit.ts";
import { slotsPattern, triplesPattern } from "./slots.ts";

/** How many of the links that go are checked first. Each is a join. */
const MAX_CHECKS = 6;

function nameOf(node: Term): string {
  return iri(node.termType === "NamedNode" ? node.value : (virtuosoName(node) ?? unaddressable()));
}

function linkOf({ subject, predicate, object }: Quad): string {
  return `${nameOf(subject)} ${iri(predicate.value)} ${nameOf(object)}`;
}

/** Plans the change to some chains as one edit. `add` are the added triples that are connected to their cells. */
export function planNamedEdit(
  chains: readonly Chain[],
  isRemoved: (triple: Quad) => boolean,
  add: readonly Quad[],
): ListEdit {
  const triples = chains.flatMap(({ entry, cells }) => [entry, ...triplesOf(cells)]);
  const removed = distinct(triples.filter(isRemoved), tripleKey);
  const isLink = ({ predicate, object }: Quad): boolean => predicate.value !== FIRST && object.termType !== "Literal";
  const links = removed.filter(isLink).map(linkOf);
  // An item goes without being named, so a cell cannot lose only one of two.
  const items = removed
    .filter((each) => !isLink(each))
    .map((each) => `${nameOf(each.subject)} ${iri(each.predicate.value)}`);
  const cells = chains.flatMap((chain) => chain.cells);
  if (cells.some(({ first }) => first.some(isRemoved) && !first.every(isRemoved))) unaddressable();

  // If the list has changed since it was read, these links are gone, and no part of the edit is made.
  const checked = links.length > MAX_CHECKS ? [...links.slice(0, MAX_CHECKS - 1), ...links.slice(-1)] : links;
  const where = checked.map((link) => `${link} .`).join(" ");
  const stretches = [
    ...(links.length > 0 ? [triplesPattern(links)] : []),
    ...(items.length > 0 ? [slotsPattern(items)] : []),
  ].map((pattern) => `${pattern} ${where}`);

  const own = new Set(
    triples
      .map(({ object }) => object)
      .filter(isStoredBlank)
      .map(({ value }) => value),
  );
  const mentioned = add
    .flatMap(({ subject, object }) => [subject, object])
    .filter((node) => isStoredBlank(node) && own.has(node.value));
  return {
    where,
    deletions: [],
    stretches,
    variables: new Map(mentioned.map((node) => [node.value, nameOf(node)])),
    add,
  };
}
