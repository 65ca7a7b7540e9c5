import type { Quad } from "@rdfjs/types";
import type { ErrorObject } from "../jsonapi/document.ts";
import { fail } from "../jsonapi/error.ts";
import { addWarning, createReport, finish, type Report } from "../jsonapi/report.ts";
import { single } from "../metatype/context.ts";
import type { Description, PropertyDescription, TypeDescription } from "../metatype/description.ts";
import { escapeLocal, isBlank, isIri } from "../metatype/ids.ts";
import { RDF } from "../metatype/vocabulary.ts";
import { indexQuads } from "../rdf/graph.ts";
import { typingOf } from "../rdf/literals.ts";
import { STRING, TYPE } from "../rdf/terms.ts";
import { checkedBase, DEFAULT_BASE } from "./infer-documents.ts";
import type { InferFromRdfOptions } from "./infer-quads.ts";
import { claimName, localName, nameTerms, plural } from "./names.ts";
import { createPrefixer, type Prefixer } from "./prefixes.ts";
import { type Constraints, readShapes, type ShapedType } from "./read-shapes.ts";
import { SH } from "./schemas/shacl.ts";

interface Inference {
  readonly prefixer: Prefixer;
  readonly names: ReadonlyMap<string, string>;
  readonly report: Report;
}

/** Writes a description from SHACL shapes. `onWarning` hears of each kind of constraint that it leaves out. */
export function inferFromShapes(
  quads: Iterable<Quad>,
  options: InferFromRdfOptions & { onWarning?: (warning: ErrorObject) => void } = {},
): Description {
  const report = createReport();
  const shaped = [...readShapes(indexQuads(quads), report)];
  if (shaped.length === 0)
    fail("invalid-rdf", "No shape has a target class, so there is nothing to make a type of.", "");
  const prefixer = createPrefixer(options.prefixes);
  const taken = new Set(["operations"]);
  const names = nameTerms(
    shaped.flatMap(([, type]) => type.class ?? []),
    taken,
    prefixer,
    plural,
  );
  for (const [key, type] of shaped) {
    if (type.class === null)
      names.set(key, claimName(taken, (!isBlank(key) && plural(localName(key).replace(/Shape$/, ""))) || "nodes"));
  }
  const base = checkedBase(options.base) ?? DEFAULT_BASE;
  const types = shaped.map(([key, type]): [string, TypeDescription] => {
    const name = names.get(key) ?? "";
    const description = type.description !== undefined && { description: type.description };
    return [
      name,
      {
        class: type.class && prefixer.shorten(type.class),
        base: `${base}${escapeLocal(name)}/`,
        ...description,
        properties: propertiesOf({ prefixer, names, report }, type),
      },
    ];
  });
  finish(report, options.onWarning);
  return { prefixes: prefixer.used(), types: Object.fromEntries(types) };
}

function propertiesOf(inference: Inference, { paths }: ShapedType): TypeDescription["properties"] {
  const { prefixer } = inference;
  const usable = [...paths.values()].filter(({ maxCount, predicate }) => maxCount > 0 && isIri(predicate));
  const taken = new Set(["id", "type", "lid"]);
  const keys = nameTerms(
    usable.filter(({ inverse, predicate }) => !inverse && predicate !== TYPE).map(({ predicate }) => predicate),
    taken,
    prefixer,
  );
  return Object.fromEntries(
    usable.map((constraints): [string, PropertyDescription] => {
      const { predicate, inverse, minCount, description } = constraints;
      const property = propertyFor(inference, constraints);
      const target = typeof property.to === "string" && property.to !== "*" && property.many ? property.to : "";
      const key = inverse
        ? claimName(taken, target, `${localName(predicate) || "term"}Of`)
        : (keys.get(predicate) ?? claimName(taken, "classes"));
      // The class is written by the type itself, so a request need not give it.
      const required = minCount > 0 && predicate !== TYPE;
      return [
        key,
        {
          ...property,
          predicate: prefixer.shorten(predicate),
          ...(required && { required }),
          ...(description !== undefined && { description }),
        },
      ];
    }),
  );
}

function propertyFor({ names, prefixer, report }: Inference, constraints: Constraints): PropertyDescription {
  const { alternatives = [], inverse, ordered, maxCount, uniqueLang, nodeKind, predicate } = constraints;
  const count = ordered ? { many: true, ordered } : maxCount > 1 ? { many: true } : {};
  const targets = [...new Set(alternatives.map(({ target }) => names.get(target ?? "")))];
  if (targets.length > 0 && targets.every((target) => target !== undefined))
    return { to: single(targets) ?? targets, ...count, ...(inverse && { inverse }) };
  if (inverse) return { to: "*", ...count, inverse };

  const datatypes = new Set(alternatives.map(({ datatype }) => datatype));
  const tagged = datatypes.has(`${RDF}langString`) || (uniqueLang && datatypes.size === 0);
  if (tagged && !ordered && [...datatypes].every((each) => each === `${RDF}langString` || each === STRING))
    return { type: "langString", ...(!uniqueLang && count) };
  const only = single([...datatypes]);
  if (only !== undefined && !tagged && isIri(only)) {
    const { type, datatype } = typingOf(only);
    return { type, ...(datatype && { datatype: prefixer.shorten(datatype) }), ...count };
  }
  if (nodeKind === `${SH}IRI` || predicate === TYPE) return { type: "iri", ...count };
  if (datatypes.size === 0)
    addWarning(
      report,
      "not-carried",
      'Where a shape gives no class and no datatype, the property is a "term". Narrow it by hand.',
      undefined,
      { node: predicate },
    );
  return { type: "term", ...count };
}
