/** Cuts bytes or a string into chunks. The lengths are used in turn, again and again. */
export function* chunksOf(whole, lengths) {
  for (let at = 0, turn = 0; at < whole.length; turn++) {
    const length = lengths[turn % lengths.length];
    yield whole.slice(at, at + length);
    at += length;
  }
}

/** The items of an async iterable. */
export async function all(items) {
  const list = [];
  for await (const item of items) list.push(item);
  return list;
}
