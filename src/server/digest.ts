/** The SHA-256 of a text in Base64, or its first bytes. */
export async function digestOf(text: string, length = 32): Promise<string> {
  const bytes = new Uint8Array(await crypto.subtle.digest("SHA-256", new TextEncoder().encode(text)), 0, length);
  return btoa(String.fromCharCode(...bytes));
}
