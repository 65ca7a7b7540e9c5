// `Accept` and `Content-Type`, with the `ext` and `profile` parameters of JSON:API.
import { fail } from "../error.ts";
import { show } from "../json.ts";
import { checkSpelling } from "../typos.ts";

/** The media type of JSON:API. */
export const MEDIA_TYPE = "application/vnd.api+json";

/** The URI of the Atomic Operations extension. */
export const ATOMIC = "https://jsonapi.org/ext/atomic";

/** The URI of the cursor pagination profile. */
export const CURSOR_PROFILE = "https://jsonapi.org/profiles/ethanresnick/cursor-pagination";

/** Extensions and profiles, each by its URI. */
export interface Variant {
  ext?: readonly string[];
  profile?: readonly string[];
}

/** A media type with the extensions and profiles that apply. */
export interface Negotiated {
  type: string;
  ext: string[];
  profile: string[];
}

/** One item of a header such as `Accept` or `Accept-Language`. */
export interface Preference {
  readonly value: string;
  readonly parameters: ReadonlyMap<string, string>;
  readonly quality: number;
}

/** Splits at a separator that stands outside quotes. */
function split(text: string, separator: "," | ";"): string[] {
  const parts = text.match(separator === "," ? /(?:"(?:\\.|[^"\\])*"?|[^",])+/gs : /(?:"(?:\\.|[^"\\])*"?|[^";])+/gs);
  return (parts ?? []).map((part) => part.trim()).filter(Boolean);
}

function parseItem(item: string): { value: string; parameters: Map<string, string> } {
  const [value = "", ...parameters] = split(item, ";");
  const pairs = parameters.map((parameter): [string, string] => {
    const [name = "", ...rest] = parameter.split("=");
    const text = rest.join("=").trim();
    return [name.trim().toLowerCase(), text.startsWith('"') ? text.replace(/^"|"$|\\(.)/gs, "$1") : text];
  });
  return { value: value.toLowerCase(), parameters: new Map(pairs) };
}

/** Reads a list with q-values, best first. */
export function parsePreferences(header: string | null | undefined): Preference[] {
  const preferences = split(header ?? "", ",").map((item) => {
    const { value, parameters } = parseItem(item);
    const quality = Number(parameters.get("q") ?? 1);
    parameters.delete("q");
    return { value, parameters, quality: quality >= 0 ? Math.min(quality, 1) : 1 };
  });
  return preferences.sort((a, b) => b.quality - a.quality);
}

/** What an instance of our media type asks for, or why it cannot be served. An unknown profile is ignored, as the spec says. */
function variantOf(parameters: ReadonlyMap<string, string>, supported: Variant): Negotiated | string {
  const stranger = [...parameters.keys()].find((name) => name !== "ext" && name !== "profile");
  if (stranger !== undefined) return `${MEDIA_TYPE} takes only the parameters ext and profile, not ${show(stranger)}.`;
  const [ext = [], profile = []] = ["ext", "profile"].map((name) => parameters.get(name)?.split(" ").filter(Boolean));
  const unknown = ext.find((uri) => !supported.ext?.includes(uri));
  if (unknown !== undefined) return `The extension ${show(unknown)} is not supported.`;
  return { type: MEDIA_TYPE, ext, profile: profile.filter((uri) => supported.profile?.includes(uri)) };
}

/**
 * Checks the `Content-Type` of a request's body against what is supported. It throws a 415.
 *
 * @example
 * ```ts
 * const { profile } = checkContentType('application/vnd.api+json;profile="urn:x:1"', { profile: ["urn:x:1"] });
 * console.log(profile); // → [ 'urn:x:1' ]
 * ```
 */
export function checkContentType(header: string | null | undefined, supported: Variant = {}): Negotiated {
  checkSpelling(supported, ["ext", "profile"]);
  const { value, parameters } = parseItem(header ?? "");
  const variant =
    value === MEDIA_TYPE
      ? variantOf(parameters, supported)
      : `Send the body as ${MEDIA_TYPE}${value && `, not as ${show(value)}`}.`;
  return typeof variant === "string" ? fail("unsupported-media-type", variant, { header: "Content-Type" }) : variant;
}

/**
 * Picks the best answer to an `Accept` header: JSON:API, or one of the further `types`. It throws a 406.
 *
 * @example
 * ```ts
 * const { type } = negotiate("text/turtle, application/json;q=0.5", { types: ["text/turtle"] });
 * console.log(type); // → text/turtle
 * ```
 */
export function negotiate(
  header: string | null | undefined,
  supported: Variant & { types?: readonly string[] } = {},
): Negotiated {
  checkSpelling(supported, ["ext", "profile", "types"]);
  const refuse = (detail: string): never => fail("not-acceptable", detail, { header: "Accept" });
  const preferences = parsePreferences(header?.trim() || "*/*");
  const instances = preferences
    .filter(({ value }) => value === MEDIA_TYPE)
    .map(({ parameters, quality }) => ({ quality, variant: variantOf(parameters, supported) }));
  const usable = instances.flatMap(({ quality, variant }) =>
    typeof variant === "string" ? [] : { quality, exactness: 3, ...variant },
  );
  // The spec demands this even where a wildcard stands beside the instances.
  if (usable.length === 0 && instances[0]) refuse(String(instances[0].variant));

  const types = [MEDIA_TYPE, ...(supported.types ?? [])];
  const offers = types.flatMap((type) => {
    if (type === MEDIA_TYPE && usable.length > 0) return usable;
    // The most exact range that covers a type gives its quality. A client that asks for plain JSON can read ours.
    const ranges = ["*/*", `${type.split("/")[0]}/*`, type === MEDIA_TYPE ? "application/json" : type];
    const exactness = Math.max(...preferences.map(({ value }) => ranges.indexOf(value)));
    const quality = preferences.find(({ value }) => value === ranges[exactness])?.quality ?? 0;
    return { quality, exactness, type, ext: [], profile: [] };
  });
  const [best] = offers.sort((a, b) => b.quality - a.quality || b.exactness - a.exactness);
  return best?.quality
    ? { type: best.type, ext: best.ext, profile: best.profile }
    : refuse(`Only ${types.join(", ")} can be served.`);
}

/** The `Content-Type` of a document with these extensions and profiles. */
export function contentTypeOf(variant: Variant = {}): string {
  const parameters = (["ext", "profile"] as const).flatMap((name) => {
    const uris = variant[name]?.map(toUri);
    return uris?.length ? `;${name}="${uris.join(" ")}"` : [];
  });
  return MEDIA_TYPE + parameters.join("");
}

/** Escapes what a URI may not hold, so that the text is safe in a link and in a header. Escapes that it has stay. */
export function toUri(text: string): string {
  return text.replace(/[^\w\-.~!$&'()*+,;=:@/?#%]|%(?![\da-f]{2})/giu, (char, at: number) =>
    /[[\]]/.test(char) && /^[^/]*\/\/[^/?#]*$/.test(text.slice(0, Math.min(at, 300)))
      ? char
      : encodeURIComponent(char.replace(/\p{Surrogate}/u, "\uFFFD")),
  );
}
