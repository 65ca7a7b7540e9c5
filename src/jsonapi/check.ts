// The parts that `validate` is built from: each check looks at one value and notes what is wrong with it.
import type { ErrorCode } from "./error.ts";
import { isObject, type Members, own, pointer, show, type Token } from "./json.ts";
import { isForeignMember, isMemberName, MEMBER_NAME_RULE } from "./names.ts";
import { addFault, type Report } from "./report.ts";

/** One walk over a document. */
export interface DocumentCheck {
  readonly report: Report;
  /** The way from the root to the value in hand. */
  readonly path: Token[];
  /** True for 1.1, false for 1.0. */
  readonly modern: boolean;
}

/** Looks at the value that the walk has reached. */
export type Check = (value: unknown, walk: DocumentCheck) => void;

/** Notes a fault at the value in hand. */
export function refuse(walk: DocumentCheck, detail: string, code: ErrorCode = "invalid-document"): void {
  addFault(walk.report, code, detail, pointer(walk.path));
}

/** Runs a check one step further down. */
export function descend(walk: DocumentCheck, token: Token, value: unknown, check: Check): void {
  walk.path.push(token);
  check(value, walk);
  walk.path.pop();
}

/** A string that passes a test. */
export function text(expected = "a string", test?: (value: string, walk: DocumentCheck) => boolean): Check {
  return (value, walk) => {
    if (typeof value !== "string" || test?.(value, walk) === false)
      refuse(walk, `Expected ${expected}, not ${show(value)}.`);
  };
}

/** An array whose items each pass a check. */
export function arrayOf(check: Check): Check {
  return (value, walk) => {
    if (!Array.isArray(value)) return refuse(walk, `Expected an array, not ${show(value)}.`);
    for (let index = 0; index < value.length; index++) descend(walk, index, value[index], check);
  };
}

/** A value or an array of such values. */
export function oneOrMany(check: Check): Check {
  const many = arrayOf(check);
  return (value, walk) => (Array.isArray(value) ? many : check)(value, walk);
}

/** A value that passes a check, or `null`. */
export function nullable(check: Check): Check {
  return (value, walk) => value === null || check(value, walk);
}

/** A member that 1.1 brought. */
export function since11(check: Check): Check {
  return (value, walk) =>
    walk.modern ? check(value, walk) : refuse(walk, "JSON:API 1.0 has no such member.", "unknown-member");
}

/** A member with a name of the user's choice. */
export function named(check?: Check): Check {
  return (value, walk) => {
    const name = String(walk.path.at(-1));
    if (isMemberName(name)) check?.(value, walk);
    else refuse(walk, `${show(name)} is not a member name. Use ${MEMBER_NAME_RULE}.`);
  };
}

/** An object with known `members`. `others` checks the rest, which are refused by default; `whole` sees the object. */
export function objectOf(
  members: { [name: string]: Check },
  { others, whole }: { others?: Check; whole?: (object: Members, walk: DocumentCheck) => void } = {},
): Check {
  const unknown: Check = (_, walk) =>
    refuse(walk, `No such member may stand here, only ${Object.keys(members).join(", ")}.`, "unknown-member");
  return (value, walk) => {
    if (!isObject(value)) return refuse(walk, `Expected an object, not ${show(value)}.`);
    whole?.(value, walk);
    for (const name of Object.keys(value)) {
      const check = own(members, name);
      if (value[name] === undefined || (!check && walk.modern && isForeignMember(name))) continue;
      descend(walk, name, value[name], check ?? others ?? unknown);
    }
  };
}

/** Demands one of some members. In 1.1 an extension's member will do. */
export function someOf(...names: string[]): (object: Members, walk: DocumentCheck) => void {
  return (object, walk) => {
    if (names.some((name) => object[name] !== undefined)) return;
    if (walk.modern && Object.keys(object).some((name) => name[0] !== "@" && isForeignMember(name))) return;
    refuse(walk, `The object needs one of the members ${names.join(", ")}.`);
  };
}
