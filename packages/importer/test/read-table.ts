import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { tempDir } from '@weir/testkit'
import { expect } from 'vitest'
import { importFile } from '../src/index.ts'
import { openTable } from '../src/open-table.ts'

const KNOWN = ['order_id', 'created_ts', 'total_amount', 'currency', 'id', 'object', 'amount', 'url']

function fileOf(content) {
  const path = join(tempDir(), 'in')
  writeFileSync(path, content)
  return path
}

/** Reads the table twice, as an import does, and checks that the readings agree. */
export async function readTable(content, options = {}) {
  const notes = []
  const table = await openTable(fileOf(content), {
    isKnown: (name) => KNOWN.includes(name),
    scratch: async () => tempDir(),
    note: (text) => notes.push(text),
    ...options,
  })
  const batches = await Array.fromAsync(table.batches())
  const rows = batches.flat()
  expect(JSON.stringify((await Array.fromAsync(table.batches())).flat())).toBe(JSON.stringify(rows))
  return { table, batches, rows, notes, values: rows.map((row) => row.values), numbers: rows.map((row) => row.number) }
}

export function dryRun(content, options = {}) {
  const connect = () => Promise.reject(new Error('a dry run needs no ingest'))
  return importFile(connect, { stream: 'orders', file: fileOf(content), dryRun: true, ...options })
}
