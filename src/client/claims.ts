// Which triples each collection has put in the store, and which of them it has stated in its latest pass.
import { ensure } from "../jsonapi/json.ts";
import { type Ledger, type LedgerEntry, readEntry } from "./ledger.ts";

/** What one collection owns of one node. */
export interface Claim {
  /** The last pass that spoke of the node. */
  pass: string;
  /** The prints that it stated in that pass, and those that it stated only before. */
  stated: string[];
  earlier: string[];
  /** The node's id on the wire, if it has been a row of the collection, and the last pass in which it was. */
  row?: { id: string; pass: string } | undefined;
}

/** The claims on a node, by owner. */
export type Claims = { [owner: string]: Claim };

/** A collection in one pass. */
export interface Claimant {
  readonly ledger: Ledger;
  readonly owner: string;
  readonly pass: string;
}

/** A triple, as its subject and its print. */
export type Printed = readonly [subject: string, print: string];

const NODE = "node ";
const PENDING = "pending";

/** Reads the claims on some nodes. */
export async function readClaims(ledger: Ledger, nodes: Iterable<string>): Promise<Map<string, Claims>> {
  const distinct = [...new Set(nodes)];
  const texts = await ledger.get(distinct.map((node) => NODE + node));
  return new Map(distinct.map((node, index) => [node, JSON.parse(texts[index] ?? "{}")]));
}

/** Gives all claims, some nodes at a time. */
export async function* scanClaims(ledger: Ledger): AsyncGenerator<[node: string, claims: Claims][], void> {
  for await (const entries of ledger.scan())
    yield entries
      .filter(([key]) => key.startsWith(NODE))
      .map(([key, text]) => [key.slice(NODE.length), JSON.parse(text)]);
}

/** The ledger's entry for the claims on a node. */
export function claimsEntry([node, claims]: readonly [string, Claims]): LedgerEntry {
  return [NODE + node, Object.keys(claims).length > 0 ? JSON.stringify(claims) : undefined];
}

/** Every print of a claim. */
export function ownedBy(claim: Claim | undefined): string[] {
  return claim ? [...claim.stated, ...claim.earlier] : [];
}

/** The owner's claim as it stands in this pass. */
function currentClaim({ owner, pass }: Claimant, claims: Claims): Claim {
  const known = claims[owner];
  const claim = known?.pass === pass ? known : { pass, stated: [], earlier: ownedBy(known), row: known?.row };
  claims[owner] = claim;
  return claim;
}

/**
 * Notes what a change is about to add. A kill between the change and its claims would otherwise leave triples
 * that look like someone else's, and that no prune would remove.
 */
export async function announce({ ledger, owner }: Claimant, added: readonly Printed[]): Promise<void> {
  if (added.length > 0) await ledger.put([[PENDING, JSON.stringify({ owner, added })]]);
}

/** Turns what a killed pull announced into claims that no pass has stated. */
export async function settlePending(ledger: Ledger): Promise<void> {
  const pending = await readEntry<{ owner: string; added: Printed[] }>(ledger, PENDING);
  if (!pending) return;
  const all = await readClaims(
    ledger,
    pending.added.map(([subject]) => subject),
  );
  for (const [subject, print] of pending.added) {
    const claims = all.get(subject) ?? {};
    const claim = claims[pending.owner] ?? { pass: "", stated: [], earlier: [] };
    if (!ownedBy(claim).includes(print)) claim.earlier.push(print);
    claims[pending.owner] = claim;
  }
  await ledger.put([...Array.from(all, claimsEntry), [PENDING, undefined]]);
}

/** What a stored change has stated. */
export interface Written {
  readonly held: readonly Printed[];
  readonly added: readonly Printed[];
  /** The values that it has replaced. */
  readonly gone: readonly Printed[];
  /** The wire ids of the page's rows, by node. */
  readonly rows: ReadonlyMap<string, string>;
}

/** Claims what a change has added, and what it has stated that a pull owns. A triple that was there before is not claimed. */
export async function claim(
  claimant: Claimant,
  all: Map<string, Claims>,
  { held, added, gone, rows }: Written,
): Promise<void> {
  const heldBySubject = bySubject(held);
  const addedBySubject = bySubject(added);
  const changed = new Map<string, Claims>();
  for (const [subject, list] of bySubject(gone)) {
    const prints = new Set(list);
    const claims = all.get(subject) ?? {};
    for (const each of Object.values(claims)) {
      each.stated = each.stated.filter((print) => !prints.has(print));
      each.earlier = each.earlier.filter((print) => !prints.has(print));
    }
    changed.set(subject, claims);
  }
  for (const [subject, prints] of heldBySubject) {
    const claims = all.get(subject) ?? {};
    const owned = new Set([...Object.values(claims).flatMap(ownedBy), ...(addedBySubject.get(subject) ?? [])]);
    const stated = prints.filter((print) => owned.has(print));
    if (stated.length === 0) continue;
    const mine = currentClaim(claimant, claims);
    const allStated = new Set([...mine.stated, ...stated]);
    mine.stated = [...allStated];
    mine.earlier = mine.earlier.filter((print) => !allStated.has(print));
    const id = rows.get(subject);
    if (id !== undefined) mine.row = { id, pass: claimant.pass };
    changed.set(subject, claims);
  }
  const entries = Array.from(changed, claimsEntry);
  await claimant.ledger.put(added.length > 0 ? [...entries, [PENDING, undefined]] : entries);
}

function bySubject(triples: readonly Printed[]): Map<string, string[]> {
  const prints = new Map<string, string[]>();
  for (const [subject, print] of triples) ensure(prints, subject, () => []).push(print);
  return prints;
}
