// From a document to a response, in the format that was asked for.
import { fromDocument } from "../incoming/from-document.ts";
import type { Links } from "../jsonapi/document.ts";
import { listOf } from "../jsonapi/json.ts";
import { MEDIA_TYPE, toUri } from "../jsonapi/media-type.ts";
import { toReply } from "../jsonapi/reply.ts";
import { defineMetatypes, type Metatypes } from "../metatype/define.ts";
import type { LooseShapes } from "../metatype/static.ts";
import { RDF_MEDIA_TYPES } from "../rdf/syntax.ts";
import { toQuads } from "../rdf/to-quads.ts";
import { writeRdf } from "../rdf/write-rdf.ts";
import type { Fetched } from "./fetch.ts";
import type { Exchange } from "./service.ts";

/** A response before its last headers are added. */
export interface Answer {
  readonly status: number;
  readonly headers: { readonly [name: string]: string };
  readonly body?: string;
}

const hookless = new WeakMap<object, Metatypes<LooseShapes>>();

/** Answers a read. RDF is made from the finished document, so it shows the same fields and no others. */
export async function represent({ accepted, metatypes }: Exchange, { document, owner }: Fetched): Promise<Answer> {
  if (accepted.type === MEDIA_TYPE) return toReply(document);
  const plain = hookless.get(metatypes) ?? defineMetatypes(metatypes.description);
  hookless.set(metatypes, plain);
  const { data, included } = fromDocument(plain, owner ? { ...document, data: owner } : document, {
    onTypeConflict: "document",
  });
  const body = await writeRdf(toQuads(plain, [...listOf(data), ...included]), {
    format: RDF_MEDIA_TYPES.get(accepted.type),
    prefixes: plain.description.prefixes,
  });
  const link = linkHeader(document.links);
  return {
    status: 200,
    headers: {
      "content-type": accepted.type + (accepted.type === "text/turtle" ? ";charset=utf-8" : ""),
      ...(link && { link }),
    },
    body,
  };
}

/** RDF has no place for the links of a page, so they go in a header. */
function linkHeader(links: Links = {}): string {
  return Object.entries(links)
    .flatMap(([name, link]) => (typeof link === "string" ? `<${toUri(link)}>; rel="${name}"` : []))
    .join(", ");
}
