// A normalising step at a boundary: callers send relaxed documents, and the code behind it sees valid JSON:API.
import { defineMetatypes, JsonApiError, normalize, validate } from "metatype-jsonapi";

const metatypes = defineMetatypes({
  types: {
    plants: { properties: { name: { type: "string" }, bed: { to: "beds" }, keeper: { to: ["people", "clubs"] } } },
    beds: {},
    people: {},
    clubs: {},
  },
});

/** The boundary. The URL supplies the type of primary data, and the description that of each target. */
function admit(url, body) {
  const onRepair = ({ source, detail }) => console.log(`mended ${source.pointer}: ${detail}`);
  const document = normalize(metatypes, body, { type: url, onRepair });
  const faults = validate(document, { as: "update" });
  if (faults.length > 0) throw new JsonApiError(faults);
  return document;
}

const requests = {
  "No types, and numbers as ids": {
    id: 7,
    attributes: { name: "Quince" },
    relationships: { bed: { data: { id: 2 } } },
  },
  "A keeper that may be a person or a club": { id: "7", relationships: { keeper: { data: { id: "4" } } } },
  "A type that is not the endpoint's": { type: "beds", id: "7" },
};

for (const [title, data] of Object.entries(requests)) {
  console.log(`\n# ${title}\n`);
  try {
    console.log(`admitted ${JSON.stringify(admit("/plants/7", { data }))}`);
  } catch (error) {
    if (!(error instanceof JsonApiError)) throw error;
    console.log(`refused with ${error.status} at ${error.message}`);
  }
}
