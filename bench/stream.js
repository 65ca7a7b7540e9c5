// Streams flat records out, and prints how many resources the text holds.
import { streamDocument } from "metatype-jsonapi";
import { metatypes } from "./shape.js";

function* people(count) {
  for (let n = 0; n < count; n++) yield { id: `${n}`, name: `Person ${n}`, email: `p${n}@example.org` };
}

let resources = 0;
for await (const chunk of streamDocument(metatypes, people(Number(process.argv[2])), { type: "people" }))
  resources += chunk.split('"type":"people"').length - 1;
console.log(resources);
