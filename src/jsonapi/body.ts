/** Reads the body of a request or a response, and calls `refuse` as soon as it is known to be past `size` bytes. */
export async function readBody(
  { body, headers }: Request | Response,
  size: number,
  refuse: () => never,
): Promise<Uint8Array> {
  const reader = body?.getReader();
  const chunks: Uint8Array[] = [];
  let length = 0;
  let tooLong = Number(headers.get("content-length")) > size;
  while (reader && !tooLong) {
    const { done, value } = await reader.read();
    if (done) break;
    chunks.push(value);
    length += value.length;
    tooLong = length > size;
  }
  if (tooLong) {
    reader?.cancel().catch(() => {});
    refuse();
  }
  const bytes = new Uint8Array(length);
  chunks.reduce((offset, chunk) => {
    bytes.set(chunk, offset);
    return offset + chunk.length;
  }, 0);
  return bytes;
}
