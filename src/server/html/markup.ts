// HTML in which a text can only ever be text: `html` escapes all that is put into it, except what it has made itself.

/** A piece of a page that is safe to send. */
export class Markup {
  constructor(readonly text: string) {}
}

/** What can stand in a template. Nothing is written for `false` and `undefined`. */
export type Content = Markup | string | number | false | undefined | readonly Content[];

const ENTITIES: { readonly [char: string]: string } = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&#39;",
};

function textOf(content: Content): string {
  if (content === undefined || content === false) return "";
  if (content instanceof Markup) return content.text;
  if (typeof content === "object") return content.map(textOf).join("");
  return String(content).replace(/[&<>"']/g, (char) => ENTITIES[char] ?? char);
}

/** A template of HTML. The value of an attribute must stand in double quotes. */
export function html(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  let text = parts[0] ?? "";
  for (const [index, content] of contents.entries()) text += textOf(content) + parts[index + 1];
  return new Markup(text);
}

/** Some contents, with another between them. */
export function joined(contents: readonly Content[], between: Content): Content {
  return contents.map((content, index) => [index > 0 && between, content]);
}

/** A count, such as 3,925. */
export function countText(count: number): string {
  return count.toLocaleString("en");
}

/** A text of at most about so many characters. */
export function shortened(text: string, most: number): string {
  return text.length <= most ? text : `${text.slice(0, most).replace(/\p{Surrogate}$/u, "")}…`;
}
