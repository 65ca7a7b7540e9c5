// Writing what a page states into a store.

import { JsonApiError } from "../../jsonapi/error.ts";
import { show } from "../../jsonapi/json.ts";
import { addWarning, type Report } from "../../jsonapi/report.ts";
import { single } from "../../metatype/context.ts";
import { isBlank, toWireId } from "../../metatype/ids.ts";
import type { Model } from "../../metatype/model.ts";
import { idText } from "../../metatype/records.ts";
import { edgesOf, hasForwardEdge } from "../../rdf/binding/index.ts";
import { isOfType, languageWritten } from "../../rdf/languages.ts";
import { storedValuesOf } from "../../rdf/mapping/read-property.ts";
import { messageOf } from "../../rdf/syntax/syntax.ts";
import { idOf } from "../../rdf/terms.ts";
import { showAlike } from "../../rdf/values.ts";
import { type Editor, edit } from "../../repository/edit.ts";
import type { FieldOperation, Statement } from "../../repository/operations.ts";
import { storeFailed } from "../../store/failures.ts";
import { targetId } from "../partial.ts";
import { classesFirstAndLast, type Destination, inTransaction, type Upserted } from "../upsert.ts";
import {
  announce,
  type Claimant,
  type Claims,
  claim,
  type Fingerprinted,
  ownedBy,
  readClaims,
  type Written,
} from "./claims.ts";
import { fieldFingerprints, fingerprintOf, heldFingerprints, removeTriple, triplesOf } from "./fingerprints.ts";
import type { Stated } from "./read-page.ts";
import { keepingStated, noteLinks, type StatedLinks, warnOfShortList } from "./stated-links.ts";

/** What storing needs. */
export interface Storing extends Destination {
  readonly model: Model;
  readonly report: Report;
  readonly links: StatedLinks;
  /** The most triples that one change may add. */
  readonly changeSize: number;
}

/** Virtuoso refuses a change of about 2,000 triples. */
export const SAFE_CHANGE_SIZE = 1000;

/** Runs a step on a store, and gives any failure of it as ours. */
export function onStore<Result>(signal: AbortSignal | undefined, step: Promise<Result>): Promise<Result> {
  return step.catch((error) => {
    throw error instanceof JsonApiError || signal?.aborted
      ? error
      : storeFailed(`The store failed: ${messageOf(error)}`, error);
  });
}

/** Stores a page. With a claimant, its ledger learns of each change. */
export async function storePage(storing: Storing, stated: Stated, claimant?: Claimant): Promise<Upserted> {
  noteLinks(storing.links, stated.statements);
  const counts = { added: 0, removed: 0 };
  for (const statements of inChanges(stated.statements, storing.changeSize)) {
    const { added, removed } = await storeChange(storing, { ...stated, statements }, claimant);
    counts.added += added;
    counts.removed += removed;
  }
  return counts;
}

/** Divides statements into changes. Those with a blank node stay together, since its label may hold in one change only. */
function inChanges(statements: readonly Statement[], size: number): (readonly Statement[])[] {
  const weightOf = (each: Statement): number =>
    each.kind === "create" ? 1 : Math.max(each.values.length, 1) * (each.property.ordered ? 2 : 1);
  if (statements.reduce((sum, each) => sum + weightOf(each), 0) <= size) return [statements];
  const hasBlank = (each: Statement): boolean =>
    isBlank(each.node) || (each.kind !== "create" && each.values.some(({ termType }) => termType === "BlankNode"));
  const changes: Statement[][] = [];
  let room = 0;
  for (const each of statements.filter((one) => !hasBlank(one)).flatMap((one) => inParts(one, size))) {
    if (weightOf(each) > room) {
      changes.push([]);
      room = size;
    }
    changes.at(-1)?.push(each);
    room -= weightOf(each);
  }
  return [...changes, statements.filter(hasBlank)].filter(({ length }) => length > 0);
}

/** A large set is added in parts. To replace it then only removes. A list cannot be divided. */
function inParts(statement: Statement, size: number): Statement[] {
  if (statement.kind === "create" || statement.property.ordered || statement.values.length <= size) return [statement];
  const parts: Statement[] = [];
  for (let start = 0; start < statement.values.length; start += size)
    parts.push({ ...statement, kind: "add", values: statement.values.slice(start, start + size) });
  return statement.kind === "add" ? parts : [...parts, statement];
}

/** What the edits of one change have come to. */
interface EditResults extends Omit<Written, "rows"> {
  /** The to-manys that lacked a stated link. */
  readonly short: readonly FieldOperation[];
  /** The texts that took the place of what may have been another language. */
  readonly translated: readonly FieldOperation[];
}

async function storeChange(storing: Storing, stated: Stated, claimant: Claimant | undefined): Promise<Upserted> {
  const { model, report, links } = storing;
  const { statements, language } = stated;
  const claims = claimant && (await readClaims(claimant.ledger, statements.flatMap(subjectsOf)));
  let outcome: EditResults = { held: [], added: [], gone: [], short: [], translated: [] };
  const counts = await inTransaction(model, storing, language ? [language] : [], async (transaction) => {
    outcome = await transaction.read((editor) =>
      claims
        ? editAndCompare(editor, links, statements, claims, claimant.owner)
        : { ...outcome, short: editAll(editor, links, statements) },
    );
    if (claimant) await announce(claimant, outcome.added);
    return transaction.commit();
  });
  for (const operation of outcome.short) warnOfShortList(report, operation);
  for (const { property, language } of outcome.translated) {
    const detail = `Another pull has stored ${show(property.name)} with no language tag, so the text in ${show(language)} replaces it. Pull each language into a graph of its own.`;
    addWarning(report, "not-carried", detail);
  }
  if (claims) await claim(claimant, claims, { ...outcome, rows: rowsOf(model, stated) });
  return counts;
}

/** Applies statements to a draft, and gives the to-manys that lacked a stated link. */
function editAll(editor: Editor, links: StatedLinks, statements: readonly Statement[]): FieldOperation[] {
  const short: FieldOperation[] = [];
  for (const statement of classesFirstAndLast(statements)) {
    const operation = keepingStated(links, editor, statement);
    if (operation !== statement && operation.kind !== "create") short.push(operation);
    edit(editor, operation);
  }
  return short;
}

/** `editAll`, with what a ledger must learn of it. */
function editAndCompare(
  editor: Editor,
  links: StatedLinks,
  statements: readonly Statement[],
  claims: ReadonlyMap<string, Claims>,
  owner: string,
): EditResults {
  const replacements = statements.filter(
    (each): each is FieldOperation =>
      each.kind === "replace" && hasForwardEdge(each.property) && claims.get(each.node)?.[owner] !== undefined,
  );
  const ofStatements = (): Fingerprinted[] => statements.flatMap((each) => heldFingerprints(editor, each));
  const ofFields = (): Fingerprinted[] => replacements.flatMap((each) => fieldFingerprints(editor, each));
  const heldBefore = ofStatements();
  const fieldsBefore = ofFields();
  const translated = statements.filter((each) => replacesOtherText(editor, each, claims.get(each.node) ?? {}, owner));
  const short = editAll(editor, links, statements);
  for (const each of replacements) dropOutdated(editor, each, claims.get(each.node) ?? {}, owner);
  const held = ofStatements();
  return { held, added: without(held, heldBefore), gone: without(fieldsBefore, ofFields()), short, translated };
}

/** A text with no tag is replaced whatever its language, and a pull in another language counts as another owner. */
function replacesOtherText(
  editor: Editor,
  statement: Statement,
  claims: Claims,
  owner: string,
): statement is FieldOperation {
  const owners = Object.keys(claims);
  if (statement.kind !== "replace" || !statement.language || owners.length === 0 || owners.includes(owner))
    return false;
  const { property, values } = statement;
  if (!isOfType(property, "string")) return false;
  const stored = storedValuesOf(editor, statement);
  return languageWritten(statement, stored) === "" && !showAlike(property, stored.shown, values);
}

function without(triples: readonly Fingerprinted[], others: readonly Fingerprinted[]): Fingerprinted[] {
  const keys = new Set(others.map(String));
  return triples.filter((each) => !keys.has(String(each)));
}

function subjectsOf(statement: Statement): string[] {
  if (statement.kind === "create") return [statement.node];
  const { node, property, values } = statement;
  return edgesOf(property).flatMap(({ inverse }) => (inverse ? values.map(idOf) : node));
}

function rowsOf(model: Model, { primary }: Stated): Map<string, string> {
  return new Map(
    primary.map((record) => {
      const node = targetId(model, record) ?? "";
      return [node, idText(record.$id) ?? toWireId(model.types.get(String(record.type))?.base, node)];
    }),
  );
}

/**
 * An inferred description may give a field another type than it had in an earlier pull. A replace leaves the old value,
 * since it does not fit and may be someone else's. The ledger knows that it is this collection's.
 */
function dropOutdated(editor: Editor, operation: FieldOperation, claims: Claims, owner: string): void {
  const { owned, fitting, list } = storedValuesOf(editor, operation);
  const inUse = new Set(list ? [list.head] : fitting);
  for (const value of owned.filter((each) => !inUse.has(each))) {
    if (operation.values.some((each) => each.equals(value))) continue;
    for (const triple of triplesOf(operation, [value])) {
      const fingerprint = fingerprintOf(editor, triple);
      const owners = Object.keys(claims).filter((each) => ownedBy(claims[each]).includes(fingerprint));
      if (single(owners) === owner) removeTriple(editor, triple);
    }
  }
}
