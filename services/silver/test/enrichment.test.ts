import { parseEvent, streamNamed } from '@weir/contracts'
import { DAY, ENRICHED_COLUMNS, enrichAll } from '@weir/features'
import { selectRows } from '@weir/runtime'
import { testDatabase } from '@weir/testkit'
import fc from 'fast-check'
import { afterAll, beforeAll, expect, test } from 'vitest'
import {
  batchesOf,
  commerceEvents,
  shuffledWithRepeats,
  unorderedEvents,
} from '../../../test/support/commerce-arbitrary.ts'
import { comparable, expectedOrders, inMicros } from '../../../test/support/oracle.ts'
import { applyBatch } from '../src/apply.ts'
import { arrivalOf } from '../src/identity.ts'
import { MarkDrain, pacedGroups, promptGroups, waitingMarks } from '../src/marks/drain.ts'

let postgres: Awaited<ReturnType<typeof testDatabase>>
beforeAll(async () => {
  postgres = await testDatabase()
})
afterAll(() => postgres?.drop())

function parse({ stream: name, event }) {
  const stream = streamNamed(name)
  const parsed = parseEvent(stream, event)
  if (!parsed.ok) throw new Error(JSON.stringify(parsed.problems))
  return { stream, event: parsed.event }
}

const inHistoryUnits = ({ name, kind }) =>
  kind === 'time' ? `(extract(epoch from ${name}) * 1e6)::bigint as ${name}` : name

async function drainAll(connection) {
  for (let waiting = await waitingMarks(connection); waiting.length > 0; waiting = await waitingMarks(connection)) {
    const [group] = [...promptGroups(waiting), ...pacedGroups(waiting)]
    // A drain keeps merchants' counts until a commit changes them, and nothing commits here.
    await new MarkDrain(7 * DAY).drain(connection, group)
  }
}

/** The enriched orders after these batches. Nothing is committed. */
async function settle(batches) {
  const connection = await postgres.database.connect()
  await connection.query('begin')
  try {
    let offset = 0
    for (const batch of batches) {
      const streams = [...Map.groupBy(batch.map(parse), ({ stream }) => stream)].map(([stream, own]) => ({
        stream,
        arrivals: own.map(({ event }) => arrivalOf(stream, event, 0, offset++, 0)),
        added: [],
      }))
      await applyBatch(connection, streams, { labelDelay: 7 * DAY })
      await drainAll(connection)
    }
    return await selectRows(
      connection,
      `select ${ENRICHED_COLUMNS.map(inHistoryUnits)} from silver.orders_enriched order by order_id collate "C"`,
      [],
    )
  } finally {
    await connection.query('rollback')
    connection.release()
  }
}

test('in batches of any size, every order gets the features that a brute-force count gives', async () => {
  const property = fc.asyncProperty(commerceEvents, fc.nat(), async (events, seed) => {
    const expected = expectedOrders(events).map(inMicros)
    expect(comparable(await settle(batchesOf(events, seed, 12)), expected)).toEqual(expected)
  })
  await fc.assert(property, { seed: 1, numRuns: 16, endOnFailure: true })
})

test('shuffling, repeating and re-batching events changes no value, to the last bit', async () => {
  const property = fc.asyncProperty(unorderedEvents, fc.nat(), async (events, seed) => {
    const inMemory = enrichAll(events.map(parse), 7).sort((a, b) => (a.order_id < b.order_id ? -1 : 1))
    const stored = await settle(batchesOf(shuffledWithRepeats(events, seed), seed, 12))
    expect(stored).toEqual(inMemory.map(({ _verdicts, ...order }) => order))
  })
  await fc.assert(property, { seed: 2, numRuns: 16, endOnFailure: true })
})
