// The model's queries as URLs.

function filterParameters(filter, prefix) {
  return Object.entries(filter).flatMap(([path, entry]) => {
    const name = `${prefix}[${path}]`;
    if (Array.isArray(entry)) return entry.flatMap((member, index) => filterParameters(member, `${name}[${index}]`));
    return Object.entries(entry).flatMap(([operator, value]) => {
      if (operator === "eq" && !value.includes(",")) return [[name, value]];
      if (operator !== "in") return [[`${name}[${operator}]`, value]];
      if (value.every((item) => /^[^,]+$/.test(item))) return [[`${name}[in]`, value.join(",")]];
      return value.map((item) => [`${name}[in][]`, item]);
    });
  });
}

const sortKey = ({ path, descending, lower }) => (descending ? "-" : "") + (lower ? `lower(${path})` : path);

/** `more` has other parameters, such as those of the page. */
export function urlOf({ type, owner, key, filter, batch, sort }, more) {
  const parameters = new URLSearchParams([
    ...filterParameters(filter, "filter"),
    ...(batch ? [["filter[id]", batch]] : []),
    ...(sort.length > 0 ? [["sort", sort.map(sortKey).join(",")]] : []),
    ...Object.entries(more),
  ]);
  return `/${owner ? `${type}/${encodeURIComponent(owner)}/${key}` : type}?${parameters}`;
}
