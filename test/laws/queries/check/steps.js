// Takes the steps of a case, and compares each page with the model's.
import { isDeepStrictEqual } from "node:util";
import { compareRows, evaluate } from "../model/rows.js";
import { isBlank } from "../model/terms.js";
import { urlOf } from "./urls.js";

/** A broken law. Its `kind` stays the same while a case is made smaller. */
export class Violation extends Error {
  constructor(kind, seen, right) {
    super(`Law 10: ${kind}\nSeen:  ${JSON.stringify(seen)}\nRight: ${JSON.stringify(right)}`);
    this.kind = kind;
  }
}

function expect(kind, seen, right) {
  if (!isDeepStrictEqual(seen, right)) throw new Violation(kind, seen, right);
}

async function checkPage(service, url, { languages }, rows) {
  const answer = await service.get(url, languages);
  if (answer.errors) throw new Violation(`the answer is a ${answer.status}`, answer.errors, 200);
  expect("the rows differ", answer.names, rows.map(service.nameOf));
  return answer;
}

/** Long pages leave out the fields, which take most of the time. */
const fieldsFor = ({ world }, rows) =>
  Object.fromEntries(rows.length > 30 ? world.types.map(({ name }) => [`fields[${name}]`, ""]) : []);

async function checkOffsetPage(service, { query, offset: share, limit, numbered }, rows) {
  const wanted = Math.floor(share * rows.length);
  const offset = numbered ? wanted - (wanted % limit) : wanted;
  const page = numbered
    ? { "page[number]": offset / limit + 1, "page[size]": limit }
    : { "page[offset]": offset, "page[limit]": limit };
  const url = urlOf(query, { ...page, ...fieldsFor(service, rows) });
  const { meta } = await checkPage(service, url, query, rows.slice(offset, offset + limit));
  expect("the total differs", meta.total, rows.length);
}

/**
 * Follows `next` to the end, and then `prev` to the start. Each page must have the rows that now lie next to the place
 * that its cursor's row had, so no row is skipped or repeated unless a change has moved it.
 */
async function checkWalk(service, { query, pages, between }, first, counts) {
  const size = Math.max(Math.ceil(first.rows.length / pages), 1);
  // A list, and a blank node that the store cannot name, have only an index for their place. A change may shift that.
  const isByIndex = (rows) => first.isList || (!service.hasBlankPositions && rows.some(({ iri }) => isBlank(iri)));
  const rounds = [...between];
  let page = first.rows.slice(0, size);
  const start = urlOf(query, { "page[after]": "", "page[size]": size, ...fieldsFor(service, first.rows) });
  let { links } = await checkPage(service, start, query, page);
  expect("the first page's links differ", [links.prev, Boolean(links.next)], [null, first.rows.length > size]);
  let hasChanged = false;
  for (const way of ["next", "prev"]) {
    while (links[way] && page.length > 0) {
      const changes = isByIndex(page) ? [] : (rounds.shift() ?? []);
      for (const change of changes) await service.change(change);
      hasChanged ||= changes.length > 0;
      const { rows } = evaluate(service.world, query);
      if (!rows || (hasChanged && isByIndex(rows))) return;
      const beyond = rows.filter((row) =>
        way === "next" ? compareRows(row, page.at(-1)) > 0 : compareRows(row, page[0]) < 0,
      );
      page = way === "next" ? beyond.slice(0, size) : beyond.slice(-size);
      ({ links } = await checkPage(service, links[way], query, page));
      expect(`the link to the ${way} page differs`, Boolean(links[way]), beyond.length > size);
      counts.turns++;
    }
  }
}

export const noCounts = () => ({ queries: 0, withRows: 0, long: 0, turns: 0 });

export async function takeStep(service, step, counts) {
  for (const change of step.changes ?? []) await service.change(change);
  if (!step.query) return;
  const result = evaluate(service.world, step.query);
  if (result.isOtherType) return;
  counts.queries++;
  if (result.isMissing) {
    const { status } = await service.get(urlOf(step.query, {}), []);
    return expect("an owner out of scope is found", status, 404);
  }
  if (result.rows.length > 0) counts.withRows++;
  if (result.rows.length > 200) counts.long++;
  await (step.pages ? checkWalk(service, step, result, counts) : checkOffsetPage(service, step, result.rows));
}
