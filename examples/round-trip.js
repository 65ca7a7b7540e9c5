// The main job: a typeless document, its record, its Turtle, and the valid document back.
import { readFileSync } from "node:fs";
import { inspect } from "node:util";
import { defineMetatypes, fromDocument, stringify, toDocument, validate } from "metatype-jsonapi";
import { fromQuads, parseRdf, toQuads, writeRdf } from "metatype-jsonapi/rdf";

const read = (name) => readFileSync(new URL(name, import.meta.url), "utf8");
const show = (title, text) => console.log(`\n# ${title}\n\n${text.trim()}`);

const metatypes = defineMetatypes(JSON.parse(read("metatypes.json")));
const typeless = read("article.json");
show("A document with no types, from the endpoint /articles/1", typeless);

const { data: article } = fromDocument(metatypes, typeless, { type: "/articles/1" });
show("Its record", inspect(article, { depth: 3 }));

const turtle = await writeRdf(toQuads(metatypes, article), { prefixes: metatypes.description.prefixes });
show("Its Turtle", turtle);

const { quads } = await parseRdf(turtle);
const { data } = fromQuads(metatypes, quads, { ids: [article.id] });
const document = toDocument(metatypes, data[0]);
const faults = validate(document);
show(`The document back from the Turtle, with ${faults.length} faults against JSON:API 1.1`, stringify(document, 2));
process.exitCode = faults.length === 0 ? 0 : 1;
