// What every page has around its content, and the headers that it is sent with.
import type { ErrorObject } from "../../jsonapi/document.ts";
import { MEDIA_TYPE } from "../../jsonapi/http/media-type.ts";
import { digestOf } from "../digest.ts";
import type { Answer } from "../service.ts";
import { FORMAT_PARAMETER, FORMATS, type Format } from "./browsing.ts";
import { type Content, html, joined, Markup } from "./markup.ts";
import { STYLE } from "./style.ts";
import { withParameters } from "./urls.ts";

/** A link on the way from the root to a page. */
export interface Crumb {
  readonly text: string;
  readonly url: string;
}

/** A page, without what all pages have. */
interface HtmlPage {
  readonly title: string;
  readonly crumbs: readonly Crumb[];
  readonly content: Content;
  /** The formats in which its URL answers too. */
  readonly formats: readonly Format[];
}

/** Where a page stands. */
interface PageLocation {
  readonly baseUrl: string;
  readonly url: string;
}

/** The formats of every URL under a type. */
export const ALL_FORMATS: readonly Format[] = ["jsonapi", "turtle", "jsonld"];

let styleHash: string | undefined;

async function securityPolicy(): Promise<string> {
  styleHash ??= await digestOf(STYLE);
  const allowed = `style-src 'sha256-${styleHash}'; img-src data:; form-action 'self'`;
  return `default-src 'none'; ${allowed}; base-uri 'none'; frame-ancestors 'none'`;
}

/** The command that fetches a URL as JSON:API. With `-g`, curl takes brackets as they are. */
function curlLine(url: string): string {
  const quoted = `'${withParameters(url, {}).replaceAll("'", "%27")}'`;
  return `curl -g -H 'Accept: ${MEDIA_TYPE}' ${quoted}`;
}

function footerOf(url: string, formats: readonly Format[]): Content {
  if (formats.length === 0) return undefined;
  const links = formats.map(
    (format) =>
      html`<a class="button" href="${withParameters(url, { [FORMAT_PARAMETER]: format })}">${FORMATS[format].label}</a>`,
  );
  return html`<footer><h2>This page as data</h2><div class="bar">${links}</div><pre><code>${curlLine(url)}</code></pre></footer>`;
}

/** Sends a page. */
export async function toPageAnswer({ baseUrl, url }: PageLocation, page: HtmlPage, status = 200): Promise<Answer> {
  const crumbs = [{ text: "Collections", url: baseUrl }, ...page.crumbs].map(
    ({ text, url }) => html`<a href="${url}"><bdi>${text}</bdi></a>`,
  );
  const { text } = html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${page.title}</title>
<link rel="icon" href="data:,">
<style>${new Markup(STYLE)}</style>
</head>
<body>
<header><nav aria-label="Breadcrumbs">${joined(crumbs, html` <span class="quiet" aria-hidden="true">/</span> `)}</nav></header>
<main>${page.content}</main>
${footerOf(url, page.formats)}
</body>
</html>
`;
  const headers = {
    "content-type": "text/html;charset=utf-8",
    "content-security-policy": await securityPolicy(),
    "x-content-type-options": "nosniff",
    "referrer-policy": "same-origin",
  };
  return { status, headers, body: text };
}

/** Turns a refusal into a page with the same status, and the same headers, such as `WWW-Authenticate`. */
export async function toErrorPage(place: PageLocation, { status, headers, body = "{}" }: Answer): Promise<Answer> {
  const { errors = [] }: { errors?: ErrorObject[] } = JSON.parse(body);
  const title = errors[0]?.title ?? "Something went wrong";
  const details = errors.map(
    ({ detail, source }) => html`<p>${source?.parameter && html`<code>${source.parameter}</code>: `}${detail}</p>`,
  );
  const content = html`<h1>${title}</h1><p class="quiet">Status ${status}</p>${details}`;
  const page = await toPageAnswer(place, { title, crumbs: [], content, formats: [] }, status);
  return { ...page, headers: { ...headers, ...page.headers } };
}
