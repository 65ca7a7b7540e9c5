// Quads as compacted JSON-LD. The expanded form is built here, since the `jsonld` package's own
// `fromRDF` rounds the numbers in a JSON literal and takes quadratic time; that package compacts it.
import type { Literal, Quad } from "@rdfjs/types";
import jsonld from "jsonld";
import { ensure, listOf, type Members, membersOf } from "../../../jsonapi/json.ts";
import { addWarning, type Report } from "../../../jsonapi/report.ts";
import { canonicalJson } from "../../../jsonapi/text/stringify.ts";
import { single } from "../../../metatype/context.ts";
import { RDF, XSD } from "../../../metatype/vocabulary.ts";
import { readList } from "../../binding/list.ts";
import { type IndexedGraph, indexQuads } from "../../graph.ts";
import { fromTerm, toTermValue } from "../../literals.ts";
import { FIRST, idOf, isNode, NIL, splitIri, TYPE, type Value } from "../../terms.ts";
import type { Prefixes } from "../syntax.ts";
import { createIriMask } from "./mask.ts";

/** For each predicate, the values that each node has for it. */
type Uses = Map<string, Members[][]>;

/** Writes quads with a context that names each predicate by its local name. No term may be one of the `schemes` in use. */
export async function writeJsonLd(
  quads: readonly Quad[],
  prefixes: Prefixes,
  schemes: ReadonlySet<string>,
  report: Report,
): Promise<string> {
  const graphs = new Map<string, Quad[]>();
  const mentions = new Map<string, number>();
  for (const item of quads) {
    if (item.subject.termType === "Quad" || item.object.termType === "Quad")
      addWarning(report, "not-carried", "JSON-LD has no triple terms. Their triples are skipped.");
    ensure(graphs, idOf(item.graph), () => []).push(item);
    for (const term of [item.object, item.graph])
      if (term.termType === "BlankNode") mentions.set(idOf(term), (mentions.get(idOf(term)) ?? 0) + 1);
  }
  // A list may be folded only where nothing else, in any graph, names its cells.
  const foldable = (cell: string): boolean => graphs.size === 1 && mentions.get(cell) === 1;
  const uses: Uses = new Map();
  const expanded = [...graphs].flatMap(([name, members]) => {
    const nodes = nodeObjects(indexQuads(members), foldable, uses);
    return name === "" ? nodes : [{ "@id": name, "@graph": nodes }];
  });
  const { "": _, ...named } = prefixes;
  const context = { ...named, ...termsFor(uses, new Set([...schemes, ...Object.keys(named)])) };
  const mask = createIriMask();
  const maskedContext = mask.hide(context);
  // The typings of jsonld describe an older version, with other options.
  const compacted = await jsonld.compact(
    (maskedContext === context ? expanded : mask.hide(expanded)) as never,
    maskedContext as never,
    { skipExpansion: true, compactToRelative: false } as never,
  );
  return `${JSON.stringify(mask.restore(compacted), null, 2)}\n`;
}

function nodeObjects(graph: IndexedGraph, foldable: (cell: string) => boolean, uses: Uses): Members[] {
  const folded = new Set<string>();
  const expand = (value: Value): Members => (isNode(value) ? { "@id": idOf(value) } : valueObject(value));
  const expandList = (value: Value): Members | undefined => {
    if (!isNode(value) || (idOf(value) !== NIL && !graph.about(idOf(value))?.has(FIRST))) return undefined;
    const { items, cells, wellFormed } = readList(graph, value);
    if (!wellFormed || !cells.every((cell) => foldable(cell) && graph.about(cell)?.size === 2)) return undefined;
    for (const cell of cells) folded.add(cell);
    return { "@list": items.map(expand) };
  };
  const nodes = new Map<string, Members>();
  // Cells come last, when it is known which have been folded into lists. Those that are left fold nothing themselves.
  for (const cellsNow of [false, true]) {
    for (const [id, statements] of graph.subjects) {
      if (statements.has(FIRST) !== cellsNow || folded.has(id)) continue;
      const node = ensure(nodes, id, (): Members => ({ "@id": id }));
      for (const [predicate, values] of statements) {
        if (predicate === TYPE && values.every(isNode)) {
          node["@type"] = values.map(idOf);
          continue;
        }
        const items = values.map((value) => (cellsNow ? undefined : expandList(value)) ?? expand(value));
        node[predicate] = items;
        ensure(uses, predicate, () => []).push(items);
      }
    }
  }
  return [...nodes.values()];
}

/** A literal as native JSON where that reads back as the same literal, and otherwise as a typed string. */
function valueObject(term: Literal): Members {
  const { value, datatype } = term;
  if (datatype.value === `${XSD}boolean` && (value === "true" || value === "false"))
    return { "@value": value === "true" };
  if (datatype.value === `${XSD}integer` && /^(?:0|-?[1-9]\d{0,14})$/.test(value)) return { "@value": Number(value) };
  const json = datatype.value === `${RDF}JSON` ? fromTerm({ type: "json", datatype: undefined }, term) : undefined;
  if (json !== undefined && canonicalJson(JSON.parse(JSON.stringify(json))) === value)
    return { "@value": json, "@type": "@json" };
  return toTermValue(term);
}

/** A term for each predicate whose local name is free. It states what all of the predicate's values have in common. */
function termsFor(uses: Uses, taken: Set<string>): Members {
  const terms: Members = {};
  for (const [predicate, valuesByNode] of uses) {
    const { local } = splitIri(predicate);
    if (!/^\p{L}[\p{L}\p{N}_-]*$/u.test(local) || taken.has(local) || local in Object.prototype) continue;
    taken.add(local);
    const values = valuesByNode.flat();
    // Under a list container a node has one list, so a second would replace the first.
    const lists = values.length === valuesByNode.length && values.every((value) => "@list" in value);
    const items = lists ? values.flatMap((value) => listOf(value["@list"]).map(membersOf)) : values;
    const kind = single([...new Set(items.map((item) => ("@id" in item ? "@id" : item["@type"])))]);
    const typed = typeof kind === "string" && kind !== "@json";
    terms[local] =
      typed || lists
        ? { "@id": predicate, ...(typed && { "@type": kind }), ...(lists && { "@container": "@list" }) }
        : predicate;
  }
  return terms;
}
