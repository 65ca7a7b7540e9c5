// Asks which of some exact triples the store holds.
import type { Quad, Term } from "@rdfjs/types";
import { distinct, isIri, isWellFormed, STRING, tripleKey, XSD } from "../../../rdf/terms.ts";
import type { Bounds } from "../../contract.ts";
import { type Endpoint, identifyEngine } from "../protocol/endpoint.ts";
import { readTriples } from "../protocol/rows.ts";
import { batches } from "../syntax.ts";
import { spellingsOf } from "../update/literals.ts";
import { bySlot, slotOf, slotsPattern, triplesPattern } from "../update/slots.ts";
import { finder } from "./same-value.ts";

/** What SPARQL cannot write, a store cannot be asked for. */
function canBeNamed(term: Term): boolean {
  if (term.termType !== "Literal") return term.termType === "NamedNode" && isIri(term.value);
  return !term.direction && isWellFormed(term.value) && !term.value.includes("\0");
}

/** Virtuoso refuses a long text in `VALUES`, and refuses or misses most typed values that it keeps in a binary form. */
function troublesVirtuoso({ object }: Quad): boolean {
  if (object.termType !== "Literal") return false;
  const datatype = object.datatype.value;
  if (object.value.length > 1000) return true;
  if (datatype === `${XSD}integer`) return !/^-?\d{1,18}$/.test(object.value);
  return datatype !== STRING && (datatype.startsWith(XSD) || /(?:wktLiteral|#Geometry|XMLLiteral)$/.test(datatype));
}

/** The pattern that binds `?s ?p ?o` to those of some triples that are there, each by a look-up in an index. */
function exactPattern(triples: readonly Quad[]): string {
  const rows = triples.flatMap((each) => spellingsOf(each.object).map((object) => `${slotOf(each)} ${object}`));
  return triplesPattern(rows);
}

/** Gives those of the triples that the store holds, as it spells them. Any with a blank node are left out. */
export async function lookUp(endpoint: Endpoint, triples: readonly Quad[], bounds: Bounds): Promise<Quad[]> {
  const wanted = distinct(
    triples.filter(({ subject, object }) => canBeNamed(subject) && canBeNamed(object)),
    tripleKey,
  );
  if (wanted.some(troublesVirtuoso)) await identifyEngine(endpoint, bounds);
  const needsScan = (each: Quad): boolean => endpoint.isVirtuoso === true && troublesVirtuoso(each);
  const exact = wanted.filter((each) => !needsScan(each));
  const links = exact.filter(({ object }) => object.termType !== "Literal");
  const literals = exact.filter(({ object }) => object.termType === "Literal");
  const patterns = [
    ...batches(links, 1000).map(exactPattern),
    ...batches(literals, 250).map(exactPattern),
    ...batches([...bySlot(wanted.filter(needsScan)).keys()], 1000).map(
      (slots) => `${slotsPattern(slots)} FILTER(isLiteral(?o))`,
    ),
  ];
  const found: Quad[][] = [];
  for (const pattern of patterns) found.push(await readTriples(endpoint, () => pattern, bounds));
  // A scan gives more than was asked for, and an engine that resolves an IRI gives another node's triple.
  return distinct(found.flat(), tripleKey).filter(finder(wanted, () => true));
}
