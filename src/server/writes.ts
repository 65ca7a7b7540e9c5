// The requests that write: their bodies, and their answers.
import { fail } from "../jsonapi/error.ts";
import { readBody } from "../jsonapi/http.ts";
import type { Members } from "../jsonapi/json.ts";
import { ATOMIC, checkContentType, toUri } from "../jsonapi/media-type.ts";
import { parseDocument } from "../jsonapi/parse.ts";
import { toReply } from "../jsonapi/reply.ts";
import { toId } from "../metatype/ids.ts";
import { type Route, resourceUrl } from "../metatype/route.ts";
import { atomicOperations } from "./atomic.ts";
import { fetchResource } from "./fetch.ts";
import { operationOf } from "./operations.ts";
import { askedOf } from "./query.ts";
import type { Answer } from "./respond.ts";
import type { Exchange } from "./service.ts";
import { transact } from "./transaction.ts";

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
  const asked = await askedOf(exchange, route.type.context, false);
  const document = method === "DELETE" && !route.relationship ? {} : await bodyOf(exchange, []);
  const operation = operationOf(exchange, method, route, document, new Map());
  const [written] = await transact(exchange, [operation]);
  if (!written) return NO_CONTENT;

  const { type, node } = operation;
  const id = toId(type.base, node);
  // The write has been made. If the read for `include` or `fields` fails now, the answer must still say so.
  const shaped =
    asked.include || asked.fields
      ? await fetchResource(exchange, type, id, asked).catch(
          (error) => void exchange.options.onError?.(error, exchange.request),
        )
      : undefined;
  const { links: _, ...answer } = shaped ?? { data: written, jsonapi: { version: "1.1" } };
  if (operation.kind !== "create") return toReply(answer);
  const self = written.links?.self;
  return toReply(answer, {
    status: 201,
    headers: { location: toUri(typeof self === "string" ? self : resourceUrl(exchange.baseUrl, type, id)) },
  });
}

/** Answers a request with atomic operations. */
export async function writeAtomic(exchange: Exchange): Promise<Answer> {
  const [parameter] = exchange.parameters.keys();
  if (parameter !== undefined) fail("invalid-query", "Operations take no query parameters.", { parameter });
  const results = await transact(exchange, atomicOperations(exchange, await bodyOf(exchange, [ATOMIC])));
  if (!results.some(Boolean)) return NO_CONTENT;
  const document = { "atomic:results": results.map((data) => ({ data })), jsonapi: { version: "1.1", ext: [ATOMIC] } };
  return toReply(document);
}
