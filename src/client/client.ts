import { type DocumentContents, readDocument } from "../incoming/read-document.ts";
import type { ErrorObject } from "../jsonapi/document.ts";
import { fail, problem } from "../jsonapi/error.ts";
import { httpTarget } from "../jsonapi/http/fetch.ts";
import { isObject, listOf, type Members, show } from "../jsonapi/json.ts";
import { type Query, toQueryString } from "../jsonapi/query.ts";
import { checkNames, checkSpelling } from "../jsonapi/typos.ts";
import { type Metatypes, modelOf, typeNamed } from "../metatype/define.ts";
import { toId } from "../metatype/ids.ts";
import type { Context, Model, Relationship, Type } from "../metatype/model.ts";
import { choices } from "../metatype/paths.ts";
import { heldId, idText, isUndeclaredKey } from "../metatype/records.ts";
import { collectionUrl, relationshipOf, relationshipUrls, resourceUrl } from "../metatype/route.ts";
import type { LooseShapes, Shapes } from "../metatype/static/records.ts";
import { toDocument } from "../outgoing/to-document.ts";
import type { Store } from "../store/contract.ts";
import type { RdfjsSource } from "../store/rdfjs/source.ts";
import type { Client, ConditionalGetOptions, LooseClient, WriteCallOptions } from "./interface.ts";
import { rawPages, resumable } from "./pages.ts";
import { markPartial, withoutPartial } from "./partial.ts";
import { pullCollection } from "./pull/pull.ts";
import { pullAll, serviceDocuments } from "./pull/pull-all.ts";
import { warnOfUnknownNames, withWireIds } from "./query.ts";
import { type Answer, request, resolveLink, type Transport, type TransportOptions } from "./transport.ts";

/** The options of `createClient`. */
export interface ClientOptions<S extends Shapes = LooseShapes> extends TransportOptions {
  metatypes: Metatypes<S>;
  /** The root of the service. A login in it is sent as Basic authentication. */
  baseUrl: string | URL;
  /** Where `pull` writes: an RDF/JS dataset or store, or one of ours. */
  store?: Store | RdfjsSource;
  /** Hears of what a response had and its records lack. */
  onWarning?: (warning: ErrorObject) => void;
}

/** Checks a service's URL, and notes how to reach it. In a browser it may be relative to the page. */
export function transportTo(
  baseUrl: string | URL,
  options: TransportOptions,
  limits: Model["limits"],
): Transport & { baseUrl: string } {
  const { url, headers } = httpTarget(
    globalThis.location && baseUrl ? new URL(baseUrl, location.href) : baseUrl,
    "baseUrl",
  );
  return { ...options, baseUrl: url, origin: new URL(url).origin, login: headers, limits, pause: { until: 0 } };
}

/** The options of one call. A misspelt `ifMatch` would make a write unconditional. */
function checked<Options extends object>(call: Options | undefined): Partial<Options> {
  checkSpelling(call, ["signal", "ifMatch", "ifNoneMatch"]);
  return call ?? {};
}

/**
 * Makes a client for a JSON:API service.
 *
 * @example
 * ```ts
 * // This stands in for a service.
 * const fetch = async () => Response.json({ data: [{ type: "people", id: "9", attributes: { name: "Ada" } }] });
 *
 * const client = createClient({ metatypes, baseUrl: "https://api.example/", fetch });
 * console.log(await client.list("people")); // → [ { id: 'https://example.org/people/9', type: 'people', name: 'Ada' } ]
 * ```
 */
export function createClient<S extends Shapes>(options: ClientOptions<S>): Client<S>;
export function createClient(options: ClientOptions<Shapes>): LooseClient {
  const model = modelOf(options?.metatypes);
  checkNames(options, "metatypes baseUrl store fetch headers timeout retries onWarning");
  const { metatypes, store, onWarning } = options;
  const transport = transportTo(options.baseUrl, options, model.limits);
  if (new URL(transport.baseUrl).search !== "")
    fail("invalid-option", "The root of a service has no query. Give that as `custom` in a call's query.", {
      parameter: "baseUrl",
    });

  const urlOf = (type: Type, id: unknown): string => {
    const text =
      idText(id) ??
      fail("id-required", `Expected the id of one of ${show(type.name)}, not ${show(id)}.`, { parameter: "id" });
    return resourceUrl(transport.baseUrl, type, toId(type.base, text));
  };
  const locate = (name: unknown, id: unknown, field: string): Relationship & { self: string; related: string } => {
    const type = typeNamed(model, String(name));
    const relationship =
      relationshipOf(type, field) ??
      fail("unknown-field", `There is no relationship ${show(field)}. ${choices(type.relationshipByName.keys())}`, {
        parameter: "name",
      });
    return { ...relationship, ...relationshipUrls(urlOf(type, id), relationship) };
  };
  const read = (document: Members, context: Context): DocumentContents<Members[], Members> => {
    const contents = readDocument(model, document, context, {});
    for (const warning of contents.warnings) onWarning?.(warning);
    markPartial(model, document, contents);
    return { ...contents, data: [...listOf<Members>(contents.data)] };
  };
  const withQuery = (url: string, context: Context, query: Query = {}, listener = onWarning): string => {
    const text = toQueryString(withWireIds(context, query));
    warnOfUnknownNames(model, context, query, listener);
    return text ? `${url}?${text}` : url;
  };
  const destination = (): Store | RdfjsSource =>
    store ?? fail("invalid-option", "Give the client a store to pull into.", { parameter: "store" });
  async function* pagesAt(
    url: string,
    context: Context,
    signal?: AbortSignal,
  ): AsyncGenerator<DocumentContents<Members[], Members>, void> {
    for await (const { document, requested } of rawPages(transport, url, signal)) {
      try {
        yield read(document, context);
      } catch (error) {
        throw resumable(error, requested);
      }
    }
  }
  const listAt = async (url: string, context: Context, query: Query = {}, signal?: AbortSignal): Promise<Members[]> => {
    const pages: Members[][] = [];
    const namesPage = Object.values(query.page ?? {}).some((value) => value !== undefined);
    for await (const { data } of pagesAt(withQuery(url, context, query), context, signal)) {
      pages.push(data);
      if (namesPage) break;
    }
    return pages.flat();
  };
  const tags = new WeakMap<object, string | undefined>();
  const tagged = (record: Members, headers: Headers): Members => {
    tags.set(record, headers.get("etag") ?? undefined);
    return record;
  };
  const get = async (
    name: unknown,
    id: unknown,
    query?: Query,
    call?: Partial<ConditionalGetOptions>,
  ): Promise<Members | undefined> => {
    const { signal, ifNoneMatch } = checked(call);
    const type = typeNamed(model, String(name));
    const url = withQuery(urlOf(type, id), type.context, query);
    const { status, headers, document = { data: null } } = await request(transport, url, { signal, ifNoneMatch });
    if (status === 304) return undefined;
    return tagged(read(document, type.context).data[0] ?? fail("not-found", `${url} has no resource.`, ""), headers);
  };
  const save = async (
    name: unknown,
    record: object,
    as: "create" | "update",
    call?: WriteCallOptions,
  ): Promise<Members> => {
    const { signal, ifMatch } = checked(call);
    const type = typeNamed(model, String(name));
    const whole = toDocument(metatypes, record, { type: type.name, as, onWarning });
    const actual = (isObject(whole.data) && model.types.get(whole.data.type)) || type;
    warnOfUnknownKeys(actual, record, onWarning);
    const body = as === "update" ? withoutPartial(model, actual, record, whole, onWarning) : whole;
    const id = isObject(record) && ((type.idProperty && record.$id) ?? heldId(type, record));
    const url = as === "create" ? collectionUrl(transport.baseUrl, type) : urlOf(type, id);
    const answer = await request(transport, url, {
      method: as === "create" ? "POST" : "PATCH",
      body,
      signal,
      ifMatch,
    });
    const saved = savedDocument(answer, type);
    const [result = {}] = read(saved ?? { data: body.data }, type.context).data;
    // The tag of a job is not that of the resource.
    return saved || !answer.document?.data ? tagged(result, answer.headers) : result;
  };
  const relate =
    (method: string): Client<Shapes>["setRelated"] =>
    async (type, id, name, targets, call) => {
      const { signal, ifMatch } = checked(call);
      const { self, many, targets: context } = locate(type, id, name);
      if (method !== "PATCH" && !many)
        fail("invalid-option", `${show(name)} is to-one. Use setRelated.`, { parameter: "name" });
      if (many !== Array.isArray(targets))
        fail("invalid-value", `${show(name)} takes ${many ? "an array" : "one target or null"}.`, "/data");
      const named = context.named.map((each) => each.name);
      const body = toDocument(metatypes, typeof targets === "object" ? targets : { id: targets }, {
        type: named,
        as: "relationship",
      });
      await request(transport, self, { method, body, signal, ifMatch });
    };

  return {
    // It gives nothing only where it is given a tag, as its overloads say.
    get: get as Client<Shapes>["get"],
    etagOf: (record) => tags.get(record),
    async list(name, query, call) {
      const { signal } = checked(call);
      const type = typeNamed(model, String(name));
      return listAt(collectionUrl(transport.baseUrl, type), type.context, query, signal);
    },
    pages(name, query, call) {
      const { signal } = checked(call);
      const type = typeNamed(model, String(name));
      return pagesAt(withQuery(collectionUrl(transport.baseUrl, type), type.context, query), type.context, signal);
    },
    create: (type, record, call) => save(type, record, "create", call),
    update: (type, record, call) => save(type, record, "update", call),
    async remove(name, id, call) {
      const { signal, ifMatch } = checked(call);
      await request(transport, urlOf(typeNamed(model, String(name)), id), { method: "DELETE", signal, ifMatch });
    },
    async getRelated(type, id, name, query, call) {
      const { signal } = checked(call);
      const { related, many, targets } = locate(type, id, name);
      const records = await listAt(related, targets, query, signal);
      return many ? records : (records[0] ?? null);
    },
    setRelated: relate("PATCH"),
    addRelated: relate("POST"),
    removeRelated: relate("DELETE"),
    async pull(name, query, call = {}) {
      const type = typeNamed(model, String(name));
      checkNames(call, "graph lock follow resume onPage signal");
      const into = destination();
      const warnings: ErrorObject[] = [];
      const url =
        call.resume === undefined
          ? withQuery(collectionUrl(transport.baseUrl, type), type.context, query, (each) => warnings.push(each))
          : resolveLink(call.resume, transport.baseUrl);
      return pullCollection({ ...call, metatypes, transport, store: into, context: type.context }, url, warnings);
    },
    async pullAll(call = {}) {
      checkNames(call, "graph lock ledger prune onPage signal");
      return pullAll({ metatypes, transport, store: destination() }, call);
    },
    documents(call = {}) {
      checkNames(call, "signal");
      return serviceDocuments(transport, onWarning, call.signal);
    },
  };
}

/** The answer to a write, if it holds the resource. A server that has changed nothing of its own need not send it. */
function savedDocument({ document, status, url, becameGet }: Answer, type: Type): Members | undefined {
  const data = document?.data;
  if (becameGet && Array.isArray(data))
    fail("invalid-response", `The write was redirected to a list, ${url}, so it may not have been made.`, "");
  // A write that is accepted for later, or that leads elsewhere, may be answered with the job that will make it.
  const isOtherType = isObject(data) && typeof data.type === "string" && !type.context.candidates.has(data.type);
  return !data || ((status === 202 || becameGet) && isOtherType) ? undefined : document;
}

/** Warns of each key of a record that a write leaves out because its type has no such property. */
function warnOfUnknownKeys(type: Type, record: object, onWarning: ClientOptions["onWarning"]): void {
  if (!onWarning || type.open) return;
  for (const [key, value] of Object.entries(record)) {
    if (value === undefined || typeof value === "function" || !isUndeclaredKey(type, key)) continue;
    const detail = `${show(type.name)} has no property ${show(key)}, so it is not sent. ${choices(type.byKey.keys())}`;
    onWarning(problem("unknown-field", detail, "/data"));
  }
}
