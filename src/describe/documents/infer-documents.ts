import type { ErrorObject } from "../../jsonapi/document.ts";
import { fail } from "../../jsonapi/error.ts";
import { throwServerErrors } from "../../jsonapi/error-document.ts";
import { hasMember, show } from "../../jsonapi/json.ts";
import { DEFAULT_LIMITS, type Limits, withDefaults } from "../../jsonapi/limits.ts";
import { createReport, finish } from "../../jsonapi/report.ts";
import { parseDocument } from "../../jsonapi/text/parse.ts";
import { checkChoice } from "../../jsonapi/typos.ts";
import { single } from "../../metatype/context.ts";
import type { Description, PropertyDescription, TypeDescription } from "../../metatype/description.ts";
import { escapeLocal, isIri, isWellFormed } from "../../metatype/ids.ts";
import { capitalize } from "../../metatype/naming.ts";
import { cardinalityOf } from "../cardinality.ts";
import { withInverses } from "../inverses.ts";
import { claimName, className, IDENTITY_KEYS, isFreeKey, isPlural, legalName } from "../names.ts";
import { checkInferenceOptions, type InferenceOptions } from "../options.ts";
import { findMirrors } from "./mirrors.ts";
import { type LinkSurvey, type Survey, surveyDocument, surveyOf, type TypeSurvey } from "./survey-documents.ts";
import { attributeFor, type Kinds } from "./value-kinds.ts";

/** The base of a description whose samples name no address. */
export const DEFAULT_BASE = "https://example.org/";

/** The options of `inferFromDocuments`. */
export interface InferFromDocumentsOptions extends InferenceOptions {
  /** Where the IRIs live. By default the samples' `self` links tell, or else it is `https://example.org/`. */
  base?: string;
  /** The type of primary data that states none. */
  type?: string;
  /** Makes each to-many `ordered`, so that RDF keeps the order of its linkage. */
  keepOrder?: boolean;
  limits?: Partial<Limits>;
  /** @internal The base where nothing else tells. */
  fallbackBase?: string;
  /** Hears of each name that had to be made up. */
  onWarning?: (warning: ErrorObject) => void;
}

interface DocumentInference {
  readonly keys: ReadonlyMap<Kinds | LinkSurvey, string>;
  /** For each relationship that is the inverse of another, that other. */
  readonly mirrors: ReadonlyMap<LinkSurvey, LinkSurvey>;
  readonly keepOrder: boolean;
}

/**
 * Writes a description under which these sample documents go to RDF and back with nothing lost.
 *
 * @example
 * ```ts
 * const { types } = inferFromDocuments([{ data: { type: "people", id: "9", attributes: { born: "1815-12-10" } } }]);
 * console.log(types.people.properties); // → { born: { type: 'date' } }
 * ```
 */
export function inferFromDocuments(samples: Iterable<unknown>, options: InferFromDocumentsOptions = {}): Description {
  const inference = startInference(options);
  if (!hasMember(samples, Symbol.iterator)) {
    fail("invalid-option", `Expected an array of documents, not ${show(samples)}.`, { parameter: "documents" });
  }
  for (const sample of samples) inference.add(sample);
  return inference.describe();
}

/** `inferFromDocuments` for samples that come one by one. None of them is kept. */
export function startInference(options: InferFromDocumentsOptions): {
  add(sample: unknown): void;
  describe(): Description;
} {
  checkInferenceOptions(options, ["type", "keepOrder", "limits", "fallbackBase", "onWarning"]);
  checkChoice("keepOrder", options.keepOrder, [true, false]);
  const limits = withDefaults(DEFAULT_LIMITS, options.limits);
  const report = createReport();
  const survey: Survey = { types: new Map(), primaryType: options.type, keepsLinkage: !!options.inverses, report };
  if (options.type !== undefined) surveyOf(survey.types, options.type);
  return {
    add(sample) {
      const document = parseDocument(sample, limits);
      throwServerErrors(document);
      surveyDocument(survey, document);
    },
    describe() {
      finish(report, options.onWarning);
      return describeSurveys(survey.types, options);
    },
  };
}

function describeSurveys(surveys: ReadonlyMap<string, TypeSurvey>, options: InferFromDocumentsOptions): Description {
  const { inverses = false, keepOrder = false, plurals = true } = options;
  const base = checkedBase(options.base) ?? commonBase(surveys) ?? options.fallbackBase ?? DEFAULT_BASE;
  const vocab = base.includes("#") ? `${base}vocab/` : `${base}vocab#`;
  const bases = new Set([...surveys.keys()].map((name) => `${base}${escapeLocal(name)}/`));
  const classes = new Set<string>();
  const classOf = (type: string): string => (plurals ? className(type) : capitalize(legalName(type)));
  const inference: DocumentInference = {
    keys: new Map([...surveys].flatMap(([name, survey]) => keysOf(survey, classOf(name)))),
    mirrors: inverses
      ? findMirrors(surveys, ({ many, repeats }) => repeats || (keepOrder && many === true))
      : new Map(),
    keepOrder,
  };
  const types = [...surveys].map(([name, survey]): [string, TypeDescription] => {
    const own = options.base === undefined ? single([...survey.bases]) : undefined;
    const free = own && !bases.has(own);
    if (own) bases.add(own);
    const properties = propertiesOf(inference, survey);
    return [
      name,
      {
        class: `api:${escapeLocal(claimName(classes, classOf(name) || "Resource"))}`,
        ...(free && { base: own }),
        properties,
      },
    ];
  });
  const description = { prefixes: { api: vocab }, base, vocab, types: Object.fromEntries(types) };
  return inverses ? withInverses(description, (predicate) => `api:${predicate.slice(vocab.length)}`) : description;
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

/** The key of each field of a type. A field keeps its own name wherever it can. The others then take what is left. */
function keysOf({ attributes, relationships }: TypeSurvey, owner: string): [Kinds | LinkSurvey, string][] {
  const fields = [...attributes, ...relationships];
  const own = new Set(fields.map(([name]) => name).filter(isFreeKey));
  const taken = new Set([...IDENTITY_KEYS, ...own]);
  return fields.map(([name, field]) => {
    // An attribute and a relationship may share a name. The first keeps it.
    if (own.delete(name)) return [field, name];
    const stem = legalName(name) || "field";
    return [field, claimName(taken, stem, legalName(`${owner} ${capitalize(stem)}`))];
  });
}

function propertiesOf(
  inference: DocumentInference,
  { attributes, relationships }: TypeSurvey,
): TypeDescription["properties"] {
  const fields = [
    ...Array.from(attributes, ([name, field]) => ({ name, field, property: attributeFor(field) })),
    ...Array.from(relationships, ([name, field]) => ({
      name,
      field,
      property: relationshipFor(inference, name, field),
    })),
  ];
  return Object.fromEntries(
    fields.map(({ name, field, property }) => {
      const key = inference.keys.get(field) ?? name;
      return [key, key === name ? property : { ...property, name }];
    }),
  );
}

function relationshipFor(
  { keys, mirrors, keepOrder }: DocumentInference,
  name: string,
  link: LinkSurvey,
): PropertyDescription {
  if (!isWellFormed(name)) fail("invalid-document", `The relationship ${show(name)} has half a surrogate pair.`, "");
  const { targets, repeats } = link;
  const to = targets.size === 0 ? "*" : (single([...targets]) ?? [...targets].sort());
  const many = link.many ?? isPlural(name);
  const forward = mirrors.get(link);
  return {
    to,
    // RDF holds a triple once, so only a list can hold one target twice.
    ...cardinalityOf(many, repeats || (many && keepOrder)),
    ...(forward && { inverse: true, predicate: `api:${escapeLocal(keys.get(forward) ?? "")}` }),
  };
}
