// Reads Lisp text as data. Nothing is evaluated.
import { fail } from "../../jsonapi/error.ts";

/** A form, with the line that it starts on. A `computed` one has a value only once Lisp runs. */
export type Form = { readonly line: number } & (
  | { readonly kind: "list"; readonly items: Form[] }
  | { readonly kind: "string" | "symbol"; readonly text: string }
  | { readonly kind: "computed" }
);

/** Space, comments and the quote marks. In a declaration, a quoted form means what it says. */
const PASSED = /\s+|;[^\n]*|['`]|,(?![@.])/y;

/** Marks whose next form is computed. After `#+` and `#-` come two: a condition, and the form that depends on it. */
const COMPUTING = /,[@.]|#[.'+-]|#(?=\()/y;
const CHARACTER = /#\\(?:\w+|.)/sy;
const STRING_PART = /[^"\\]+|\\./sy;
const SYMBOL_PART = /[^\s()"'`,;|\\]+|\\.|\|[^|]*\|/sy;

/** A list that is still open. `awaited` has, for each mark in it, how many forms that mark still takes. */
interface Level {
  readonly line: number;
  readonly items: Form[];
  readonly awaited: { line: number; count: number }[];
}

/** Gives the top-level forms of a text. Symbols come in lower case. `file` names the text in an error. */
export function readLisp(text: string, file: string): Form[] {
  let at = 0;
  let line = 1;
  let level: Level = { line, items: [], awaited: [] };
  const outer: Level[] = [];

  const refuse = (where: number, detail: string): never => fail("invalid-description", `${file}:${where}: ${detail}`);
  const take = (pattern: RegExp): string | undefined => {
    pattern.lastIndex = at;
    const found = pattern.exec(text)?.[0];
    if (found === undefined) return undefined;
    at += found.length;
    line += found.split("\n").length - 1;
    return found;
  };
  const takeAll = (pattern: RegExp): string => {
    let whole = "";
    for (let part = take(pattern); part !== undefined; part = take(pattern))
      whole += part.startsWith("\\") ? part.slice(1) : part;
    return whole;
  };
  const add = (given: Form): void => {
    let form = given;
    for (let mark = level.awaited.at(-1); mark; mark = level.awaited.at(-1)) {
      if (--mark.count > 0) return;
      level.awaited.pop();
      form = { kind: "computed", line: mark.line };
    }
    level.items.push(form);
  };
  const skipBlockComment = (start: number): void => {
    for (let depth = 1; depth > 0; ) {
      const part = take(/#\||\|#|[^#|]+|[#|]/y) ?? refuse(start, "This comment is never closed.");
      if (part === "#|") depth++;
      if (part === "|#") depth--;
    }
  };

  while (at < text.length) {
    if (take(PASSED)) continue;
    const start = line;
    const mark = take(COMPUTING);
    if (mark) level.awaited.push({ line: start, count: /[+-]/.test(mark) ? 2 : 1 });
    else if (take(/#\|/y)) skipBlockComment(start);
    else if (take(CHARACTER)) add({ kind: "computed", line: start });
    else if (take(/\(/y)) {
      outer.push(level);
      level = { line: start, items: [], awaited: [] };
    } else if (take(/\)/y)) {
      const closed = level;
      level = outer.pop() ?? refuse(start, "This parenthesis closes nothing.");
      add({ kind: "list", line: closed.line, items: closed.items });
    } else if (take(/"/y)) {
      const content = takeAll(STRING_PART);
      if (!take(/"/y)) refuse(start, "This string is never closed.");
      add({ kind: "string", line: start, text: content });
    } else {
      const name = takeAll(SYMBOL_PART) || refuse(start, "This symbol is never closed.");
      add({ kind: "symbol", line: start, text: name.replaceAll("|", "").toLowerCase() });
    }
  }
  if (outer.length > 0) refuse(level.line, "This parenthesis is never closed.");
  return level.items;
}
