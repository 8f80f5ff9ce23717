import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { tempDir } from '@weir/testkit'
import { afterAll } from 'vitest'
import { startTestIngest } from '../../../test/support/ingest.ts'
import { importFile, openIngestClient } from '../src/index.ts'

export function fileOf(content, name = 'in.csv') {
  const path = join(tempDir(), name)
  writeFileSync(path, content)
  return path
}

/** A real ingest for one test file, and `run`, which imports a file and gives all that came of it. */
export async function startImporting() {
  const ingest = await startTestIngest()
  afterAll(() => ingest.stop())

  async function run(file, options = {}, client = openIngestClient(ingest.url)) {
    const [notes, refused] = [[], []]
    const listeners = { onNote: (note) => notes.push(note), onRefused: (row) => refused.push(row) }
    const result = await importFile(async () => client, { stream: 'orders', file, ...listeners, ...options }).catch(
      (error) => ({ error }),
    )
    client.close()
    const { payloads, letters } = await ingest.take()
    return { ...result, notes, refused, payloads, letters, events: payloads.map((payload) => JSON.parse(payload)) }
  }

  return { ingest, run }
}
