// Which triples each collection has put in the store, and which of them it has stated in its latest pass.
import { ensure } from "../../jsonapi/json.ts";
import { type Ledger, type LedgerEntry, readEntry } from "./ledger.ts";

/** What one collection owns of one node. */
export interface Claim {
  /** The last pass that spoke of the node. */
  pass: string;
  /** The fingerprints that it stated in that pass, and those that it stated only before. */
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

/** A triple, as its subject and its fingerprint. */
export type Fingerprinted = readonly [subject: string, fingerprint: string];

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

/** Every fingerprint of a claim. */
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
export async function announce({ ledger, owner }: Claimant, added: readonly Fingerprinted[]): Promise<void> {
  if (added.length > 0) await ledger.put([[PENDING, JSON.stringify({ owner, added })]]);
}

/** Turns what a killed pull announced into claims that no pass has stated. */
export async function settlePending(ledger: Ledger): Promise<void> {
  const pending = await readEntry<{ owner: string; added: Fingerprinted[] }>(ledger, PENDING);
  if (!pending) return;
  const all = await readClaims(
    ledger,
    pending.added.map(([subject]) => subject),
  );
  for (const [subject, fingerprint] of pending.added) {
    const claims = all.get(subject) ?? {};
    const claim = claims[pending.owner] ?? { pass: "", stated: [], earlier: [] };
    if (!ownedBy(claim).includes(fingerprint)) claim.earlier.push(fingerprint);
    claims[pending.owner] = claim;
  }
  await ledger.put([...Array.from(all, claimsEntry), [PENDING, undefined]]);
}

/** What a stored change has stated. */
export interface Written {
  readonly held: readonly Fingerprinted[];
  readonly added: readonly Fingerprinted[];
  /** The values that it has replaced. */
  readonly gone: readonly Fingerprinted[];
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
    const fingerprints = new Set(list);
    const claims = all.get(subject) ?? {};
    for (const each of Object.values(claims)) {
      each.stated = each.stated.filter((fingerprint) => !fingerprints.has(fingerprint));
      each.earlier = each.earlier.filter((fingerprint) => !fingerprints.has(fingerprint));
    }
    changed.set(subject, claims);
  }
  for (const [subject, fingerprints] of heldBySubject) {
    const claims = all.get(subject) ?? {};
    const owned = new Set([...Object.values(claims).flatMap(ownedBy), ...(addedBySubject.get(subject) ?? [])]);
    const stated = fingerprints.filter((fingerprint) => owned.has(fingerprint));
    if (stated.length === 0) continue;
    const mine = currentClaim(claimant, claims);
    const allStated = new Set([...mine.stated, ...stated]);
    mine.stated = [...allStated];
    mine.earlier = mine.earlier.filter((fingerprint) => !allStated.has(fingerprint));
    const id = rows.get(subject);
    if (id !== undefined) mine.row = { id, pass: claimant.pass };
    changed.set(subject, claims);
  }
  const entries = Array.from(changed, claimsEntry);
  await claimant.ledger.put(added.length > 0 ? [...entries, [PENDING, undefined]] : entries);
}

function bySubject(triples: readonly Fingerprinted[]): Map<string, string[]> {
  const fingerprints = new Map<string, string[]>();
  for (const [subject, fingerprint] of triples) ensure(fingerprints, subject, () => []).push(fingerprint);
  return fingerprints;
}
