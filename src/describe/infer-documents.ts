import type { ErrorObject } from "../jsonapi/document.ts";
import { fail } from "../jsonapi/error.ts";
import { throwServerErrors } from "../jsonapi/error-document.ts";
import { show } from "../jsonapi/json.ts";
import { DEFAULT_LIMITS, type Limits, withDefaults } from "../jsonapi/limits.ts";
import { parseDocument } from "../jsonapi/parse.ts";
import { createReport, finish } from "../jsonapi/report.ts";
import { single } from "../metatype/context.ts";
import type { Description, PropertyDescription, TypeDescription } from "../metatype/description.ts";
import { escapeLocal, isIri, isWellFormed } from "../metatype/ids.ts";
import { capitalize } from "../metatype/naming.ts";
import { claimName, className, isFreeKey, isPlural, legalName } from "./names.ts";
import { type LinkSurvey, surveyDocuments, type TypeSurvey } from "./survey-documents.ts";
import { attributeFor } from "./value-kinds.ts";

/** The base of a description whose samples name no address. */
export const DEFAULT_BASE = "https://example.org/";

/** The options of `inferFromDocuments`. */
export interface InferFromDocumentsOptions {
  /** Where the IRIs live. By default the samples' `self` links tell, or else it is `https://example.org/`. */
  base?: string;
  /** The type of primary data that states none. */
  type?: string;
  limits?: Partial<Limits>;
  /** @internal The base where nothing else tells. */
  fallbackBase?: string;
  /** Hears of each name that had to be made up. */
  onWarning?: (warning: ErrorObject) => void;
}

/** Writes a description under which these sample documents go to RDF and back with nothing lost. */
export function inferFromDocuments(samples: Iterable<unknown>, options: InferFromDocumentsOptions = {}): Description {
  if (typeof samples === "string" || !(Symbol.iterator in Object(samples))) {
    fail("invalid-option", `Expected an array of documents, not ${show(samples)}.`, { parameter: "documents" });
  }
  const limits = withDefaults(DEFAULT_LIMITS, options.limits);
  const documents = Array.from(samples, (sample) => parseDocument(sample, limits));
  for (const document of documents) throwServerErrors(document);
  const report = createReport();
  const surveys = surveyDocuments(documents, options.type, report);
  finish(report, options.onWarning);
  const base = checkedBase(options.base) ?? commonBase(surveys) ?? options.fallbackBase ?? DEFAULT_BASE;
  const vocab = base.includes("#") ? `${base}vocab/` : `${base}vocab#`;
  const bases = new Set([...surveys.keys()].map((name) => `${base}${escapeLocal(name)}/`));
  const classes = new Set<string>();
  const types = [...surveys].map(([name, survey]): [string, TypeDescription] => {
    const own = options.base === undefined ? single([...survey.bases]) : undefined;
    const free = own && bases.size < bases.add(own).size;
    const properties = propertiesOf(name, survey);
    return [
      name,
      {
        class: `api:${escapeLocal(claimName(classes, className(name) || "Resource"))}`,
        ...(free && { base: own }),
        properties,
      },
    ];
  });
  return { prefixes: { api: vocab }, base, vocab, types: Object.fromEntries(types) };
}

/** A `base` option as a namespace that names can follow. */
export function checkedBase(base: string | undefined): string | undefined {
  if (base === undefined) return undefined;
  if (!isIri(base))
    fail("invalid-option", `A base is an absolute IRI such as ${DEFAULT_BASE}, not ${show(base)}.`, {
      parameter: "base",
    });
  return /[/#:]$/.test(base) ? base : `${base}/`;
}

/** What stands before the type's name in a `self` link, or failing that, its origin. */
function commonBase(surveys: ReadonlyMap<string, TypeSurvey>): string | undefined {
  const known = [...surveys].flatMap(([name, { bases }]) => [...bases].flatMap((base) => (base ? { name, base } : [])));
  const regular = known.find(({ name, base }) => base.endsWith(`/${name}/`));
  return regular?.base.slice(0, -regular.name.length - 1) ?? /^https?:\/\/[^/]+\//.exec(known[0]?.base ?? "")?.[0];
}

function propertiesOf(type: string, { attributes, relationships }: TypeSurvey): TypeDescription["properties"] {
  const fields: [string, PropertyDescription][] = [
    ...Array.from(attributes, ([name, kinds]): [string, PropertyDescription] => [name, attributeFor(kinds)]),
    ...Array.from(relationships, ([name, link]): [string, PropertyDescription] => [name, relationshipFor(name, link)]),
  ];
  // A field keeps its own name as its key wherever it can. The others then take what is left.
  const own = new Set(fields.map(([name]) => name).filter(isFreeKey));
  const taken = new Set(["id", "type", "lid", ...own]);
  const keyed = fields.map(([name, property]): [string, PropertyDescription] => {
    if (own.delete(name)) return [name, property];
    const stem = legalName(name) || "field";
    return [claimName(taken, stem, legalName(`${className(type)} ${capitalize(stem)}`)), { ...property, name }];
  });
  return Object.fromEntries(keyed);
}

function relationshipFor(name: string, { targets, many, repeats }: LinkSurvey): PropertyDescription {
  if (!isWellFormed(name)) fail("invalid-document", `The relationship ${show(name)} has half a surrogate pair.`, "");
  const to = targets.size === 0 ? "*" : (single([...targets]) ?? [...targets].sort());
  // RDF holds a triple once, so only a list can hold one target twice.
  return { to, ...((many ?? isPlural(name)) && { many: true }), ...(repeats && { ordered: true }) };
}
