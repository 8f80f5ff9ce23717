import { mkdtempSync, realpathSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterExit, createLogger, describeError, Registry, type ServiceContext, sleep } from '@weir/runtime'

const EVENTUALLY_TIMEOUT_MS = 60_000
const EVENTUALLY_INTERVAL_MS = 100

/** Repeats `check` until it neither throws nor gives `false`, and gives its result. */
export async function eventually<T>(
  check: () => T | Promise<T>,
  { timeoutMs = EVENTUALLY_TIMEOUT_MS, intervalMs = EVENTUALLY_INTERVAL_MS } = {},
): Promise<T> {
  const deadline = Date.now() + timeoutMs
  for (;;) {
    try {
      const result = await check()
      if (result === false) throw new Error(`${check} is false`)
      return result
    } catch (cause) {
      if (Date.now() > deadline)
        throw new Error(`still failing after ${timeoutMs} ms: ${describeError(cause)}`, { cause })
    }
    await sleep(intervalMs)
  }
}

let tempRoot: string | undefined

/** A new empty folder. It is removed once the test process has gone. */
export function tempDir(): string {
  if (tempRoot === undefined) {
    tempRoot = realpathSync(mkdtempSync(join(tmpdir(), 'weir-test-')))
    // A server that is still stopping can add files, so the removal is tried more than once.
    afterExit('for _ in 1 2 3 4 5; do rm -rf "$1" && break; sleep 1; done', [tempRoot])
  }
  return mkdtempSync(join(tempRoot, 'd'))
}

/** A path in the public data sets, or null where WEIR_PUBLIC_DATA is unset: `test.skipIf(!publicData())`. */
export function publicData(...parts: string[]): string | null {
  const root = process.env.WEIR_PUBLIC_DATA
  return root ? join(root, ...parts) : null
}

/** A context with metrics of its own, which logs nothing unless WEIR_LOG_LEVEL is set. */
export function testContext(): ServiceContext {
  return { logger: createLogger('test', process.env.WEIR_LOG_LEVEL ?? 'silent'), metrics: new Registry() }
}
