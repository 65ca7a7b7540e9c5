import type { HandlerOptions } from "../options.ts";

/** The CORS headers of a response. With a list of origins, a browser may send its credentials too. */
export function corsHeaders(
  cors: HandlerOptions["cors"],
  { headers, method }: Request,
  allow: string | undefined,
): { [name: string]: string } {
  const origin = headers.get("origin");
  if (!cors || origin === null || (cors !== true && !cors.includes(origin))) return {};
  const preflight = method === "OPTIONS" && allow !== undefined;
  return {
    "access-control-allow-origin": cors === true ? "*" : origin,
    ...(cors !== true && { "access-control-allow-credentials": "true" }),
    ...(preflight
      ? {
          "access-control-allow-methods": allow,
          "access-control-allow-headers": headers.get("access-control-request-headers") ?? "",
          "access-control-max-age": "600",
        }
      : { "access-control-expose-headers": "ETag, Location, Link, Retry-After, WWW-Authenticate" }),
  };
}
