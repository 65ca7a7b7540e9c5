// Removing the triples that some collections once put in the store, and have not stated in a whole pass.

import { JsonApiError } from "../../jsonapi/error.ts";
import { isObject } from "../../jsonapi/json.ts";
import { addWarning } from "../../jsonapi/report.ts";
import { isBlank } from "../../metatype/ids.ts";
import { idText } from "../../metatype/records.ts";
import { nodeOf } from "../../rdf/terms.ts";
import { completeStore } from "../../store/complete.ts";
import { request, type Transport } from "../transport.ts";
import { inTransaction } from "../upsert.ts";
import { type Claim, type Claims, claimsEntry, ownedBy, scanClaims } from "./claims.ts";
import { fingerprintOf, removeTriple } from "./fingerprints.ts";
import type { Ledger } from "./ledger.ts";
import type { Progress } from "./progress.ts";
import type { Storing } from "./store-page.ts";

/** A pass that has ended. */
export interface Pruning extends Storing {
  readonly transport: Transport;
  readonly ledger: Ledger;
  readonly pass: string;
  /** Its collections, by owner. */
  readonly collections: ReadonlyMap<string, Progress>;
}

/** Prunes, unless rows may be missing, and gives the number of triples that it removed. */
export async function prune(pruning: Pruning): Promise<number> {
  const doubt = await findDoubt(pruning);
  if (doubt !== undefined) {
    addWarning(pruning.report, "incomplete-copy", `Nothing is pruned, because ${doubt}.`);
    return 0;
  }
  let removed = 0;
  for await (const nodes of scanClaims(pruning.ledger)) {
    let batch: Stale[] = [];
    let size = 0;
    for (const stale of nodes.flatMap(([node, claims]) => release(pruning, node, claims) ?? [])) {
      if (size + stale.fingerprints.size > pruning.changeSize) {
        removed += await remove(pruning, batch);
        batch = [];
        size = 0;
      }
      batch.push(stale);
      size += stale.fingerprints.size;
    }
    removed += await remove(pruning, batch);
  }
  return removed;
}

/** Gives a reason to think that the pass has missed something. A collection that owns nothing cannot give one. */
async function findDoubt(pruning: Pruning): Promise<string | undefined> {
  const { ledger, collections, pass } = pruning;
  if ([...collections.values()].every(({ complete, mayShift }) => complete && !mayShift)) return undefined;
  for await (const nodes of scanClaims(ledger)) {
    for (const [owner, claim] of nodes.flatMap(([, claims]) => Object.entries(claims))) {
      const collection = collections.get(owner);
      if (collection && !collection.complete) return `the copy of ${collection.url} may be incomplete`;
      if (!collection?.mayShift || !claim.row || claim.row.pass === pass) continue;
      if (await mayStillExist(pruning, collection.url, claim.row.id))
        return `the pages of ${collection.url} lacked the resource ${JSON.stringify(claim.row.id)}, which may still exist`;
    }
  }
  return undefined;
}

/** A delete at the service moves the later rows to earlier pages, so one can be passed over with no sign. This asks for it. */
async function mayStillExist({ transport, signal }: Pruning, collection: string, id: string): Promise<boolean> {
  const url = new URL(collection);
  // A resource that has left a filter still exists, so its answer would tell nothing.
  if ([...url.searchParams.keys()].some((name) => name.startsWith("filter"))) return false;
  try {
    const resource = `${url.origin}${url.pathname.replace(/\/$/, "")}/${encodeURIComponent(id)}`;
    const data = (await request(transport, resource, { signal })).document?.data;
    return isObject(data) && idText(data.id) === id;
  } catch (error) {
    if (!(error instanceof JsonApiError)) throw error;
    return error.status >= 500 || error.status === 429 || error.status === 401;
  }
}

/** The fingerprints to remove of a node, and the claims that are left on it. */
interface Stale {
  readonly node: string;
  readonly fingerprints: ReadonlySet<string>;
  readonly claims: Claims;
}

/** Gives up what the pass has not stated of a node. What another collection owns too stays in the store. */
function release({ collections, pass, store, report }: Pruning, node: string, claims: Claims): Stale | undefined {
  const fingerprints = new Set<string>();
  const left: Claims = {};
  for (const [owner, claim] of Object.entries(claims)) {
    const row = claim.row?.pass === pass ? claim.row : undefined;
    const rest: Claim | undefined = claim.pass === pass ? { ...claim, earlier: [], row } : undefined;
    if (!collections.has(owner)) left[owner] = claim;
    else {
      for (const fingerprint of rest ? claim.earlier : ownedBy(claim)) fingerprints.add(fingerprint);
      if (rest) left[owner] = rest;
    }
  }
  if (fingerprints.size === 0 && Object.keys(left).length === Object.keys(claims).length) return undefined;
  for (const [owner, claim] of Object.entries(left)) {
    const shared = ownedBy(claim).filter((fingerprint) => fingerprints.has(fingerprint));
    for (const fingerprint of shared) fingerprints.delete(fingerprint);
    if (shared.length > 0 && !collections.has(owner))
      addWarning(
        report,
        "incomplete-copy",
        "Triples that a pull of another URL has stated too are not pruned.",
        undefined,
        { node },
      );
  }
  if (isBlank(node) && !completeStore(store).namesBlankNodes) {
    addWarning(
      report,
      "incomplete-copy",
      "This store cannot name a blank node, so resources with no IRI are not pruned.",
    );
    fingerprints.clear();
  }
  return { node, fingerprints, claims: left };
}

/** The ledger follows the store, so a kill between the two leaves only claims on triples that are gone. */
async function remove(pruning: Pruning, batch: readonly Stale[]): Promise<number> {
  if (batch.length === 0) return 0;
  const { removed } = await inTransaction(pruning.model, pruning, [], async (transaction) => {
    await transaction.read((editor) => {
      for (const { node, fingerprints } of batch.filter((each) => each.fingerprints.size > 0))
        for (const [predicate, values] of editor.graph.about(node) ?? [])
          for (const triple of values.map((object) => ({ subject: nodeOf(node), predicate, object })))
            if (fingerprints.has(fingerprintOf(editor, triple))) removeTriple(editor, triple);
    });
    return transaction.commit();
  });
  await pruning.ledger.put(batch.map(({ node, claims }) => claimsEntry([node, claims])));
  return removed;
}
