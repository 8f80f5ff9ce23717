import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { eventually, startPlatform } from '@weir/testkit'
import { expect, onTestFinished, test } from 'vitest'
import { check } from './faults/check.ts'
import { embeddedStores } from './faults/embedded-stores.ts'
import { digests, FIXTURES, unpack } from './stored-data/archive.ts'
import { OTHER_STREAMS, score, sendAll, sendOthers } from './stored-data/visit.ts'

test.each(readdirSync(FIXTURES))(
  'the data folder in %s is read as it was, and written on',
  { timeout: 300_000 },
  async (name) => {
    const dataDir = unpack(join(FIXTURES, name))
    const { attempts, later, lastTrips, ...recorded } = JSON.parse(readFileSync(join(dataDir, 'recorded.json'), 'utf8'))
    expect(await digests(dataDir, recorded.columns)).toEqual(recorded.digests)

    const platform = await startPlatform({ dataDir })
    onTestFinished(() => platform.stop())
    expect(await score(platform)).toEqual(recorded.scored)

    // `later` holds new events and repeats of stored ones. The log also has events that no worker had read.
    await sendOthers(platform)
    for (const items of [later, lastTrips]) await sendAll(attempts, platform.endpoints.ingest, items)
    await platform.wait()
    const { results } = await check(attempts, embeddedStores(platform))
    expect(results.filter(({ examples }) => examples.length > 0)).toEqual([])

    const counts = OTHER_STREAMS.flatMap(({ name }) => [`bronze.${name}`, `silver.${name}`]).concat('bronze.decisions')
    const query = `select [${counts.map((table) => `(select count(*) from ${table})`)}] as counts`
    await eventually(async () => expect(await platform.sql(query)).toEqual([{ counts: [2, 1, 2, 1, 2] }]))
    expect(platform.process.output.stderr).not.toMatch(/"level":"error"|from bronze/)
  },
)
