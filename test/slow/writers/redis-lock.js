import { Mutex } from "redis-semaphore";

/** Makes the option `lock` from an ioredis client. */
export function redisLock(redis) {
  return async (name, run) => {
    const mutex = new Mutex(redis, name, { lockTimeout: 10_000, refreshInterval: 1000, acquireTimeout: 60_000 });
    await mutex.acquire();
    try {
      await run();
    } finally {
      await mutex.release();
    }
  };
}
