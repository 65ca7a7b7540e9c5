// What the server, the client and the SPARQL store each need of HTTP.
import { fail } from "../error.ts";

/** Names this library to the other side. A browser has its own name, and would ask leave to send another. */
export const USER_AGENT: { readonly [name: string]: string } = globalThis.location
  ? {}
  : { "user-agent": "metatype-jsonapi" };

/** A URL, and the headers that it implies. */
export interface HttpTarget {
  readonly url: string;
  readonly headers: { readonly [name: string]: string };
}

/** Checks an option that is an HTTP URL. `fetch` refuses one with a login, so that becomes Basic authentication. */
export function httpTarget(given: string | URL, parameter: string): HttpTarget {
  if (!/^https?:/i.test(String(given)) || !URL.canParse(given))
    fail("invalid-option", "Expected an http or https URL.", { parameter });
  const url = new URL(given);
  // A URL holds its login as escaped UTF-8, and `btoa` takes a character for each byte.
  const login = `${url.username}:${url.password}`.replace(/%([\da-f]{2})/gi, (_, hex) =>
    String.fromCharCode(Number.parseInt(hex, 16)),
  );
  const { href } = Object.assign(url, { username: "", password: "" });
  return { url: href, headers: login === ":" ? {} : { authorization: `Basic ${btoa(login)}` } };
}

/** Reads the body of a request or a response, and calls `refuse` as soon as it is known to be past `size` bytes. */
export async function readBody(
  { body, headers }: Request | Response,
  size: number,
  refuse: () => never,
): Promise<Uint8Array> {
  const reader = body?.getReader();
  const chunks: Uint8Array[] = [];
  let length = 0;
  let tooLong = Number(headers.get("content-length")) > size;
  while (reader && !tooLong) {
    const { done, value } = await reader.read();
    if (done) break;
    chunks.push(value);
    length += value.length;
    tooLong = length > size;
  }
  if (tooLong) {
    reader?.cancel().catch(() => {});
    refuse();
  }
  const bytes = new Uint8Array(length);
  let offset = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, offset);
    offset += chunk.length;
  }
  return bytes;
}
