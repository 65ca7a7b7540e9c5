const MEMBER_NAME = /^(?![-_ ])[\w\- \u0080-\uFFFF]+(?<![-_ ])$/;

/** What `isMemberName` asks, for messages. */
export const MEMBER_NAME_RULE = 'letters and digits, with "-", "_" or a space only inside';

/** True if the spec allows the text as a member name, and so as a type or a field. */
export function isMemberName(name: string): boolean {
  return MEMBER_NAME.test(name);
}

/** True for an @-member or an extension's member, which 1.1 lets stand anywhere and tells readers to pass over. */
export function isForeignMember(name: string): boolean {
  const prefix = /^(?:@|[a-z\d]+:)/i.exec(name)?.[0];
  return prefix !== undefined && isMemberName(name.slice(prefix.length));
}

/** True if the text has the form of a language tag. */
export function isLanguageTag(text: unknown): text is string {
  return typeof text === "string" && /^[a-z]{1,8}(?:-[a-z\d]{1,8})*$/i.test(text);
}
