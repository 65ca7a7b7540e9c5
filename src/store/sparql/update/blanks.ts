// Plans the part of a change that involves stored blank nodes: lists, and links to and from other blank nodes.
import type { Quad, Term } from "@rdfjs/types";
import { ensure } from "../../../jsonapi/json.ts";
import { freshNodes, quad, tripleKey } from "../../../rdf/terms.ts";
import type { Change } from "../../contract.ts";
import { readsTheSame } from "../confirm/same-value.ts";
import { isStoredBlank } from "../protocol/results.ts";
import { type Scope, unaddressable } from "../syntax.ts";
import { type Cell, type Chain, chainsMatch, chainsOf, isCellTriple, itemOf, triplesOf } from "./chains.ts";
import { isClosed, type ListEdit, planListEdit } from "./list-edit.ts";
import { locateHead } from "./locate.ts";
import { planNamedEdit } from "./named-edit.ts";
import { blankSubjectsPattern, blankValuesPattern, bySlot, inverseSlotOf, listsPattern, slotOf } from "./slots.ts";
import type { Survey } from "./survey.ts";

/** A change that edits more lists than this rewrites them, since any number of whole lists go in one pattern. */
const MAX_EDITS = 20;

/** How an update deals with the blank nodes of a change. */
export interface BlankPlan {
  /** Patterns that bind `?s ?p ?o` to triples that go. */
  readonly patterns: string[];
  readonly edits: ListEdit[];
  /** The triples to add that need no stored blank node. */
  readonly add: Quad[];
  /** How many triples of cells go. */
  readonly removedCells: number;
}

/** The added triples, by the chain whose cells or items they are connected to through any new blank nodes. */
interface AddedTriples {
  readonly byChain: ReadonlyMap<Chain | undefined, Quad[]>;
  /** The chains that an added triple joins to another. */
  readonly joined: ReadonlySet<Chain>;
}

function groupAdditions(add: readonly Quad[], chains: readonly Chain[]): AddedTriples {
  const blanksOf = ({ subject, object }: Quad): Term[] =>
    [subject, object].filter((each) => each.termType === "BlankNode");
  const byLabel = new Map<string, Quad[]>();
  for (const each of add) for (const node of blanksOf(each)) ensure(byLabel, node.value, () => []).push(each);
  const owners = new Map<Quad, Chain>();
  const joined = new Set<Chain>();
  for (const chain of chains) {
    const nodes = chain.cells.flatMap((cell) => [cell.node, itemOf(cell) ?? cell.node]);
    const labels = new Set(nodes.filter(isStoredBlank).map(({ value }) => value));
    for (const label of labels) {
      for (const each of byLabel.get(label) ?? []) {
        const owner = ensure(owners, each, () => chain);
        if (owner !== chain) joined.add(owner).add(chain);
        for (const node of blanksOf(each)) if (!isStoredBlank(node)) labels.add(node.value);
      }
    }
  }
  const byChain = new Map<Chain | undefined, Quad[]>();
  for (const each of add) ensure(byChain, owners.get(each), () => []).push(each);
  return { byChain, joined };
}

/** Gives some triples with a new blank node in the place of each of these cells. */
export function withNewCells(cells: readonly Cell[], triples: readonly Quad[]): Quad[] {
  const fresh = freshNodes();
  const copies = new Map(cells.map(({ node }) => [node.value, fresh()]));
  const copyOf = (node: Term) => (node.termType === "BlankNode" ? copies.get(node.value) : undefined);
  return triples.map(({ subject, predicate, object }) =>
    quad(copyOf(subject) ?? subject, predicate, copyOf(object) ?? object),
  );
}

/** The chains that a change knows of. */
export function knownChains({ remove, lists = [] }: Change): Chain[] {
  return chainsOf([...lists, ...remove]);
}

/** Plans all removals that involve a blank node, and the additions that depend on them. Refuses what it cannot find. */
export function planBlanks(change: Change, survey: Survey, scope: Scope, isVirtuoso: boolean): BlankPlan {
  const chains = knownChains(change);
  const inChains = new Set(chains.flatMap(({ cells }) => triplesOf(cells).map(tripleKey)));
  if (change.remove.some((each) => isCellTriple(each) && !inChains.has(tripleKey(each)))) unaddressable();

  const { byChain, joined } = groupAdditions(change.add, chains);
  const removed = new Set(change.remove.map(tripleKey));
  const isRemoved = (triple: Quad): boolean => removed.has(tripleKey(triple));
  const goesWhole = ({ entry, cells }: Chain): boolean =>
    isClosed(cells) && [entry, ...triplesOf(cells)].every(isRemoved);
  const presentIn = (slot: string): readonly Chain[] => survey.chains.get(slot) ?? [];
  // A slot that loses all of its blank values needs no pattern to tell them apart. An edited list is left out of that:
  // it removes its own entry, so that an edit which does not find its cells removes nothing.
  const replaced = chains.filter((chain) => isRemoved(chain.entry) && !byChain.has(chain));
  const emptied = new Set<string>();
  for (const [slot, entries] of bySlot(replaced.map(({ entry }) => entry)))
    if (entries.length >= presentIn(slot).length) emptied.add(slot);

  const edits: ListEdit[] = [];
  const wholeSlots = new Set<string>();
  const rewritten: Chain[] = [];
  const named: Chain[] = [];
  for (const chain of chains) {
    const slot = slotOf(chain.entry);
    const add = byChain.get(chain) ?? [];
    const isEdited = add.length > 0 || joined.has(chain);
    const removesEntry = isRemoved(chain.entry) && !emptied.has(slot);
    const removedCells = triplesOf(chain.cells).filter(isRemoved).length;
    if (!removesEntry && removedCells === 0 && !isEdited) continue;
    if (chain.cells.length === 0) unaddressable();

    const fillsSlot = presentIn(slot).length <= 1 && isClosed(chain.cells);
    if (fillsSlot && !isEdited && goesWhole(chain)) {
      wholeSlots.add(slot);
      continue;
    }
    if (isVirtuoso) {
      named.push(chain);
      continue;
    }

    const { head, matches } = locateHead(chain, presentIn(slot), scope);
    // Lists that cannot be told apart can still go together.
    const isTwin = (other: Chain): boolean =>
      slotOf(other.entry) === slot && chainsMatch(chain, other, readsTheSame) && goesWhole(other);
    if (matches.length > 1 && (!goesWhole(chain) || chains.filter(isTwin).length < matches.length)) unaddressable();

    // An engine fills in all added triples for each one that it removes, so a large edit is better made as a rewrite.
    const isCheap =
      !isEdited || (!joined.has(chain) && byChain.size <= MAX_EDITS && add.length * removedCells < 1_000_000);
    const edit = isCheap ? planListEdit({ chain, isRemoved, removesEntry, add }, head, scope) : undefined;
    if (edit) {
      edits.push(edit);
      continue;
    }
    if (!isEdited || !chain.isSound) unaddressable();
    rewritten.push(chain);
    if (fillsSlot) wholeSlots.add(slot);
    else
      edits.push(
        planListEdit({ chain, isRemoved: () => true, removesEntry: true, add: [] }, head, scope) ?? unaddressable(),
      );
  }

  if (named.length > 0)
    edits.push(
      planNamedEdit(
        named,
        isRemoved,
        named.flatMap((chain) => byChain.get(chain) ?? []),
      ),
    );

  const entrySlots = [...new Set([...emptied, ...wholeSlots])];
  const rewrittenCells = rewritten.flatMap(({ cells }) => cells);
  const afterRewrite = rewritten.flatMap((chain) => [
    ...[chain.entry, ...triplesOf(chain.cells)].filter((each) => !isRemoved(each)),
    ...(byChain.get(chain) ?? []),
  ]);
  return {
    patterns: [
      ...(entrySlots.length > 0 ? [blankValuesPattern(entrySlots)] : []),
      ...(wholeSlots.size > 0 ? [listsPattern([...wholeSlots], scope)] : []),
      ...blankSubjectPatterns(change.remove, survey),
    ],
    edits,
    add: [...(byChain.get(undefined) ?? []), ...withNewCells(rewrittenCells, afterRewrite)],
    removedCells: change.remove.filter(isCellTriple).length + rewrittenCells.length * 2,
  };
}

/** Links from blank nodes to one IRI can only be removed all together. */
function blankSubjectPatterns(remove: readonly Quad[], survey: Survey): string[] {
  const subjects = new Map<string, Set<string>>();
  for (const each of remove) {
    if (each.subject.termType !== "BlankNode" || isCellTriple(each)) continue;
    if (each.object.termType !== "NamedNode") unaddressable();
    ensure(subjects, inverseSlotOf(each), () => new Set()).add(each.subject.value);
  }
  for (const [slot, { size }] of subjects) if ((survey.blankSubjects.get(slot) ?? 0) > size) unaddressable();
  return subjects.size > 0 ? [blankSubjectsPattern([...subjects.keys()])] : [];
}
