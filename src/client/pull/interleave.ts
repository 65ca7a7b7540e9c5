/**
 * Gives the items of several streams as they come, each stream in its own order. At most `width` streams run at once,
 * and each is one item ahead of the reader. The signal that they get ends those that still run when the reader stops.
 */
export async function* interleave<Item>(
  streams: readonly ((signal: AbortSignal) => AsyncIterator<Item, void>)[],
  width: number,
  signal?: AbortSignal,
): AsyncGenerator<Item, void> {
  const controller = new AbortController();
  const abort = (): void => controller.abort(signal?.reason);
  signal?.throwIfAborted();
  signal?.addEventListener("abort", abort);

  // `Promise.race` would leave a listener on a slow stream for each item of a quick one.
  const settled: { stream: AsyncIterator<Item, void>; result: Promise<IteratorResult<Item, void>> }[] = [];
  let wake = (): void => {};
  let started = 0;
  let running = 0;
  const advance = (stream: AsyncIterator<Item, void>): void => {
    const result = stream.next();
    const onSettled = (): void => {
      settled.push({ stream, result });
      wake();
    };
    result.then(onSettled, onSettled);
  };
  try {
    while (started < streams.length || running > 0) {
      for (const start of streams.slice(started, started + width - running)) {
        started++;
        running++;
        advance(start(controller.signal));
      }
      const first = settled.shift();
      if (!first) {
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
        continue;
      }
      const result = await first.result;
      if (result.done) {
        running--;
        continue;
      }
      advance(first.stream);
      yield result.value;
    }
  } finally {
    signal?.removeEventListener("abort", abort);
    controller.abort();
  }
}
