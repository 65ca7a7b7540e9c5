// mu's routes. Each is put to the handler as the request that it stands for.

import type { DataDocument, ResourceObject } from "../jsonapi/document.ts";
import { fail } from "../jsonapi/error.ts";
import { retryOnConflict } from "../jsonapi/http/back-off.ts";
import { isObject, listOf, type Members, show } from "../jsonapi/json.ts";
import { type Query, toQueryString } from "../jsonapi/query.ts";
import { percentDecode } from "../metatype/ids.ts";
import { resourceIn, translateLinkage, translateResource } from "./body.ts";
import { keysOfRead, toHeader } from "./cache.ts";
import { type Dialect, type DialectType, type MuEdge, relationshipNamed } from "./dialect.ts";
import { type MuLocation, resourcePath, toMuDocument } from "./document.ts";
import { translateQuery } from "./query.ts";

/** What a path names. `isLinks` tells `/links/NAME` from `/NAME`. */
export interface MuRoute {
  readonly type: DialectType;
  readonly id: string | undefined;
  readonly via: MuEdge | undefined;
  readonly isLinks: boolean;
}

/** A response before it is text. */
export interface MuAnswer {
  readonly status: number;
  readonly headers: Headers;
  readonly document?: Members | undefined;
}

/** One request in hand. */
export interface MuExchange {
  readonly dialect: Dialect;
  readonly route: MuRoute;
  readonly location: MuLocation;
  readonly request: Request;
  readBody(): Promise<Members>;
  /** Asks the handler, with the request's own headers and any others. */
  ask(method: string, url: string, body?: Members, headers?: { [name: string]: string | undefined }): Promise<MuAnswer>;
  warn(detail: string): void;
}

/** Finds what a path names. */
export function matchMuRoute(dialect: Dialect, path: string): MuRoute {
  const [name, id, ...rest] = path.split("/").filter(Boolean).map(percentDecode);
  const type = dialect.types.get(name ?? "");
  const isLinks = rest.length === 2 && (rest[0] === "links" || rest[0] === "relationships");
  const relationship = type && (isLinks || rest.length === 1) ? relationshipNamed(type, rest.at(-1) ?? "") : undefined;
  if (!type || (rest.length > 0 && !relationship) || percentDecode(path) === undefined)
    return fail("not-found", "There is nothing at this URL.", "");
  return { type, id, via: relationship && { from: type, relationship }, isLinks };
}

/** The handler's URL for a route. Only a write to `/links/` goes to the linkage: mu answers a read with the resources. */
export function handlerUrl({ type, id, via }: MuRoute, toLinkage: boolean, query: Query = {}): string {
  const segments = [
    type.path,
    ...listOf(id),
    ...(toLinkage ? ["relationships"] : []),
    ...listOf(via?.relationship.key),
  ];
  const text = toQueryString(query);
  return `/${segments.map(encodeURIComponent).join("/")}${text && `?${text}`}`;
}

/** The document of a success. The handler has written it, so it needs no check. */
const documentOf = ({ document }: MuAnswer): DataDocument => document as Members & DataDocument;

/** Answers a `GET`. */
export async function read({ dialect, route, location, ask }: MuExchange): Promise<MuAnswer> {
  const { id, via } = route;
  const type = via ? via.relationship.target : route.type;
  const asked = translateQuery(dialect, type, location.parameters, via ? via.relationship.many : id === undefined);
  const outcome = await ask("GET", handlerUrl(route, false, asked.query));
  if (outcome.status !== 200) return outcome;
  const document = documentOf(outcome);
  if (dialect.settings.cacheHeaders)
    outcome.headers.set("cache-keys", toHeader(keysOfRead(type, via, asked, document)));
  return { ...outcome, document: toMuDocument(dialect, document, asked, location) };
}

/** Answers a `POST` to a collection. */
export async function create({ dialect, route, location, ask, readBody, warn }: MuExchange): Promise<MuAnswer> {
  const { type } = route;
  const onSkipped = (name: string): void =>
    warn(`The type ${show(type.path)} has no attribute ${show(name)}. It is skipped.`);
  const data = translateResource(dialect, resourceIn(await readBody()), { type, isCreate: true, onSkipped });
  const asked = translateQuery(dialect, type, location.parameters, false);
  const outcome = await ask("POST", handlerUrl(route, false, asked.query), { data });
  if (outcome.status !== 201) return outcome;
  const [resource = { type: type.path }] = listOf<ResourceObject>(documentOf(outcome).data);
  const path = resourcePath(location.root, resource);
  outcome.headers.set("location", path);
  return { ...outcome, document: toMuDocument(dialect, documentOf(outcome), asked, { ...location, path }) };
}

/** Answers a `PATCH` of a resource. Its attributes are compared with a read, and written only while that read holds. */
export async function update({ dialect, route, request, ask, readBody }: MuExchange): Promise<MuAnswer> {
  const { type } = route;
  const resource = resourceIn(await readBody());
  const hasAttributes = isObject(resource.attributes) && Object.keys(resource.attributes).length > 0;
  const noFields = { fields: Object.fromEntries(type.subtypes.map(({ path }) => [path, []])) };
  return retryOnConflict(async () => {
    const before = hasAttributes
      ? await ask("GET", handlerUrl(route, false), undefined, { "if-none-match": undefined, "if-match": undefined })
      : undefined;
    if (before && before.status !== 200) return before;
    const [current] = listOf<ResourceObject>(before && documentOf(before).data);
    const data = translateResource(dialect, resource, { type, isCreate: false, current });
    const ownTag = request.headers.has("if-match") ? undefined : before?.headers.get("etag");
    const condition = ownTag ? { "if-match": ownTag } : {};
    const outcome = await ask("PATCH", handlerUrl(route, false, noFields), { data }, condition);
    if (outcome.status === 412 && ownTag)
      fail("write-conflict", "Other writers keep changing this resource. Send the request again.");
    return outcome.status === 200 ? { status: 204, headers: outcome.headers } : outcome;
  });
}

/** Answers a write to `/links/`. */
export async function relate({ route, request, ask, readBody }: MuExchange): Promise<MuAnswer> {
  const { data } = await readBody();
  return ask(request.method, handlerUrl(route, true), { data: translateLinkage(data) });
}
