// Dates and times in the forms of XML Schema. They stay text: no time zone of this machine touches them.

const DAY = String.raw`-?(?:\d{4}|[1-9]\d{4,8})-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])`;
const TIME = String.raw`(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?|24:00:00(?:\.0+)?)`;
const ZONE = String.raw`(?:Z|[+-](?:(?:0\d|1[0-3]):[0-5]\d|14:00))?`;
/** The form of a date. */
export const DATE = new RegExp(`^${DAY}${ZONE}$`);
/** The form of a date and time. */
export const DATE_TIME = new RegExp(`^${DAY}T${TIME}${ZONE}$`);

/** What SQL and some ISO 8601 writers give: a space for the `T`, no seconds, a zone with no colon. */
const NEAR_DATE_TIME = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d)(:\d\d(?:\.\d+)?)?(?:(Z)| ?([+-]\d\d):?(\d\d)?)?$/;

/** What a client gives that has only times, as Ember does: the start of a day, in UTC or with no zone. */
const MIDNIGHT = /^([-\d]+)[T ]00:00(?::00(?:\.0+)?)?(?:Z| ?[+-]00(?::?00)?)?$/;

/** True if a well-formed date's month has that day. */
function dayExists(text: string): boolean {
  // Every month has 28 days.
  if (text[4] === "-" && text.slice(8, 10) < "29") return true;
  const [, year, month, day] = /^(-?\d+)-(\d+)-(\d+)/.exec(text) ?? [];
  // The calendar repeats every 400 years, and day 0 of a month is the last day of the month before.
  const lastDay = new Date(Date.UTC(2000 + (Number(year) % 400), Number(month), 0)).getUTCDate();
  return Number(day) <= lastDay;
}

function isoOf(value: unknown): string | undefined {
  if (!(value instanceof Date) || Number.isNaN(value.getTime())) return undefined;
  // ECMAScript pads a far year to six digits and signs it. XML Schema allows neither.
  return value.toISOString().replace(/^(?:\+|(-))0{0,2}/, "$1");
}

/** A date as written. A `Date` gives its day in UTC. */
export function readDate(value: unknown, strict = true): string | undefined {
  if (typeof value !== "string") return isoOf(value)?.split("T")[0];
  if (DATE.test(value)) return dayExists(value) ? value : undefined;
  return strict ? undefined : readDate(MIDNIGHT.exec(value)?.[1]);
}

/** A date and time as written. A `Date` gives its time in UTC. */
export function readDateTime(value: unknown, strict: boolean): string | undefined {
  if (typeof value !== "string") return isoOf(value);
  if (DATE_TIME.test(value)) return dayExists(value) ? value : undefined;
  const near = strict ? null : NEAR_DATE_TIME.exec(value);
  if (!near) return undefined;
  const [, day, time, seconds = ":00", utc = "", hours, minutes = "00"] = near;
  return readDateTime(`${day}T${time}${seconds}${hours ? `${hours}:${minutes}` : utc}`, true);
}
