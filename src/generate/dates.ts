// Dates and times that a pattern alone shows to be valid: those of a four-digit year, except 29 February.

const MONTH_AND_DAY = [
  String.raw`(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])`,
  "(?:0[13-9]|1[0-2])-(?:29|30)",
  "(?:0[13578]|1[02])-31",
];
const DAY = String.raw`\d\d\d\d-(?:${MONTH_AND_DAY.join("|")})`;
const TIME = String.raw`(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?`;
const ZONE = String.raw`(?:Z|[+-](?:0\d|1[0-3]):[0-5]\d)?`;

export const USUAL_DATE = new RegExp(`^${DAY}$`);
export const USUAL_DATE_TIME = new RegExp(`^${DAY}T${TIME}${ZONE}$`);
