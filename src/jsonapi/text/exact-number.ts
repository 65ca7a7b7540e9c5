/**
 * A JSON number that a JavaScript number would round, such as `9007199254740993`. It stands in
 * `json` values and in meta. `stringify` writes it as a number; `JSON.stringify`, as a string.
 *
 * @example
 * ```ts
 * const { meta } = fromDocument(metatypes, '{"meta":{"cursor":9007199254740993}}');
 * console.log(meta.cursor instanceof ExactNumber, meta.cursor.digits); // → true 9007199254740993
 * ```
 */
export class ExactNumber {
  /** The number as JSON writes it. */
  readonly digits: string;

  constructor(digits: string) {
    this.digits = digits;
  }

  toJSON(): string {
    return this.digits;
  }

  toString(): string {
    return this.digits;
  }
}

const NUMBER = /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;

/** Splits a number's text so that its value is `0.digits × 10^point`. */
function split(text: string): { sign: string; digits: string; point: number } {
  const [, sign, whole = "", fraction = "", exponent = 0] = NUMBER.exec(text) ?? [];
  const significant = (whole + fraction).replace(/^0+/, "");
  let end = significant.length;
  while (significant[end - 1] === "0") end--;
  const point = end && significant.length - fraction.length + Number(exponent);
  return { sign: sign === "-" && end ? "-" : "", digits: significant.slice(0, end), point };
}

/** True if the text is how some double prints, so that reading it as one loses nothing. */
export function fitsDouble(text: string): boolean {
  const value = Number(text);
  // A long whole number is an id or a count, so it must print again as the very same digits.
  if (/^-?\d+$/.test(text)) return Number.isSafeInteger(value) || String(value) === text;
  const { digits, point } = split(text);
  if (!Number.isFinite(value) || digits.length > 17) return false;
  return [String(value), value.toPrecision(digits.length || 1)]
    .map(split)
    .some((printed) => printed.digits === digits && printed.point === point);
}

/** Writes a number's text with no exponent. Gives nothing where that would take thousands of zeros. */
export function withoutExponent(text: string): string | undefined {
  if (!/e/i.test(text)) return text;
  const { sign, digits, point } = split(text);
  if (Math.abs(point) > 1000) return undefined;
  if (point >= digits.length) return sign + digits.padEnd(point || 1, "0");
  if (point > 0) return `${sign}${digits.slice(0, point)}.${digits.slice(point)}`;
  return `${sign}0.${"0".repeat(-point)}${digits}`;
}
