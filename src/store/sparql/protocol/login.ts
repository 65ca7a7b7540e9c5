// Logs in with the user name and password of an endpoint's URL: by Basic, until the endpoint asks for Digest.
import type { HttpTarget } from "../../../jsonapi/http/fetch.ts";

/** The part of `fetch` that a store uses. */
export type Fetch = (url: string, init: RequestInit) => Promise<Response>;

/** Posts to one URL. */
export type Post = (body: string, headers: HttpTarget["headers"], signal: AbortSignal | undefined) => Promise<Response>;

/** Makes the function that posts to a target. It keeps the last Digest challenge, so most calls take one request. */
export function poster({ url, headers: login }: HttpTarget, fetch: Fetch): Post {
  let digest: (() => string) | undefined;
  return async (body, headers, signal) => {
    const request = (text: string, authorization?: string): Promise<Response> =>
      fetch(url, {
        method: "POST",
        headers: authorization === undefined ? headers : { ...headers, authorization },
        body: text,
        signal,
        redirect: "error",
      });
    const response = await request(body, digest?.() ?? login.authorization);
    if (response.status !== 401 || login.authorization === undefined) return response;
    let offer = response.headers.get("www-authenticate");
    if (offer === null) {
      // Virtuoso sends its challenge only to a request with no login. An empty one cannot run anything anonymously.
      const anonymous = await request("");
      await anonymous.body?.cancel();
      offer = anonymous.headers.get("www-authenticate");
    }
    const challenge = /(?:^|,\s*)(Digest\s.*)/i.exec(offer ?? "")?.[1];
    if (challenge === undefined) return response;
    await response.body?.cancel();
    digest = await answerChallenge(url, login.authorization, challenge);
    return request(body, digest());
  };
}

/** Gives a function that makes the `Authorization` header for each next request. */
async function answerChallenge(url: string, basic: string, challenge: string): Promise<() => string> {
  const { DigestClient } = await import("digest-fetch");
  const bytes = Uint8Array.from(atob(basic.slice("Basic ".length)), (char) => char.charCodeAt(0));
  const [user, ...password] = new TextDecoder().decode(bytes).split(":");
  // Where several challenges are offered, the first one counts.
  const [first = challenge] = challenge.split(/,\s*(?=(?:Digest|Basic|Bearer)\s+\w+=)/i);
  const algorithm = /\balgorithm="?([\w-]+)/i.exec(first)?.[1]?.toUpperCase().replace("-SESS", "-sess");
  const client = new DigestClient(user, password.join(":"), { algorithm });
  client.parseAuth(first);
  return () => {
    const header: string = client.addAuth(url, { method: "POST" }).headers.Authorization;
    client.digest.nc++;
    return header;
  };
}
