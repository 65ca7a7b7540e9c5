// Core, ./rdf and ./client in Debian's chromium, bundled with no polyfill, on a page that may not evaluate strings.
import { execSync } from "node:child_process";
import test from "ava";
import { toNodeListener } from "metatype-jsonapi/server";
import { load } from "../integration/packages/load.js";
import { description, EX } from "../support/blog.js";
import { sameGraph, turtle } from "../support/graphs.js";
import { listen } from "../support/http.js";
import { serveSite } from "../support/site.js";

// What a test passes to `page.evaluate` is exempt from the policy while its own call lasts. So the page runs each
// task from a timer of its own script, where the first test shows the policy to hold.
const PAGE_SCRIPT = `
  import * as core from "metatype-jsonapi";
  import * as rdf from "metatype-jsonapi/rdf";
  import * as client from "metatype-jsonapi/client";
  import { Store } from "n3";
  const metatypes = core.defineMetatypes(${JSON.stringify(description)});
  const library = { ...core, ...rdf, ...client, Store, metatypes };
  globalThis.perform = (task, input) => new Promise((done) => setTimeout(done)).then(() => task(library, input));`;

const HTML = `<!doctype html><link rel="icon" href="/page.js"><script type="module" src="/page.js"></script>`;
const POLICY = "default-src 'self'";

let browser;
let bundle;

test.before(async () => {
  const { outputFiles } = await load("esbuild").build({
    stdin: { contents: PAGE_SCRIPT, resolveDir: process.cwd() },
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "browser",
    outdir: "/",
    entryNames: "page",
    write: false,
  });
  bundle = new Map(outputFiles.map(({ path, text }) => [path, text]));
  const executablePath = execSync("command -v chromium", { encoding: "utf8" }).trim();
  browser = await load("playwright-core").chromium.launch({ executablePath });
});

test.after.always(() => browser?.close());

test("a bundle that only reads holds nothing of the writer", (t) => {
  const bundleOf = (names) => {
    const stdin = { contents: `export { ${names} } from "metatype-jsonapi";`, resolveDir: process.cwd() };
    return load("esbuild").buildSync({ stdin, bundle: true, format: "esm", platform: "browser", write: false })
      .outputFiles[0].text;
  };
  t.regex(bundleOf("toDocument"), /function writeRelationship/);
  t.notRegex(bundleOf("defineMetatypes, fromDocument"), /function writeRelationship/);
});

test("the bundle holds no code generator", (t) => {
  const ours = [...bundle.values()].filter((text) => text.includes("function defineMetatypes"));
  t.is(ours.length, 1);
  t.notRegex(ours[0], /new Function\(|\beval\(/);
});

/** Opens the page, with our handler on the same origin, and gives a way to run a function in it. */
async function open(t) {
  const site = await serveSite(t);
  const api = toNodeListener(site.handler);
  const origin = await listen(t, (request, response) => {
    const send = (type, body) =>
      response.writeHead(200, { "content-type": type, "content-security-policy": POLICY }).end(body);
    if (request.url === "/page.html") send("text/html", HTML);
    else if (bundle.has(request.url)) send("text/javascript", bundle.get(request.url));
    else api(request, response);
  });
  const page = await browser.newPage();
  t.teardown(() => page.close());
  page.on("pageerror", (error) => t.fail(error.stack));
  await page.goto(`${origin}/page.html`);
  return { ...site, inPage: (task, input) => page.evaluate(`perform(${task}, ${JSON.stringify(input)})`) };
}

test.serial("the policy is in force where the library runs, and Node's globals are absent", async (t) => {
  const { inPage } = await open(t);
  await t.throwsAsync(
    inPage(() => new Function("return 1")()),
    { message: /EvalError.*unsafe-eval/ },
  );
  t.deepEqual(await inPage(() => ["process", "Buffer", "require"].filter((name) => name in globalThis)), []);
});

test.serial("the core reads a typeless document, writes a valid one, and fails with its own error", async (t) => {
  const { inPage } = await open(t);
  const result = await inPage(({ metatypes, fromDocument, toDocument, validate, JsonApiError }) => {
    const bytes = new TextEncoder().encode('{"data":{"id":"1","attributes":{"words":9007199254740993}}}');
    const { data } = fromDocument(metatypes, bytes, { type: "articles" });
    const document = toDocument(metatypes, data);
    try {
      fromDocument(metatypes, bytes);
    } catch (error) {
      return {
        data,
        document,
        faults: validate(document),
        code: error instanceof JsonApiError && error.errors[0].code,
      };
    }
  });
  t.deepEqual(result.data, { id: `${EX}articles/1`, type: "articles", words: 9007199254740993n });
  t.deepEqual(result.document.data, { type: "articles", id: "1", attributes: { words: "9007199254740993" } });
  t.deepEqual([result.faults, result.code], [[], "type-required"]);
});

const ZOE = `<${EX}people/zoe> a <https://schema.org/Person>; <https://schema.org/name> "Zoë".`;

const TEXTS = {
  turtle: ZOE,
  jsonld: JSON.stringify({
    "@context": { "@vocab": "https://schema.org/" },
    "@id": `${EX}people/zoe`,
    "@type": "Person",
    name: "Zoë",
  }),
  rdfxml: `<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="https://schema.org/">
    <Person rdf:about="${EX}people/zoe"><name>Zoë</name></Person></rdf:RDF>`,
};

for (const [format, text] of Object.entries(TEXTS)) {
  test.serial(`${format} is read into records, and they are written as Turtle`, async (t) => {
    const { inPage } = await open(t);
    const { data, written } = await inPage(async ({ metatypes, parseRdf, fromQuads, toQuads, writeRdf }, text) => {
      const { data } = fromQuads(metatypes, (await parseRdf(text)).quads);
      return { data, written: await writeRdf(toQuads(metatypes, data)) };
    }, text);
    t.deepEqual(data, [{ id: `${EX}people/zoe`, type: "people", name: "Zoë", email: null, friend: null }]);
    sameGraph(t, turtle(written), ZOE);
  });
}

test.serial("JSON-LD is written", async (t) => {
  const { inPage } = await open(t);
  const text = await inPage(
    async ({ parseRdf, writeRdf }, text) => writeRdf((await parseRdf(text)).quads, { format: "jsonld" }),
    ZOE,
  );
  t.deepEqual(JSON.parse(text), {
    "@context": { name: "https://schema.org/name" },
    "@id": `${EX}people/zoe`,
    "@type": "https://schema.org/Person",
    name: "Zoë",
  });
});

test.serial("the client reads from and writes to our server, at a URL relative to the page", async (t) => {
  const { inPage, call } = await open(t);
  const result = await inPage(async ({ metatypes, createClient }) => {
    const client = createClient({ metatypes, baseUrl: "/" });
    const article = await client.get("articles", "1", { include: ["author"] });
    await client.create("people", { id: "zoe", name: "Zoë" });
    await client.update("people", { id: "zoe", friend: article.author.id });
    await client.remove("comments", "5");
    return [article.author.name, await client.get("comments", "5").catch((error) => error.status)];
  });
  t.deepEqual(result, ["Ada", 404]);
  t.like((await call("GET /people/zoe")).data, {
    attributes: { name: "Zoë" },
    relationships: { friend: { data: { type: "people", id: "ada" } } },
  });
});

test.serial("the client pulls a collection into an RDF store", async (t) => {
  const { inPage } = await open(t);
  const text = await inPage(async ({ metatypes, createClient, Store, writeRdf }) => {
    const store = new Store();
    await createClient({ metatypes, baseUrl: "/", store }).pull("images", { page: { size: 1 } });
    return writeRdf(store);
  });
  sameGraph(
    t,
    turtle(text),
    "<images/1> a schema:ImageObject. <images/2> a schema:ImageObject; schema:contentUrl <urn:x:2>.",
  );
});
