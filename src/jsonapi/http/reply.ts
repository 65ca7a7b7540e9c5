import type { ErrorObject, TopLevel } from "../document.ts";
import { commonStatus, fail } from "../error.ts";
import { isPromise } from "../json.ts";
import { stringify } from "../text/stringify.ts";
import { checkSpelling } from "../typos.ts";
import { contentTypeOf } from "./media-type.ts";

/** The part of a response of `node:http` or Express that `send` uses. */
type NodeResponse = {
  writeHead(status: number, headers: { [name: string]: string }): unknown;
  end(body: string): unknown;
};

/** The part of a Koa context that `send` uses. */
type KoaContext = {
  status: number;
  body: unknown;
  set(headers: { [name: string]: string }): void;
};

/** A document as an HTTP response. In a fetch handler: `new Response(reply.body, reply)`. */
export interface Reply {
  status: number;
  headers: { [name: string]: string };
  body: string;
  /** Answers through Express, `node:http` or Koa. Express's own `send` would add a charset, which the spec forbids. */
  send(target: NodeResponse | KoaContext): void;
}

/**
 * Gives a document its status, its content type and its text. An error document's status is that of its errors.
 *
 * @example
 * ```ts
 * const reply = toReply(toErrorDocument({ status: "404", title: "Not found" }));
 * console.log(new Response(reply.body, reply).status); // → 404
 * ```
 */
export function toReply(
  document: TopLevel & { errors?: ErrorObject[] },
  options: { status?: number; headers?: { [name: string]: string } } = {},
): Reply {
  checkSpelling(options, ["status", "headers"]);
  if (isPromise(document)) fail("invalid-document", "Expected a document, not a promise. Await it first.", "");
  const status = options.status ?? (document.errors ? commonStatus(document.errors) : 200);
  const headers = { "content-type": contentTypeOf(document.jsonapi), ...options.headers };
  const body = stringify(document);
  return {
    status,
    headers,
    body,
    send(target) {
      if ("writeHead" in target) {
        target.writeHead(status, headers);
        target.end(body);
      } else {
        target.set(headers);
        Object.assign(target, { status, body });
      }
    },
  };
}
