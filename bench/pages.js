// A page for a browser, beside the JSON:API document of the same URL.
import { strictEqual } from "node:assert";
import { toQuads } from "metatype-jsonapi/rdf";
import { createHandler } from "metatype-jsonapi/server";
import { rdfjsStore } from "metatype-jsonapi/store";
import { Store } from "n3";
import { figure, race, table, times } from "./measure.js";
import { metatypes, ourArticles } from "./shape.js";

const dataset = new Store(toQuads(metatypes, ourArticles(10_000)));
const rows = [];
for (const exclusive of [false, true]) {
  const handler = createHandler({ metatypes, store: rdfjsStore(dataset, { exclusive }), html: true });
  const getting = (paths, accept) => ({
    async run() {
      for (const path of paths) {
        const response = await handler(new Request(`http://localhost/${path}`, { headers: { accept } }));
        strictEqual(response.status, 200);
        await response.text();
      }
    },
  });
  // The second list has the requests that give a program what the page shows.
  for (const [name, path, same] of [
    ["a table", "articles", ["articles?include=author&fields[people]=name"]],
    ["a resource", "articles/7", ["articles/7?include=author&fields[people]=name"]],
    ["a resource that is linked to", "people/7", ["people/7", "articles?filter[author]=7&fields[articles]=title"]],
    ["the root", "", ["", ...["articles", "people", "comments"].map((type) => `${type}?page[size]=1`)]],
  ]) {
    const { page, json, all } = await race({
      page: getting([path], "text/html"),
      json: getting([path], "application/vnd.api+json"),
      all: getting(same, "application/vnd.api+json"),
    });
    rows.push({
      Store: exclusive ? "n3, exclusive" : "n3",
      Page: name,
      "Page, ms": figure(page),
      "Against the same URL": times(page / json),
      "Against the same data": times(page / all),
    });
  }
}
table("Pages", rows);
