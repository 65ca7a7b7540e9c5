// The URLs that pages link to. They are the API's own, and are spelled so that a person can read them.
import { splitUrl } from "../../jsonapi/query.ts";

/** A query with its question mark, or the empty text. */
export function queryText(parameters: URLSearchParams): string {
  const text = String(parameters).replace(/%(?:5B|5D|2C|28|29|3A|2F)/g, decodeURIComponent);
  return text && `?${text}`;
}

/** A URL with some parameters set, or taken out where their value is `undefined`. */
export function withParameters(url: string, changes: { readonly [name: string]: string | undefined }): string {
  const { path, parameters } = splitUrl(url);
  for (const [name, value] of Object.entries(changes)) {
    if (value === undefined) parameters.delete(name);
    else parameters.set(name, value);
  }
  return path + queryText(parameters);
}

/** The changes that lead back to the first page, as a new sort or filter should. */
export const FIRST_PAGE = {
  "page[number]": undefined,
  "page[offset]": undefined,
  "page[after]": undefined,
  "page[before]": undefined,
};
