// Finds out whether a request comes from a browser or from a program.

import { MEDIA_TYPE, parsePreferences } from "../../jsonapi/http/media-type.ts";
import { own, show } from "../../jsonapi/json.ts";
import { refuseParameter } from "../../jsonapi/query.ts";
import type { HandlerOptions } from "../options.ts";
import type { Answer } from "../service.ts";

/** A link cannot set `Accept`, so this parameter names a format. JSON:API leaves names with a capital to the server. */
export const FORMAT_PARAMETER = "showAs";

/** The formats, by the values of that parameter. */
export const FORMATS = {
  jsonapi: { label: "JSON:API", type: MEDIA_TYPE },
  turtle: { label: "Turtle", type: "text/turtle" },
  jsonld: { label: "JSON-LD", type: "application/ld+json" },
};

/** A format that a page links to. */
export type Format = keyof typeof FORMATS;

const isRead = ({ method }: Request): boolean => method === "GET" || method === "HEAD";

/** Browsers send `Sec-Fetch-Dest` only to secure origins, and the other header on every navigation. */
function isNavigation({ headers }: Request): boolean {
  const destination = headers.get("sec-fetch-dest");
  return destination === null ? headers.has("upgrade-insecure-requests") : destination === "document";
}

/** True if a request prefers a page to anything else. A wildcard alone never does. */
export function prefersPage({ html }: HandlerOptions, request: Request): boolean {
  if (!html || !isRead(request)) return false;
  if (html === "navigation" && !isNavigation(request)) return false;
  const preferences = parsePreferences(request.headers.get("accept"));
  const wanted = preferences.find(({ value }) => value === "text/html")?.quality ?? 0;
  const isRival = (value: string): boolean => /json|turtle|n-triples/.test(value);
  return (
    wanted > 0 && preferences.every(({ value, quality }) => (isRival(value) ? quality < wanted : quality <= wanted))
  );
}

/** The request headers that decide whether an answer is a page, besides `Accept`. */
export function headersThatPickPages({ html }: HandlerOptions): string[] {
  return html === "navigation" ? ["Sec-Fetch-Dest", "Upgrade-Insecure-Requests"] : [];
}

/** The media type that a query names, if it names one, and the query without that parameter. */
export function takeFormat(
  { html }: HandlerOptions,
  request: Request,
  search: string,
): { type?: string; search: string } {
  const parameters = new URLSearchParams(html && isRead(request) ? search : "");
  const name = parameters.get(FORMAT_PARAMETER);
  if (name === null) return { search };
  const detail = `Choose from ${Object.keys(FORMATS).join(", ")}, not ${show(name)}.`;
  const { type } = own(FORMATS, name) ?? refuseParameter(FORMAT_PARAMETER, detail);
  parameters.delete(FORMAT_PARAMETER);
  return { type, search: parameters.size > 0 ? `?${parameters}` : "" };
}

/** A browser would save Turtle to a file, so it gets that as plain text. */
export function viewable(answer: Answer): Answer {
  if (!answer.headers["content-type"]?.startsWith(FORMATS.turtle.type)) return answer;
  const plain = { "content-type": "text/plain;charset=utf-8", "x-content-type-options": "nosniff" };
  return { ...answer, headers: { ...answer.headers, ...plain } };
}
