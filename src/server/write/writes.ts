// The requests that write: their bodies, and their answers.
import { fail } from "../../jsonapi/error.ts";
import { readBody } from "../../jsonapi/http/fetch.ts";
import { ATOMIC, checkContentType, toUri } from "../../jsonapi/http/media-type.ts";
import { toReply } from "../../jsonapi/http/reply.ts";
import { type Members, membersOf } from "../../jsonapi/json.ts";
import { refuseParameter } from "../../jsonapi/query.ts";
import { parseDocument } from "../../jsonapi/text/parse.ts";
import { type Route, resourceUrl } from "../../metatype/route.ts";
import { refusePreconditions } from "../http/entity-tags.ts";
import { documentOf, tagHeaderOf, type Versioned } from "../http/respond.ts";
import { knownIdOf } from "../ids.ts";
import { withAuthErrorFirst } from "../policy/permissions.ts";
import { parseRequestQuery, type RequestQuery } from "../read/query.ts";
import { serveResource } from "../read/reads.ts";
import type { Answer, Exchange } from "../service.ts";
import { atomicSteps } from "./atomic.ts";
import { authorizeSteps, commitSteps } from "./commit.ts";
import { isAnswered, readBack } from "./read-back.ts";
import type { DoneStep } from "./run-step.ts";
import { stepOf } from "./steps.ts";

const NO_CONTENT: Answer = { status: 204, headers: {} };

async function bodyOf({ request, limits, model }: Exchange, ext: readonly string[]): Promise<Members> {
  const given = checkContentType(request.headers.get("content-type"), { ext });
  if (given.ext.length < ext.length)
    fail("unsupported-media-type", `Name the extension, as in application/vnd.api+json;ext="${ext}".`, {
      header: "Content-Type",
    });
  const bytes = await readBody(request, limits.body, () =>
    fail("limit-exceeded", `A body may have at most ${limits.body} bytes.`, ""),
  );
  return parseDocument(bytes, model.limits);
}

/** Answers a `POST`, a `PATCH` or a `DELETE`. */
export async function writeRoute(exchange: Exchange, route: Route): Promise<Answer> {
  const { method } = exchange.request;
  const step = await withAuthErrorFirst(exchange, method, route, async () => {
    const document = method === "DELETE" && !route.relationship ? {} : await bodyOf(exchange, []);
    return stepOf(exchange, method, route, document, new Map());
  });
  await authorizeSteps(exchange, [step]);
  const query = await parseRequestQuery(exchange, route.type.context, false);
  if (step.action === "create") refusePreconditions(exchange);
  return commitSteps(exchange, [step], async ([done]) => {
    if (!done || !isAnswered(done)) return NO_CONTENT;
    const versioned = await writtenDocument(exchange, done, query);
    const { document } = versioned;
    const headers = await tagHeaderOf(versioned);
    if (step.action !== "create") return toReply(document, { headers });
    const links = membersOf(document.data).links;
    const self = membersOf(links).self;
    const location =
      typeof self === "string"
        ? self
        : resourceUrl(exchange.baseUrl, done.type, knownIdOf(exchange, done.type, done.node));
    return toReply(document, { status: 201, headers: { ...headers, location: toUri(location) } });
  });
}

/** The write has been made. If the read for `include` fails now, the answer must still say so. */
async function writtenDocument(exchange: Exchange, done: DoneStep, query: RequestQuery): Promise<Versioned> {
  try {
    if (query.include) {
      const { document, version } = await documentOf(
        exchange,
        await serveResource(exchange, done.type, done.node, query),
      );
      return { document: { ...document, links: undefined }, version };
    }
  } catch (error) {
    exchange.options.onError?.(error, exchange.request);
  }
  const [written] = await readBack(exchange, [done], query.include ? {} : query);
  return { document: { data: written?.resource, jsonapi: { version: "1.1" } }, version: written?.version };
}

/** Answers a request with atomic operations. */
export async function writeAtomic(exchange: Exchange): Promise<Answer> {
  const [parameter] = exchange.parameters.keys();
  if (parameter !== undefined) refuseParameter(parameter, "Operations take no query parameters.");
  const steps = await atomicSteps(exchange, await bodyOf(exchange, [ATOMIC]));
  await authorizeSteps(exchange, steps);
  refusePreconditions(exchange);
  return commitSteps(exchange, steps, async (committed) => {
    if (!committed.some(isAnswered)) return NO_CONTENT;
    const unread = committed.filter((done) => isAnswered(done) && !done.resource);
    const resources = await readBack(exchange, unread);
    const read = new Map(unread.map((done, index) => [done, resources[index]?.resource]));
    const results = committed.map((done) => ({ data: done.resource ?? read.get(done) }));
    const document = { "atomic:results": results, jsonapi: { version: "1.1", ext: [ATOMIC] } };
    return toReply(document);
  });
}
