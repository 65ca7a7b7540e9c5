import type { Quad } from "@rdfjs/types";
import type { ErrorObject } from "../../jsonapi/document.ts";
import { fail } from "../../jsonapi/error.ts";
import { listOf } from "../../jsonapi/json.ts";
import { createReport, finish } from "../../jsonapi/report.ts";
import type { Description, TypeDescription } from "../../metatype/description.ts";
import { escapeLocal, isBlank } from "../../metatype/ids.ts";
import { indexQuads } from "../../rdf/graph.ts";
import { checkedBase, DEFAULT_BASE } from "../documents/infer-documents.ts";
import type { InferFromRdfOptions } from "../graphs/infer-quads.ts";
import { withInverses } from "../inverses.ts";
import { createTypeNamer, localName, type TypeNamer } from "../names.ts";
import { checkInferenceOptions } from "../options.ts";
import { createPrefixer } from "../prefixes.ts";
import type { ShapedType } from "./constraints.ts";
import { hierarchyOf } from "./hierarchy.ts";
import { declaredProperties, type FieldMaker } from "./properties.ts";
import { readShapes } from "./read-shapes.ts";

/**
 * Writes a description from SHACL shapes. `onWarning` hears of each kind of constraint that it leaves out, and of each guess.
 *
 * @example
 * ```ts
 * const { quads } = await parseRdf(`PREFIX sh: <http://www.w3.org/ns/shacl#>
 *   [] sh:targetClass <urn:v:Book>; sh:property [ sh:path <urn:v:cover>; sh:nodeKind sh:IRI; sh:maxCount 1 ].`);
 * console.log(inferFromShapes(quads).types.books.properties.cover.type); // → iri
 * ```
 */
export function inferFromShapes(
  quads: Iterable<Quad>,
  options: InferFromRdfOptions & { onWarning?: (warning: ErrorObject) => void } = {},
): Description {
  checkInferenceOptions(options, ["prefixes", "onWarning"]);
  const base = checkedBase(options.base) ?? DEFAULT_BASE;
  const report = createReport();
  const graph = indexQuads(quads);
  const shaped = readShapes(graph, report);
  const hierarchy = hierarchyOf(graph, shaped);
  if (hierarchy.types.size === 0)
    fail("invalid-rdf", "No shape has a target class, so there is nothing to make a type of.", "");

  const prefixer = createPrefixer(options.prefixes);
  const namer = createTypeNamer(prefixer, options.plurals);
  const subclasses = [...hierarchy.types].filter(([key]) => !shaped.has(key));
  const names = new Map([...nameTypes([...shaped], namer), ...nameTypes(subclasses, namer)]);
  let classless: string | undefined;
  const maker: FieldMaker = {
    graph,
    hierarchy,
    prefixer,
    report,
    names,
    heldAsIris: new Set(),
    classless() {
      classless ??= namer.ofNouns("resource", "node");
      return classless;
    },
  };
  const declared = declaredProperties(maker);
  const targets = new Set([...declared.values()].flat().flatMap(([, { to }]) => listOf(to)));
  const baseOf = (name: string): string => `${base}${escapeLocal(name)}/`;

  const types = new Map<string, TypeDescription>();
  for (const [key, type] of hierarchy.types) {
    const name = names.get(key) ?? "";
    if (maker.heldAsIris.has(key) && !targets.has(name)) continue;
    const parent = hierarchy.parents.get(key);
    types.set(name, {
      class: type.class && prefixer.shorten(type.class),
      ...(parent !== undefined && { extends: names.get(parent) }),
      base: baseOf(name),
      ...(type.description !== undefined && { description: type.description }),
      properties: Object.fromEntries(declared.get(key) ?? []),
    });
  }
  if (classless !== undefined) types.set(classless, { class: null, base: baseOf(classless), properties: {} });
  finish(report, options.onWarning);
  const description = { prefixes: prefixer.used(), types: Object.fromEntries(types) };
  return options.inverses ? withInverses(description, prefixer.shorten) : description;
}

/** A type is named after its class, or else after its shape. */
function nameTypes(types: readonly [string, ShapedType][], namer: TypeNamer): Map<string, string> {
  const names = namer.ofClasses(types.flatMap(([, type]) => type.class ?? []));
  for (const [key, type] of types) {
    if (type.class !== null) continue;
    const stem = isBlank(key) ? "" : localName(key).replace(/Shape$/, "");
    names.set(key, namer.ofNouns(stem || "node"));
  }
  return names;
}
