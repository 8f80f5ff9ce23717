import { tempDir } from '@weir/testkit'
import { onTestFinished, vi } from 'vitest'
import {
  type Lake,
  type LakeOptions,
  openLake,
  openStore,
  type Store,
  type Table,
  type TableDefinition,
} from '../src/index.ts'

export const HOUR_MS = 3_600_000

export const ITEMS: TableDefinition = {
  columns: [
    { name: 'id', type: 'long' },
    { name: 'note', type: 'string' },
    { name: 'day', type: 'date' },
  ],
  partitionBy: ['day'],
}

/** A lake that closes with the test, in a new folder unless a store is given. Two on one store act as two processes. */
export async function testLake(store?: Store, options: Partial<LakeOptions> = {}): Promise<Lake> {
  const lake = await openLake({ store: store ?? (await openStore(tempDir())), scratchDir: tempDir(), ...options })
  onTestFinished(() => lake.close())
  return lake
}

/** Rows for `ITEMS`, with ids from `first` up to but not including `end`. */
export function items(first: number, end: number, { note = "'n'", days = 1 } = {}): string {
  return `SELECT i AS id, ${note} AS note, DATE '2026-01-01' + CAST(i % ${days} AS INTEGER) AS day
    FROM range(${first}, ${end}) t(i)`
}

export const upTo = (end: number, first = 0) => Array.from({ length: end - first }, (_, index) => first + index)

export async function rowsOf(lake: Lake, table: Table, at?: Parameters<Table['snapshot']>[0]) {
  return lake.duck.all(`FROM ${await (await table.snapshot(at)).scan()} ORDER BY ALL`)
}

export async function idsOf(lake: Lake, table: Table, at?: Parameters<Table['snapshot']>[0]) {
  return (await rowsOf(lake, table, at)).map((row) => row.id)
}

/** The table as a process that has never seen it finds it. */
export async function reopen(store: Store, path: string) {
  const lake = await testLake(store)
  return { lake, table: (await lake.open(path)) as Table }
}

export async function dataKeys(store: Store, path: string): Promise<string[]> {
  return (await store.list(path)).map(({ key }) => key).filter((key) => !key.includes('/_delta_log/'))
}

export const commitKey = (path: string, version: number) =>
  `${path}/_delta_log/${String(version).padStart(20, '0')}.json`

/** Moves the clock that the package reads. Files keep the real time. */
export function advanceClock(ms: number): void {
  if (!vi.isFakeTimers()) vi.useFakeTimers({ toFake: ['Date'], shouldAdvanceTime: true })
  onTestFinished(() => void vi.useRealTimers())
  vi.setSystemTime(Date.now() + ms)
}

/** A store that runs `interrupt` once, when its user has written the data files and is about to commit. */
export function beforeCommit(store: Store, interrupt: () => Promise<unknown>): Store {
  let pending: typeof interrupt | undefined = interrupt
  return {
    ...store,
    async createOnce(key, body) {
      const run = pending
      pending = undefined
      await run?.()
      return store.createOnce(key, body)
    },
  }
}
