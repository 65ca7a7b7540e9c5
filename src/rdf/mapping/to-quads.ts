import type { NamedNode, Quad, Quad_Graph } from "@rdfjs/types";
import { type QuadSteps, quadsFastPath } from "#generate";
import { ensure } from "../../jsonapi/json.ts";
import { checkSpelling } from "../../jsonapi/typos.ts";
import { single } from "../../metatype/context.ts";
import { type Metatypes, modelOf } from "../../metatype/define.ts";
import { contextOf } from "../../metatype/route.ts";
import type { LooseShapes, Shapes, TypeContext } from "../../metatype/static/records.ts";
import { bindingOf, edgesOf } from "../binding/index.ts";
import { termWriterOf, toTerms } from "../literals.ts";
import {
  distinct,
  distinctValues,
  freshNodes,
  graphTerm,
  idOf,
  type Node,
  namedNode,
  quad,
  TYPE,
  tripleKey,
  type Value,
} from "../terms.ts";
import { asTargetOf } from "./node-type.ts";
import type { Slot } from "./read-property.ts";
import { classesWritten, type Schema, schemaOf } from "./schema.ts";
import { statementsOf, type WalkOptions } from "./statements.ts";

const RDF_TYPE = namedNode(TYPE);

/** The options of `toQuads`. */
export interface ToQuadsOptions<S extends Shapes = LooseShapes, Name extends keyof S = keyof S> extends WalkOptions {
  /** The type of records that state none. */
  type?: TypeContext<Name>;
  /** The graph of the quads: a term or an IRI. By default, the default graph. */
  graph?: Quad_Graph | string;
  /** @internal Gives the very terms that a field was read from, which have what a record drops, such as a text's tag. */
  storedTerms?: (slot: Slot, values: readonly Value[]) => readonly Value[];
}

/**
 * Gives the RDF/JS quads of some records, and of every record that they reach.
 *
 * @example
 * ```ts
 * const quads = toQuads(metatypes, { type: "people", id: "9", name: "Ada" });
 * console.log(quads.map(({ object }) => object.value)); // → [ 'https://schema.org/Person', 'Ada' ]
 * ```
 */
export function toQuads<S extends Shapes, Name extends keyof S = keyof S>(
  metatypes: Metatypes<S>,
  data: NoInfer<S[Name]["input"]> | readonly NoInfer<S[Name]["input"]>[] | null | undefined,
  options?: ToQuadsOptions<NoInfer<S>, Name>,
): Quad[];
export function toQuads(
  metatypes: Metatypes,
  data: unknown,
  options: Omit<ToQuadsOptions, "type"> & { type?: unknown } = {},
): Quad[] {
  checkSpelling(options, ["type", "graph", "context", "onWarning"]);
  const model = modelOf(metatypes);
  const graph = graphTerm(options.graph);
  const context = contextOf(model, options.type);
  const warns = options.onWarning !== undefined;
  const regular = options.storedTerms
    ? undefined
    : quadsFastPath(model, data, context, { steps: quadStepsOf(schemaOf(model)), graph, warns });
  if (regular) return regular.overlapping ? distinct(regular.quads, tripleKey) : regular.quads;

  const fresh = freshNodes();
  const quads: Quad[] = [];
  const add = (subject: Node, predicate: Quad["predicate"], object: Value): void => {
    quads.push(quad(subject, predicate, object, graph));
  };
  const sink = { add, fresh };
  const terms = new Map<string, NamedNode>();
  const termOf = (iri: string): NamedNode => ensure(terms, iri, () => namedNode(iri));
  const { overlapping } = statementsOf(model, data, context, options, {
    onClass: (node, iri) => add(node, RDF_TYPE, termOf(iri)),
    onField(node, type, property, given) {
      const values = options.storedTerms?.({ node: idOf(node), type, property }, given) ?? given;
      if (values.length > 0) bindingOf(property).write(node, values, sink);
    },
  });
  return overlapping ? distinct(quads, tripleKey) : quads;
}

/** What the generated fast path needs of this folder. */
function quadStepsOf(schema: Schema): QuadSteps<Quad> {
  return {
    namedNode,
    quad,
    termWriterOf,
    classesOf: classesWritten,
    soleEdgeOf(property) {
      const edge = single(edgesOf(property));
      return edge?.list ? undefined : edge;
    },
    distinctTermsOf(attribute, value) {
      const terms = toTerms(attribute, value);
      return terms && distinctValues(terms).length === terms.length ? terms : undefined;
    },
    overlaps: (property) => schema.overlapping.has(property),
    needsClass: (owner, via, type, id) => asTargetOf(schema, owner, via).typeWithoutClass(id) !== type,
  };
}
