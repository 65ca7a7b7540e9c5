// From a read's result to its response, in the format that was asked for.
import type { DataDocument, ResourceObject } from "../../jsonapi/document.ts";
import { CURSOR_PROFILE, MEDIA_TYPE } from "../../jsonapi/http/media-type.ts";
import { toReply } from "../../jsonapi/http/reply.ts";
import { stringify } from "../../jsonapi/text/stringify.ts";
import type { FilteredRecords } from "../policy/records.ts";
import { primaryResource, toJsonApi } from "../read/render-jsonapi.ts";
import { toRdfAnswer, toResultQuads } from "../read/render-rdf.ts";
import { present, type Result } from "../read/result.ts";
import type { Answer, Exchange } from "../service.ts";
import { entityTag, type Version, versionOf } from "./entity-tags.ts";

/** A document, with the version of its resource if it is at that resource's own URL. */
export interface Versioned {
  readonly document: Partial<DataDocument>;
  readonly version?: Version | undefined;
}

function versionIn(
  exchange: Exchange,
  result: Result,
  records: FilteredRecords,
  document?: DataDocument,
): Version | undefined {
  const {
    isOwnUrl,
    typedNodes: [typedNode],
    query,
    linkage,
  } = result;
  if (!isOwnUrl || !typedNode) return undefined;
  // At its own URL and with no fieldset, a document's data is that resource object.
  const whole =
    document && !linkage && !query.fields ? (document.data as ResourceObject) : primaryResource(exchange, records);
  return versionOf(records.graphReader, typedNode, whole, linkage);
}

/** Renders a result as JSON:API. */
export function documentOf(exchange: Exchange, result: Result): Promise<Versioned> {
  return present(exchange, result, (records) => {
    const document = toJsonApi(exchange, result, records);
    return { document, version: versionIn(exchange, result, records, document) };
  });
}

/** The tag of a resource's document. Its links follow from its URL, so the answer to a write has the tag that a read would. */
export async function tagHeaderOf({ document: { data, included }, version }: Versioned): Promise<{ etag?: string }> {
  return version ? { etag: await entityTag(stringify({ data, included }), version) } : {};
}

/** Answers a read. */
export async function respond(exchange: Exchange, result: Result): Promise<Answer> {
  if (exchange.accepted.type === MEDIA_TYPE) {
    const versioned = await documentOf(exchange, result);
    // This tells a client that it could page by cursor.
    const link = result.paging && { link: `<${exchange.baseUrl}>; rel="${CURSOR_PROFILE}"` };
    return toReply(versioned.document, { headers: { ...link, ...(await tagHeaderOf(versioned)) } });
  }
  const { quads, version } = await present(exchange, result, (records) => ({
    quads: toResultQuads(exchange, result, records),
    version: versionIn(exchange, result, records),
  }));
  const answer = await toRdfAnswer(exchange, result, quads);
  if (!version) return answer;
  return {
    ...answer,
    headers: { ...answer.headers, etag: await entityTag(`${exchange.accepted.type} ${answer.body}`, version) },
  };
}
