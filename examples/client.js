// A client that fills an RDF store from a JSON:API service, and keeps it up to date.
import { once } from "node:events";
import { createServer } from "node:http";
import { defineMetatypes } from "metatype-jsonapi";
import { createClient } from "metatype-jsonapi/client";
import { writeRdf } from "metatype-jsonapi/rdf";
import { Store } from "n3";

// The service knows nothing of RDF. It has two pages of books.
const book = (id, title) => ({
  type: "books",
  id,
  attributes: { title },
  relationships: { author: { data: { type: "people", id: "austen" } } },
});
const included = [{ type: "people", id: "austen", attributes: { name: "Jane Austen" } }];
const pages = {
  "/books?include=author": { data: [book("1", "Emma")], included, links: { next: "?include=author&page=2" } },
  "/books?include=author&page=2": { data: [book("2", "First Impressions")], included },
};
const service = createServer((request, response) => {
  response.writeHead(200, { "content-type": "application/vnd.api+json" }).end(JSON.stringify(pages[request.url]));
}).listen(0, "127.0.0.1");
await once(service, "listening");

// The description gives its resources IRIs, classes and predicates.
const prefixes = { schema: "https://schema.org/" };
const metatypes = defineMetatypes({
  prefixes,
  base: "https://example.org/",
  vocab: prefixes.schema,
  types: {
    books: {
      class: "schema:Book",
      properties: { title: { type: "string", predicate: "schema:name" }, author: { to: "people" } },
    },
    people: { class: "schema:Person", properties: { name: { type: "string" } } },
  },
});

const store = new Store();
const client = createClient({ metatypes, store, baseUrl: `http://127.0.0.1:${service.address().port}/` });

async function pull(occasion) {
  const { pages, added, removed } = await client.pull("books", { include: ["author"] });
  console.log(`${occasion}: ${pages} pages, ${added} triples added, ${removed} removed`);
}

await pull("The first pull");
await pull("The same again");
pages["/books?include=author&page=2"].data = [book("2", "Pride and Prejudice")];
await pull("After a change of title");

console.log(`\n${await writeRdf([...store], { prefixes })}`);
service.close();
