import type { Quad } from "@rdfjs/types";
import type { Property } from "../metatype/model.ts";
import type { Schema } from "../rdf/classes.ts";
import { type Node, nodeOf } from "../rdf/terms.ts";
import type { GraphLink } from "./contract.ts";
import { counterpartsOf } from "./edit.ts";
import { distinctLinks, edgeOf } from "./plan.ts";

/** What an edit will touch. */
export interface Touched {
  /** The nodes whose fields are written, and the links that those fields read. */
  readonly subjects: readonly string[];
  readonly links: readonly GraphLink[];
  /** The nodes that are linked to, by relationship. */
  readonly targets: readonly { readonly property: Property; readonly nodes: readonly string[] }[];
}

/** Reads what an edit needs. The subjects come in one read, since a blank node's label may hold only within a result. */
export async function loadForEdit(
  schema: Schema,
  { subjects, links, targets }: Touched,
  read: (nodes: Node[], links: GraphLink[]) => Promise<Quad[]>,
): Promise<Quad[]> {
  const backLinks = distinctLinks(
    [...new Set(targets.map(({ property }) => property))].flatMap((property) =>
      counterpartsOf(schema, property).map(edgeOf),
    ),
  );
  const own = new Set(subjects);
  const others = new Set(targets.flatMap(({ nodes }) => nodes.filter((node) => !own.has(node))));
  const main = own.size > 0 ? await read([...own].map(nodeOf), distinctLinks([...links, ...backLinks])) : [];
  const around = others.size > 0 ? await read([...others].map(nodeOf), backLinks) : [];
  // A blank value that the first read has seen would come twice, perhaps under another label.
  const seen = new Set(main.filter(({ object }) => object.termType === "BlankNode").map(slotKey));
  return [...main, ...around.filter((item) => item.object.termType !== "BlankNode" || !seen.has(slotKey(item)))];
}

function slotKey({ subject, predicate }: Quad): string {
  return `${subject.value} ${predicate.value}`;
}
