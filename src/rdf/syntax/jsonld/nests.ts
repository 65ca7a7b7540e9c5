// The `jsonld` package ignores a context that is scoped on an alias of `@nest`, and so gives wrong predicates.
// It does obey one on a property. So such an alias passes through expansion as a property with a marked IRI,
// and the members of its values are then moved to the node that holds it.
import { fail } from "../../../jsonapi/error.ts";
import { isObject, listOf, type Members } from "../../../jsonapi/json.ts";
import { addWarning, type Report } from "../../../jsonapi/report.ts";
import { freshNodes } from "../../terms.ts";
import { mapStrings } from "./mask.ts";

/** What the contexts of one document have said so far. */
export interface Nests {
  /** The start of each marked IRI. What the term stood for follows it. */
  readonly mark: string;
  /** `@nest`, and the terms that stand for it. */
  readonly aliases: Set<string>;
  /** The other terms that have a scoped context. */
  readonly scopedTerms: Set<string>;
  hasMarks: boolean;
  /** Some context has `"@propagate": false`. */
  stopsPropagation: boolean;
}

/** Starts the state for one document. */
export function createNests(): Nests {
  const mark = `urn:${freshNodes()().value}:`;
  return { mark, aliases: new Set(["@nest"]), scopedTerms: new Set(), hasMarks: false, stopsPropagation: false };
}

/** Copies a context, with each alias of `@nest` that has a scoped context turned into a marked property. */
export function markNests(nests: Nests, context: unknown): unknown {
  if (Array.isArray(context)) return context.map((item) => markNests(nests, item));
  if (!isObject(context)) return context;
  if (context["@propagate"] === false) nests.stopsPropagation = true;
  const definitions = Object.entries(context);
  for (const [term, definition] of definitions)
    if ((isObject(definition) ? definition["@id"] : definition) === "@nest") nests.aliases.add(term);
  return Object.fromEntries(definitions.map(([term, definition]) => [term, markDefinition(nests, term, definition)]));
}

function markDefinition(nests: Nests, term: string, definition: unknown): unknown {
  if (!isObject(definition) || definition["@context"] === undefined) return definition;
  const copy = { ...definition, "@context": markNests(nests, definition["@context"]) };
  const id = definition["@id"];
  if (typeof id !== "string" || !nests.aliases.has(id)) {
    nests.scopedTerms.add(term);
    return copy;
  }
  nests.hasMarks = true;
  return { ...copy, "@id": nests.mark + id };
}

/** The expanded form of a document, with each marked property replaced by the members of its values. */
export function foldNests(nests: Nests, expanded: Members[], document: unknown, report: Report): Members[] {
  if (!nests.hasMarks) return expanded;
  // A context that does not propagate reaches into a nest, but not into the value of a property.
  if (nests.stopsPropagation || hasValueIn(document, nests.scopedTerms)) {
    const detail =
      "JSON-LD: inside a @nest that has a context of its own, a context that is scoped on the node's type or does not propagate is not applied. Check the predicates there.";
    addWarning(report, "not-carried", detail);
  }
  const nodes = expanded.map((node) => foldObject(nests, node));
  // An outermost object with nothing but `@graph` holds the default graph.
  const isWrapper = isObject(document) && nodes.length === 1 && Object.keys(nodes[0] ?? {}).join() === "@graph";
  return isWrapper ? listOf(nodes[0]?.["@graph"]).filter(isObject) : nodes;
}

function hasValueIn(value: unknown, terms: ReadonlySet<string>): boolean {
  if (typeof value === "string") return terms.has(value);
  if (Array.isArray(value)) return value.some((item) => hasValueIn(item, terms));
  return isObject(value) && Object.keys(value).some((key) => key !== "@context" && hasValueIn(value[key], terms));
}

function fold(nests: Nests, value: unknown): unknown {
  if (Array.isArray(value)) return value.map((item) => fold(nests, item));
  return isObject(value) ? foldObject(nests, value) : value;
}

function foldObject(nests: Nests, object: Members): Members {
  // A JSON literal may hold what looks like a context, and must come out as it went in.
  if ("@value" in object)
    return { ...object, "@value": mapStrings(object["@value"], (text) => text.replace(nests.mark, "")) };
  const node: Members = {};
  for (const [key, value] of Object.entries(object)) {
    if (!key.startsWith(nests.mark)) addMembers(node, { [key]: fold(nests, value) });
    else
      for (const nested of listOf(value).filter(isObject)) {
        if ("@value" in nested || "@list" in nested) refuse("a nested value must be a node object.");
        addMembers(node, foldObject(nests, nested));
      }
  }
  return node;
}

function addMembers(node: Members, members: Members): void {
  for (const [key, value] of Object.entries(members)) {
    const known = node[key];
    if (known === undefined) node[key] = value;
    else if (Array.isArray(known)) for (const item of listOf(value)) known.push(item);
    else if (isObject(known) && isObject(value)) addMembers(known, value);
    else refuse(`a node and its nest both have ${key}.`);
  }
}

function refuse(reason: string): never {
  return fail("invalid-rdf", `The text is not valid JSON-LD: ${reason}`, "");
}
