// A linked-data server over an n3 store. It makes a few requests to itself, prints the answers, and ends.
import { once } from "node:events";
import { createServer } from "node:http";
import { defineMetatypes } from "metatype-jsonapi";
import { createHandler, toNodeListener } from "metatype-jsonapi/server";
import { rdfjsStore } from "metatype-jsonapi/store";
import { Parser, Store } from "n3";

const metatypes = defineMetatypes({
  base: "https://example.org/",
  vocab: "https://example.org/vocab#",
  prefixes: { sky: "https://example.org/vocab#" },
  types: {
    planets: {
      class: "sky:Planet",
      properties: {
        name: { type: "string" },
        moons: { to: "moons", predicate: "sky:orbits", inverse: true, many: true },
      },
    },
    moons: {
      class: "sky:Moon",
      properties: { name: { type: "string" }, found: { type: "integer" }, orbits: { to: "planets" } },
    },
  },
});

const graph = new Store(
  new Parser().parse(`
    @base <https://example.org/>.
    @prefix sky: <vocab#>.
    <planets/mars>    a sky:Planet; sky:name "Mars".
    <planets/jupiter> a sky:Planet; sky:name "Jupiter".
    <moons/phobos>    a sky:Moon; sky:name "Phobos"; sky:found 1877; sky:orbits <planets/mars>.
    <moons/io>        a sky:Moon; sky:name "Io";     sky:found 1610; sky:orbits <planets/jupiter>.
  `),
);

const handler = createHandler({ metatypes, store: rdfjsStore(graph), write: true });
const server = createServer(toNodeListener(handler)).listen(0, "127.0.0.1");
await once(server, "listening");

async function ask(method, path, { accept = "application/vnd.api+json", data } = {}) {
  const response = await fetch(`http://127.0.0.1:${server.address().port}${path}`, {
    method,
    headers: { accept, "content-type": "application/vnd.api+json" },
    body: data && JSON.stringify({ data }),
  });
  console.log(`\n# ${method} ${path} (${response.status})\n`);
  return response;
}

// The URL says that this is a moon, and the description that it orbits a planet, so neither type is stated.
const created = await ask("POST", "/moons", {
  data: {
    id: "deimos",
    attributes: { name: "Deimos", found: 1877 },
    relationships: { orbits: { data: { id: "mars" } } },
  },
});
console.log(`It is at ${created.headers.get("location")}`);

const found = await ask("GET", "/moons?filter[orbits.name]=Mars&sort=name");
for (const { type, id, attributes } of (await found.json()).data) console.log(type, id, attributes);

// The same URLs answer in RDF.
const turtle = await ask("GET", "/moons/deimos", { accept: "text/turtle" });
console.log((await turtle.text()).trim());

const refused = await ask("PATCH", "/moons/io", { data: { id: "io", attributes: { found: "long ago" } } });
for (const { source, detail } of (await refused.json()).errors) console.log(`${source.pointer}: ${detail}`);

server.close();
