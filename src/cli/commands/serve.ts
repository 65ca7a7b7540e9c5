import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { JsonApiError } from "../../jsonapi/error.ts";
import { DEFAULT_LIMITS } from "../../jsonapi/limits.ts";
import { createMuHandler, fetchInMuSession } from "../../mu/index.ts";
import { messageOf } from "../../rdf/syntax/syntax.ts";
import { createHandler, type Handler } from "../../server/handler.ts";
import { toNodeListener } from "../../server/http/node.ts";
import { DEFAULT_SERVER_LIMITS, type HandlerOptions } from "../../server/options.ts";
import { GIVEN } from "../limits.ts";
import { print, say, UsageError, warnAbout } from "../messages.ts";
import { readMuFolder } from "../metatypes.ts";
import { openSource, type SourceFlags } from "./serve-sources.ts";

/** The flags of `serve`. */
interface ServeFlags extends SourceFlags {
  mu?: string;
  write?: boolean;
  port: number;
  host: string;
  url?: string;
  cors?: true | string[];
}

/** Serves a graph until the process is told to end. */
export async function serve(files: string[], flags: ServeFlags): Promise<void> {
  if (flags.write && !flags.db && !flags.sparql)
    throw new UsageError("--write needs --db or --sparql, so that no write is kept only in memory.");
  if (flags.sparql && files.length > 0)
    throw new UsageError("With --sparql the data is the endpoint's. Load files there with its own tools.");
  if (!flags.sparql && (flags.graph || flags.sparqlUpdate))
    throw new UsageError("--graph and --sparql-update go with --sparql.");
  const { handler, close } = await openService(files, flags);
  const server = createServer(toNodeListener(handler)).listen(flags.port, flags.host);
  await once(server, "listening").catch(async (error) => {
    await close();
    throw error.code === "EADDRINUSE"
      ? new Error(`Port ${flags.port} is in use. Name another with --port, or 0 for any.`)
      : error;
  });
  // A write that is under way may finish. A second signal ends the process at once.
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => server.close(close).closeIdleConnections());
  const { address, port } = server.address() as AddressInfo; // It listens on a port, and not on a pipe.
  await print([`http://${address.includes(":") ? `[${address}]` : address}:${port}/\n`]);
}

interface OpenService {
  readonly handler: Handler;
  close(): Promise<void>;
}

/** The options that both kinds of handler take from the flags. */
function handlerOptions({ write, cors }: ServeFlags): Pick<HandlerOptions, "write" | "cors" | "onError" | "onWarning"> {
  const warned = new Set<string | undefined>();
  return {
    write,
    cors,
    onError: (error, { method, url }) => say(`${method} ${url}: error: ${causesOf(error)}`),
    onWarning(warning, { url }) {
      if (warned.has(warning.detail)) return;
      warned.add(warning.detail);
      warnAbout(url)(warning);
    },
  };
}

/** The limits of one kind that the user has set. Here `--limit` takes the server's as well as those on input. */
function givenLimits<Known extends object>(defaults: Known, { limit }: ServeFlags): Partial<Known> {
  const entries = Object.entries(limit[GIVEN] ?? {}).filter(([name]) => name in defaults);
  return Object.fromEntries(entries) as Partial<Known>; // Every limit is a number.
}

async function openService(files: readonly string[], flags: ServeFlags): Promise<OpenService> {
  const given = givenLimits(DEFAULT_LIMITS, flags);
  const forSource = { ...flags, limit: { ...DEFAULT_LIMITS, ...given, [GIVEN]: given } };
  // Each kind of handler has defaults of its own.
  const options = { ...handlerOptions(flags), limits: givenLimits(DEFAULT_SERVER_LIMITS, flags) };
  if (flags.mu === undefined) {
    const { store, metatypes, close } = await openSource(files, forSource);
    return { handler: createHandler({ ...options, metatypes, store, baseUrl: flags.url, html: "navigation" }), close };
  }
  const domain = await readMuFolder(flags.mu);
  const { store, close } = await openSource(files, {
    ...forSource,
    metatypes: flags.mu,
    description: domain.description,
    storeOptions: { graph: flags.graph ?? domain.settings.graph, updates: "plain", fetch: fetchInMuSession },
  });
  const cacheClearUrl = process.env.CACHE_CLEAR_PATH || undefined;
  return { handler: createMuHandler({ ...options, domain, store, cacheClearUrl }), close };
}

function causesOf(error: unknown): string {
  const cause = error instanceof JsonApiError || error instanceof TypeError ? error.cause : undefined;
  return cause === undefined ? messageOf(error) : `${messageOf(error)} ${causesOf(cause)}`;
}
