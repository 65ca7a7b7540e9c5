// What a resource is called on a page, and the link to it.
import type { ResourceIdentifier, ResourceObject } from "../../jsonapi/document.ts";
import { ensure, isObject, listOf, own } from "../../jsonapi/json.ts";
import { createContext } from "../../metatype/context.ts";
import { isBlank, isIri, percentDecode } from "../../metatype/ids.ts";
import type { Attribute, Type } from "../../metatype/model.ts";
import { fieldsetsOf } from "../../metatype/paths.ts";
import { resourceUrl } from "../../metatype/route.ts";
import { predicatesOf } from "../../rdf/binding/index.ts";
import { inBestLanguage } from "../../rdf/languages.ts";
import { ownType } from "../../rdf/mapping/node-type.ts";
import type { TypedNode } from "../../rdf/mapping/read-graph.ts";
import { nodeOf, splitIri } from "../../rdf/terms.ts";
import { documentOf } from "../http/respond.ts";
import { nodeWithId } from "../ids.ts";
import { wouldAllow } from "../policy/permissions.ts";
import { openTransaction } from "../policy/scope.ts";
import type { RequestQuery } from "../read/query.ts";
import { loadTargets } from "../read/reads.ts";
import { loadFor } from "../read/result.ts";
import type { Exchange } from "../service.ts";
import { type Content, html, shortened } from "./markup.ts";

/** The names of fields and predicates that hold a label, best first. */
const LABEL_NAMES = [/^pref\W?label$/i, /^(?:title|name|headline|label|fn)$/i, /(?:title|name|label)$/i];

/** A resource may lack its type's best label, so the next ones are read too. */
const MAX_LABEL_FIELDS = 3;

const MAX_LABEL_LENGTH = 120;

const labelFields = new WeakMap<Type, readonly Attribute[]>();

/** True for an attribute that holds text. */
export function holdsText({ type }: Attribute): boolean {
  return type === "string" || type === "langString";
}

/** The attributes that may hold a type's label, best first. */
export function labelFieldsOf(type: Type): readonly Attribute[] {
  return ensure(labelFields, type, () => {
    const texts = type.attributes.filter((each) => (holdsText(each) || each.type === "term") && !each.writeOnly);
    const named = LABEL_NAMES.flatMap((pattern) => [
      ...texts.filter(({ name }) => pattern.test(name)),
      ...texts.filter((each) => predicatesOf([each]).some((predicate) => pattern.test(splitIri(predicate).local))),
    ]);
    return [...new Set(named)].slice(0, MAX_LABEL_FIELDS);
  });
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
    if (typeof value === "string" && value.trim() !== "")
      return { text: shortened(value, MAX_LABEL_LENGTH), field: name };
  }
  return undefined;
}

/** What stands for a resource that has no label: its id, or the end of it where that is a whole IRI. */
function fallbackLabel({ type, id = "" }: ResourceIdentifier): string {
  if (isBlank(id)) return `unnamed (${type})`;
  const end = isIri(id) ? splitIri(id.replace(/[/#]+$/, "")).local : "";
  return shortened(percentDecode(end) || id || "(empty id)", MAX_LABEL_LENGTH);
}

/** The labels that a page has read, and whether its store can find a blank node again. */
export interface Labels {
  readonly texts: ReadonlyMap<string, string>;
  readonly linksBlankNodes: boolean;
}

/** The key of a resource in `Labels`. */
function labelKey({ type, id }: ResourceIdentifier): string {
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

/** The labels of some resources that are at hand, and of some targets that are not, in one read of the store. */
export async function readLabels(
  exchange: Exchange,
  atHand: readonly ResourceObject[],
  targets: readonly ResourceIdentifier[],
): Promise<Labels> {
  const linksBlankNodes = (await exchange.openStore()).namesBlankNodes;
  const texts = new Map<string, string>();
  const note = (resource: ResourceObject): void => {
    const label = labelOf(exchange, resource);
    if (label) texts.set(labelKey(resource), label.text);
  };
  atHand.forEach(note);
  const wanted = new Map<string, TypedNode>();
  for (const target of targets) {
    const { id = "" } = target;
    const type = exchange.model.types.get(target.type);
    if (type && labelFieldsOf(type).length > 0 && !texts.has(labelKey(target)) && (linksBlankNodes || !isBlank(id)))
      wanted.set(labelKey(target), { type, node: nodeWithId(exchange, type, id) });
  }
  if (wanted.size > 0) (await readLabelFields(exchange, [...wanted.values()])).forEach(note);
  return { texts, linksBlankNodes };
}

/** The query for nothing but the labels of some types. */
function labelQuery({ model }: Exchange, types: readonly Type[]): RequestQuery {
  const fields = Object.fromEntries(types.map((type) => [type.name, labelFieldNames(type)]));
  const page = { offset: 0, limit: 0 };
  return { fields, fieldsets: fieldsetsOf(model, fields), tree: new Map(), sort: [], filter: {}, custom: {}, page };
}

/** A label is shown only to a caller who may read both its resource and the collections that it is in. */
async function mayRead(exchange: Exchange, { type, node }: TypedNode): Promise<boolean> {
  for (const each of exchange.options.authorize ? type.lineage : [])
    if (!(await wouldAllow(exchange, "read", each)) || !(await wouldAllow(exchange, "read", each, node))) return false;
  return true;
}

async function readLabelFields(exchange: Exchange, wanted: readonly TypedNode[]): Promise<readonly ResourceObject[]> {
  const context = createContext(exchange.model.types, [...new Set(wanted.map(({ type }) => type))]);
  const query = labelQuery(exchange, [...context.candidates.values()]);
  const nodes = wanted.map(({ node }) => nodeOf(node));
  const graphReader = await loadTargets(exchange, nodes, loadFor(exchange, { query }, context));
  const transaction = await openTransaction(exchange);
  // A hook may have put any identifier into linkage, so each must prove to be a resource that the caller can see.
  const existing = await transaction.read(({ conceals }) =>
    wanted.filter(
      ({ node, type }) =>
        ownType(graphReader, node, type.context) === type && !conceals?.(node, type, graphReader.graph),
    ),
  );
  const typedNodes: TypedNode[] = [];
  for (const typedNode of existing) if (await mayRead(exchange, typedNode)) typedNodes.push(typedNode);
  const paging = { links: {}, total: typedNodes.length };
  const { document } = await documentOf(exchange, { query, typedNodes, graphReader, transaction, paging });
  return listOf<ResourceObject>(document.data);
}
