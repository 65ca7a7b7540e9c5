import { listen, MEDIA_TYPE } from "./http.js";

/**
 * A service on loopback that answers from a table, by path and query. An answer is a document, a
 * function of the response, or a list of those to give in turn. It keeps the requests that it gets.
 */
export async function mock(t, routes) {
  const requests = [];
  const origin = await listen(t, (request, response) => {
    requests.push({ url: request.url, method: request.method, headers: request.headers, at: Date.now() });
    const route = routes[request.url];
    const answer = Array.isArray(route)
      ? route[Math.min(requests.filter(({ url }) => url === request.url).length, route.length) - 1]
      : route;
    if (typeof answer === "function") answer(response);
    else response.writeHead(answer ? 200 : 404, { "content-type": MEDIA_TYPE }).end(answer && JSON.stringify(answer));
  });
  return { origin, requests, routes };
}

/** An answer with a status. */
export const status = (code, headers, body) => (response) => response.writeHead(code, headers).end(body);
