// Entity tags, and the preconditions that use them (RFC 9110, section 13).
//
// The tag of a resource is "COVERAGE.VERSION.CONTENT". CONTENT is a digest of the response, as for any other URL.
// VERSION is a digest of the fields that the caller may see, whatever the language, the format or the query. So a
// write can be checked against the tag of any read of its resource. COVERAGE says which relationships are in VERSION.

import type { ResourceObject } from "../../jsonapi/document.ts";
import { fail } from "../../jsonapi/error.ts";
import { isObject, listOf, own } from "../../jsonapi/json.ts";
import { canonicalJson } from "../../jsonapi/text/stringify.ts";
import { isBlank } from "../../metatype/ids.ts";
import { isToMany, type Relationship } from "../../metatype/model.ts";
import { isComputed, isRewritten } from "../../metatype/visibility.ts";
import { isStored } from "../../rdf/binding/index.ts";
import type { TypedNode } from "../../rdf/mapping/read-graph.ts";
import { type GraphReader, type Slot, storedValuesOf } from "../../rdf/mapping/read-property.ts";
import { keyOf } from "../../rdf/terms.ts";
import type { Transaction } from "../../repository/transaction.ts";
import { digestOf } from "../digest.ts";
import { authorize } from "../policy/permissions.ts";
import { resourcesIn } from "../read/render-jsonapi.ts";
import type { Answer, Exchange } from "../service.ts";

/** The state of a resource, before it is digested. */
export interface Version {
  /** `r` for a resource or `l` for linkage alone, and then a bit for each of its type's relationships. */
  readonly coverage: string;
  readonly text: string;
}

const shortDigestOf = (text: string): Promise<string> => digestOf(text, 12);

/** The tag of a response. */
export async function entityTag(content: string, version?: Version): Promise<string> {
  const parts = version
    ? [version.coverage, shortDigestOf(version.text), shortDigestOf(content)]
    : [shortDigestOf(content)];
  return `"${(await Promise.all(parts)).join(".")}"`;
}

/** The version of a resource, or of one relationship's linkage, from its resource object with no fieldset. */
export function versionOf(
  graphReader: GraphReader,
  { node, type }: TypedNode,
  resource: ResourceObject,
  linkage?: Relationship,
): Version {
  const state: unknown[] = [type.name, node];
  let bits = 0n;
  for (const [index, relationship] of type.relationships.entries()) {
    const data = own(resource.relationships, relationship.name)?.data;
    if (data === undefined || !isStored(relationship) || (linkage && linkage !== relationship)) continue;
    bits |= 1n << BigInt(index);
    // A store may give a blank node another label each time.
    const ids = listOf(data).map(({ id = "" }) => (isBlank(id) ? "_" : id));
    state.push(relationship.ordered ? ids : ids.sort());
  }
  const attributes: { [name: string]: unknown } = { ...resource.attributes };
  for (const property of linkage ? [] : [...type.attributes, ...type.placed]) {
    const members = resource[property.in];
    const value = isObject(members) ? own(members, property.name) : undefined;
    if (property.in === "attributes") delete attributes[property.name];
    if (value === undefined || !isStored(property)) continue;
    const isInAllLanguages = property.type === "string" && !isComputed(type, property) && !isRewritten(type);
    state.push(
      property.name,
      isInAllLanguages
        ? storedValuesOf({ ...graphReader, report: undefined }, { node, type, property }).fitting.map(keyOf)
        : value,
    );
  }
  if (type.open && !linkage) state.push(attributes);
  return { coverage: `${linkage ? "l" : "r"}${bits.toString(16)}`, text: canonicalJson(state) };
}

function tagsIn({ headers }: Request, name: string): string[] | undefined {
  const header = headers.get(name);
  return header === null ? undefined : (header.match(/\*|(?:W\/)?"[^"]*"/g) ?? []);
}

function refuse(header: string, detail: string): never {
  return fail("precondition-failed", detail, { header });
}

const CHANGED = "The resource has changed since it was read. Read it again, and then repeat the change.";

/** Gives the answer to a read its tag, and puts the request's preconditions to that. */
export async function answerConditionally({ request }: Exchange, answer: Answer): Promise<Answer> {
  const { "content-type": contentType, etag: given, ...others } = answer.headers;
  const etag = given ?? (await entityTag(`${contentType} ${others.link} ${answer.body}`));
  if (tagsIn(request, "if-match")?.some((tag) => tag === "*" || tag === etag) === false) refuse("If-Match", CHANGED);
  const isKnown = tagsIn(request, "if-none-match")?.some((tag) => tag === "*" || tag.replace(/^W\//, "") === etag);
  return isKnown ? { status: 304, headers: { ...others, etag } } : { ...answer, headers: { ...answer.headers, etag } };
}

/** Refuses a precondition at a URL that takes writes but names no one resource. It must not be passed over in silence. */
export function refusePreconditions({ request }: Exchange): void {
  if (tagsIn(request, "if-match")?.includes("*") === false)
    refuse("If-Match", "If-Match works at the URL of a resource, or of one of its relationships.");
}

/** Refuses a write to a resource, or to its relationship of this name, unless its preconditions hold in the draft. */
export async function checkPreconditions(
  exchange: Exchange,
  transaction: Transaction,
  typedNode: TypedNode,
  name: string | undefined,
): Promise<void> {
  const isCurrent = async (tag: string): Promise<boolean> => {
    const [, kind, bits = "0", digest] = /^"([rl])([\da-f]+)\.([^.]+)\./.exec(tag) ?? [];
    const covered = typedNode.type.relationships.filter((_, index) => (BigInt(`0x${bits}`) >> BigInt(index)) & 1n);
    const linkage = covered.find((each) => kind === "l" && each.name === name);
    if (kind !== "r" && !linkage) return tag === "*";
    // Whether a guess is the version tells of the resource's fields.
    await authorize(exchange, "read", [typedNode.type], typedNode.node);
    const { coverage, text } = await transaction.read((draft) => {
      const linksOnly = ({ property }: Slot): boolean =>
        isToMany(property) && !covered.some((each) => each === property);
      const [resource = { type: "" }] = resourcesIn(exchange, draft, [typedNode], { linksOnly });
      return versionOf(draft, typedNode, resource, linkage);
    });
    return coverage === kind + bits && (await shortDigestOf(text)) === digest;
  };
  const isAnyCurrent = async (tags: readonly string[]): Promise<boolean> => {
    for (const tag of tags.slice(0, 20)) if (await isCurrent(tag)) return true;
    return false;
  };
  const wanted = tagsIn(exchange.request, "if-match");
  const unwanted = tagsIn(exchange.request, "if-none-match") ?? [];
  if (wanted && !(await isAnyCurrent(wanted))) refuse("If-Match", CHANGED);
  if (await isAnyCurrent(unwanted.map((tag) => tag.replace(/^W\//, ""))))
    refuse("If-None-Match", "The resource is as If-None-Match names it.");
}
