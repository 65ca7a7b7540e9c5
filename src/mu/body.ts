// The body of mu's requests, as the handler takes it.
import type { ResourceObject } from "../jsonapi/document.ts";
import { fail } from "../jsonapi/error.ts";
import { isObject, listOf, type Members, pointer, sameJson, show } from "../jsonapi/json.ts";
import type { TermValue } from "../metatype/values/codecs.ts";
import { attributeNamed, type Dialect, type DialectAttribute, type DialectType, relationshipNamed } from "./dialect.ts";
import { languageOf, shownTerm, termsOf } from "./document.ts";
import { showTerm } from "./value-types.ts";

/** A create or an update. */
export interface ResourceWrite {
  /** The type of the URL. */
  readonly type: DialectType;
  readonly isCreate: boolean;
  /** The resource as it is now, if the request has attributes to compare with it. */
  readonly current?: ResourceObject | undefined;
  /** Hears of an attribute that a create passes over. */
  readonly onSkipped?: (name: string) => void;
}

/** The resource object of a body. */
export function resourceIn({ data }: Members): Members {
  return isObject(data) ? data : fail("invalid-document", `Expected a resource object, not ${show(data)}.`, "/data");
}

function membersAt(resource: Members, name: string): [string, unknown][] {
  const members = resource[name];
  if (isObject(members)) return Object.entries(members);
  if (listOf(members).length === 0) return [];
  return fail("invalid-document", `Expected an object, not ${show(members)}.`, `/data/${name}`);
}

/** In linkage mu uses only the id, and front ends do name a subtype or a supertype there. */
export function translateLinkage(data: unknown): unknown {
  const identifier = (target: unknown): unknown => (isObject(target) ? { id: target.id } : target);
  return Array.isArray(data) ? data.map(identifier) : identifier(data);
}

/** Translates the resource object of a create or an update. */
export function translateResource(dialect: Dialect, resource: Members, write: ResourceWrite): Members {
  const { isCreate, current } = write;
  if (isCreate && (resource.id ?? null) !== null)
    fail("id-conflict", "The server gives a new resource its id.", "/data/id");
  const type = dialect.types.get(current?.type ?? String(resource.type)) ?? write.type;
  const refuse = (member: string, name: string): never =>
    fail("unknown-field", `The type ${show(type.path)} has no field ${show(name)}.`, pointer(["data", member, name]));

  const attributes = new Map<string, readonly TermValue[]>();
  for (const [name, value] of membersAt(resource, "attributes")) {
    const attribute = attributeNamed(type, name);
    const terms = attribute && termsToStore(dialect, attribute, value, current ? termsOf(current, attribute) : []);
    if (attribute && terms) attributes.set(attribute.key, terms);
    // A front end sends back the `uri` that it has read.
    if (attribute || name === "uri") continue;
    if (isCreate) write.onSkipped?.(name);
    else refuse("attributes", name);
  }
  for (const { name, key, required } of type.attributes.values()) {
    const isMissing = isCreate ? !attributes.get(key)?.length : attributes.get(key)?.length === 0;
    if (required && isMissing)
      fail("field-required", `The field ${show(name)} is required.`, pointer(["data", "attributes", name]));
  }
  const relationships = membersAt(resource, "relationships").flatMap(([name, value]) => {
    const { key } = relationshipNamed(type, name) ?? refuse("relationships", name);
    if (!isObject(value)) return [[key, value]];
    return value.data === undefined ? [] : [[key, { data: translateLinkage(value.data) }]];
  });
  return {
    type: resource.type,
    ...(!isCreate && { id: resource.id }),
    attributes: Object.fromEntries(attributes),
    relationships: Object.fromEntries(relationships),
  };
}

/**
 * The terms that an attribute should have, or nothing if the request only sends back what a read showed. A front end
 * sends every attribute, so a term that it has not changed keeps its language and its datatype.
 */
function termsToStore(
  { settings }: Dialect,
  { name, valueType }: DialectAttribute,
  sent: unknown,
  stored: readonly TermValue[],
): readonly TermValue[] | undefined {
  const { many } = valueType.described;
  const refuse = (expected: string, value: unknown): never =>
    fail("invalid-value", `Expected ${expected}, not ${show(value)}.`, pointer(["data", "attributes", name]));
  if (listOf(sent).length === 0) return stored.length === 0 ? undefined : [];
  if (Array.isArray(sent) !== Boolean(many)) refuse(many ? "an array" : valueType.expected, sent);
  const showsAs = (term: TermValue, value: unknown): boolean => {
    const shown = showTerm(valueType, term, settings);
    return sameJson(shown, value) || (valueType.comparison === "time" && isSameTime(shown, value));
  };
  const termFor = (value: unknown): TermValue => valueType.toTerm(value, settings) ?? refuse(valueType.expected, value);
  if (many)
    return listOf(sent).flatMap((value) => {
      const kept = stored.filter((term) => showsAs(term, value));
      return kept.length > 0 ? kept : termFor(value);
    });

  const shown = shownTerm(stored);
  if (shown && showsAs(shown, sent)) return undefined;
  const term = termFor(sent);
  // The front end has seen the text in one language, and changes only that.
  const language = shown ? languageOf(shown) : "";
  const tagged = language && valueType.comparison === "string" ? { ...term, "@language": language } : term;
  const others = stored.filter((each) => !["", language, languageOf(tagged)].includes(languageOf(each)));
  return [tagged, ...others];
}

/** Ember sends each time that it has read back in UTC, to the millisecond. */
function isSameTime(shown: unknown, sent: unknown): boolean {
  const hasZone = typeof shown === "string" && /^[-\d]+$|(?:Z|T.*[+-]\d\d:\d\d)$/.test(shown);
  return hasZone && typeof sent === "string" && sent.endsWith("Z") && Date.parse(shown) === Date.parse(sent);
}
