/** Runs tasks in the order that they come: shared ones side by side, an exclusive one alone. */
export interface Lock {
  shared<Result>(task: () => Promise<Result>): Promise<Result>;
  exclusive<Result>(task: () => Promise<Result>): Promise<Result>;
}

const locks = new WeakMap<object, Lock>();

/** The one lock of an object. */
export function lockOf(owner: object): Lock {
  const known = locks.get(owner);
  if (known) return known;
  const ignore = (): void => {};
  let lastExclusive = Promise.resolve();
  const running = new Set<Promise<void>>();
  const lock: Lock = {
    shared(task) {
      const result = lastExclusive.then(task);
      const done: Promise<void> = result.then(ignore, ignore).then(() => {
        running.delete(done);
      });
      running.add(done);
      return result;
    },
    exclusive(task) {
      const result = Promise.all([lastExclusive, ...running]).then(task);
      running.clear();
      lastExclusive = result.then(ignore, ignore);
      return result;
    },
  };
  locks.set(owner, lock);
  return lock;
}
