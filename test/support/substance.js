const isEmpty = (value) => value === null || (Array.isArray(value) && value.length === 0);

/** What RDF must keep of a document: by resource, its non-empty attributes and its linkage, in any order. */
export function substance({ data, included = [] }) {
  const resources = new Map();
  for (const { type, id, attributes = {}, relationships = {} } of [data ?? [], included].flat()) {
    const key = JSON.stringify([type, id]);
    const fields = resources.get(key) ?? new Map();
    for (const [name, value] of Object.entries(attributes)) if (!isEmpty(value)) fields.set(`attribute ${name}`, value);
    for (const [name, { data: linkage = null }] of Object.entries(relationships)) {
      const targets = [linkage ?? []].flat().map((target) => `${target.type} ${target.id}`);
      if (!isEmpty(linkage)) fields.set(`${Array.isArray(linkage) ? "to-many" : "to-one"} ${name}`, targets.sort());
    }
    resources.set(key, fields);
  }
  return sorted(Array.from(resources, ([key, fields]) => [key, sorted([...fields])]));
}

const sorted = (entries) => entries.sort(([a], [b]) => (a < b ? -1 : 1));
