// What a resource is called on a page, and the link to it.

import type { ResourceIdentifier, ResourceObject } from "../../jsonapi/document.ts";
import { isObject, listOf, own } from "../../jsonapi/json.ts";
import { isBlank, isIri, percentDecode } from "../../metatype/ids.ts";
import type { Attribute, Type } from "../../metatype/model.ts";
import { resourceUrl } from "../../metatype/route.ts";
import { predicatesOf } from "../../rdf/binding/index.ts";
import { inBestLanguage } from "../../rdf/languages.ts";
import { splitIri } from "../../rdf/terms.ts";
import type { Exchange } from "../service.ts";
import { type Content, html, shortened } from "./markup.ts";

/** The names of fields and predicates that hold a label, best first. */
const LABEL_NAMES = [/^pref\W?label$/i, /^(?:title|name|headline|label|fn)$/i, /(?:title|name|label)$/i];

/** A resource may lack its type's best label, so the next ones are read too. */
const MOST_LABEL_FIELDS = 3;

const LONGEST_LABEL = 120;

const labelFields = new WeakMap<Type, readonly Attribute[]>();

/** Tells an attribute that holds text. */
export function holdsText({ type }: Attribute): boolean {
  return type === "string" || type === "langString";
}

/** The attributes that may hold a type's label, best first. */
export function labelFieldsOf(type: Type): readonly Attribute[] {
  const known = labelFields.get(type);
  if (known) return known;
  const texts = type.attributes.filter((each) => (holdsText(each) || each.type === "term") && !each.writeOnly);
  const named = LABEL_NAMES.flatMap((pattern) => [
    ...texts.filter(({ name }) => pattern.test(name)),
    ...texts.filter((each) => predicatesOf([each]).some((predicate) => pattern.test(splitIri(predicate).local))),
  ]);
  const fields = [...new Set(named)].slice(0, MOST_LABEL_FIELDS);
  labelFields.set(type, fields);
  return fields;
}

/** The fieldset that reads nothing of a type but its label. */
export function labelFieldNames(type: Type): string[] {
  return labelFieldsOf(type).map(({ name }) => name);
}

/** Of the tags of a `langString`, the one that the reader is best served by. */
export function bestLanguage({ languages }: Exchange, tags: readonly string[]): string | undefined {
  return inBestLanguage(tags, (tag) => (tag === "@none" ? "" : tag.toLowerCase()), languages);
}

/** A resource's label, with the name of the attribute that holds it. */
export function labelOf(exchange: Exchange, resource: ResourceObject): { text: string; field: string } | undefined {
  const type = exchange.model.types.get(resource.type);
  for (const { name, type: valueType } of type ? labelFieldsOf(type) : []) {
    let [value] = listOf<unknown>(own(resource.attributes, name));
    if (isObject(value)) {
      const member = valueType === "term" ? "@value" : bestLanguage(exchange, Object.keys(value));
      [value] = listOf(value[member ?? ""]);
    }
    if (typeof value === "string" && value.trim() !== "") return { text: shortened(value, LONGEST_LABEL), field: name };
  }
  return undefined;
}

/** What stands for a resource that has no label: its id, or the end of it where that is a whole IRI. */
export function fallbackLabel({ type, id = "" }: ResourceIdentifier): string {
  if (isBlank(id)) return `unnamed (${type})`;
  const end = isIri(id) ? splitIri(id.replace(/[/#]+$/, "")).local : "";
  return shortened(percentDecode(end) || id || "(empty id)", LONGEST_LABEL);
}

/** The labels that a page has read, and whether its store can find a blank node again. */
export interface Labels {
  readonly texts: ReadonlyMap<string, string>;
  readonly linksBlankNodes: boolean;
}

/** The key of a resource in `Labels`. */
export function labelKey({ type, id }: ResourceIdentifier): string {
  return `${type} ${id}`;
}

/** What a page calls a resource. */
export function nameOf({ texts }: Labels, resource: ResourceIdentifier): string {
  return texts.get(labelKey(resource)) ?? fallbackLabel(resource);
}

/** The link to a resource's page, with its label. */
export function labelledLink({ model, baseUrl }: Exchange, labels: Labels, target: ResourceIdentifier): Content {
  const { id = "" } = target;
  const type = model.types.get(target.type);
  const text = nameOf(labels, target);
  if (!type || (isBlank(id) && !labels.linksBlankNodes)) return html`<bdi>${text}</bdi>`;
  return html`<a href="${resourceUrl(baseUrl, type, id)}" dir="auto">${text}</a>`;
}
