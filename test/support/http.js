import { once } from "node:events";
import { createServer } from "node:http";

export const MEDIA_TYPE = "application/vnd.api+json";

/** Serves a `node:http` listener on loopback for the length of a test, and gives its origin. */
export async function listen(t, listener) {
  // Tests share a process. When one keeps it busy, an idle connection must not be closed just as another is reusing it.
  const server = createServer({ keepAliveTimeout: 600_000 }, listener).listen(0, "127.0.0.1");
  await once(server, "listening");
  t.teardown(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

/** Makes a caller for a line such as `POST /articles`. It gives the status, the headers and the members of the body. */
export const callerOf =
  (origin, send = (request) => fetch(request)) =>
  async (line, body, headers) => {
    const [method, path] = line.split(" ");
    const text = body === undefined || typeof body === "string" ? body : JSON.stringify(body);
    const response = await send(
      new Request(new URL(path, origin), {
        method,
        body: text,
        headers: { accept: MEDIA_TYPE, ...(text !== undefined && { "content-type": MEDIA_TYPE }), ...headers },
      }),
    );
    const answer = await response.text();
    const document = answer && /json/.test(response.headers.get("content-type")) ? JSON.parse(answer) : undefined;
    return {
      status: response.status,
      headers: Object.fromEntries(response.headers),
      text: answer,
      document,
      ...document,
    };
  };
