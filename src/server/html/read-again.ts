// A page shows more than its own URL gives. It reads the rest as other requests of the same caller, under the same policy.
import { JsonApiError } from "../../jsonapi/error.ts";
import type { Type } from "../../metatype/model.ts";
import { collectionUrl } from "../../metatype/route.ts";
import { readRoute } from "../read/reads.ts";
import type { Result } from "../read/result.ts";
import type { Exchange } from "../service.ts";

/** How many of those reads are under way at one time. */
const AT_ONCE = 6;

/** Reads a page of a collection. Gives nothing if the caller would be refused. */
export async function readCollection(
  exchange: Exchange,
  type: Type,
  query: { readonly [parameter: string]: string },
): Promise<Result | undefined> {
  const parameters = new URLSearchParams(query);
  const url = `${collectionUrl(exchange.baseUrl, type)}?${parameters}`;
  try {
    return await readRoute({ ...exchange, url, parameters }, { type });
  } catch (error) {
    if (error instanceof JsonApiError && error.status < 500) return undefined;
    throw error;
  }
}

/** Runs a read for each item, a few at a time. */
export async function readEach<Item, Output>(
  items: readonly Item[],
  read: (item: Item) => Promise<Output>,
): Promise<Output[]> {
  const outputs: Output[] = [];
  for (let start = 0; start < items.length; start += AT_ONCE)
    outputs.push(...(await Promise.all(items.slice(start, start + AT_ONCE).map(read))));
  return outputs;
}
