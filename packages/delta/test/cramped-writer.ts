// Runs under a limit on file size, tries writes that pass it at each stage, and prints their errors.
import { openLake, openStore, type Table } from '../src/index.ts'

const [folder, scratchDir] = process.argv.slice(2) as [string, string]
const lake = await openLake({ store: await openStore(folder), scratchDir })
const table = (await lake.open('t')) as Table
const large = `SELECT i AS id, md5(i::VARCHAR) AS note, DATE '2026-01-01' AS day FROM range(50000) t(i)`
const writes = [
  () =>
    lake.withRows([{ name: 'note', type: 'string' }], [['x'.repeat(2 ** 20)]], (rows) => table.append(`FROM ${rows}`)),
  () => table.append(large),
  () => table.merge(`${large} WHERE i > 0`, { key: ['id'] }),
  () => table.append('SELECT 7 AS id', { progress: [{ appId: 'w'.repeat(2 ** 20), from: null, next: 1 }] }),
]
const errors = []
for (const write of writes)
  errors.push(await write().catch(({ code, retryable, message }) => ({ code, retryable, message })))
await table.append('SELECT 2 AS id')
await lake.close()
console.log(JSON.stringify(errors))
