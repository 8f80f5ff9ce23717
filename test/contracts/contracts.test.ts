import { openPostgresLog } from '@weir/log'
import { openDatabase } from '@weir/runtime'
import { eventually, startPlatform, testContext } from '@weir/testkit'
import avro from 'avsc'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { readEmbeddedTopic } from '../support/embedded-log.ts'
import { NEEDS } from './needs.ts'

const TIME = /^\d{4}-\d\d-\d\dT[\d:.]+Z$/

async function openPlatform() {
  const platform = await startPlatform()
  const database = openDatabase(platform.endpoints.postgres, testContext().logger)
  const log = await openPostgresLog(database)
  const close = async () => {
    await log.close()
    await database.end()
    await platform.stop()
  }
  return { platform, log, close }
}

/** By avsc and the registry's routes, as any other consumer would, and not by Weir's own reader. */
async function fromAvro(registry, value) {
  expect(value[0]).toBe(0)
  const schema = JSON.parse((await (await fetch(`${registry}/schemas/ids/${value.readInt32BE(1)}`)).json()).schema)
  const record = { ...avro.Type.forSchema(schema).fromBuffer(value.subarray(5)) }
  for (const { name, type } of schema.fields.filter(({ name }) => record[name] !== null)) {
    const { logicalType, scale } = [type].flat().at(-1)
    if (logicalType === 'decimal') record[name] = record[name].readIntBE(0, record[name].length) / 10 ** scale
    if (logicalType === 'timestamp-micros') record[name] = new Date(record[name] / 1000).toISOString()
  }
  return record
}

async function published({ platform }, topic, wire) {
  return Promise.all(
    (await readEmbeddedTopic(platform.endpoints.postgres, topic)).map(async ({ key, value }) => ({
      key,
      message: sameTimes(wire === 'avro' ? await fromAvro(platform.endpoints.registry, value) : JSON.parse(value)),
    })),
  )
}

/** One spelling for each instant. */
function sameTimes(message) {
  return JSON.parse(JSON.stringify(message), (_, value) => (TIME.test(value) ? new Date(value).toISOString() : value))
}

describe('producers publish what is needed', () => {
  let running: Awaited<ReturnType<typeof openPlatform>>
  beforeAll(async () => {
    running = await openPlatform()
    for (const { service = 'ingest', route, body } of NEEDS.flatMap(({ given }) => given ?? [])) {
      const request = { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) }
      await (await fetch(running.platform.endpoints[service] + route, request)).text()
    }
    await running.platform.wait()
  })
  afterAll(() => running?.close())

  test.each(NEEDS)('$producer on $topic, for $consumer', async ({ topic, wire, key, message, anyValue = [] }) => {
    const wanted = sameTimes(message)
    for (const name of anyValue) wanted[name] = expect.any(wanted[name].constructor)
    await eventually(
      async () =>
        expect(await published(running, topic, wire)).toMatchObject([{ message: wanted, ...(key && { key }) }]),
      { timeoutMs: 15_000 },
    )
  })
})

describe('consumers need no more than they state', () => {
  const ours = NEEDS.filter(({ outcome }) => outcome)
  let running: Awaited<ReturnType<typeof openPlatform>>
  beforeAll(async () => {
    running = await openPlatform()
    await running.log.append(
      ours.map(({ topic, key = null, message }) => ({ topic, key, value: Buffer.from(JSON.stringify(message)) })),
    )
    await running.platform.wait()
  })
  afterAll(() => running?.close())

  test.each(ours)('$consumer on $topic', async ({ outcome }) => {
    if (outcome.topic)
      expect(await published(running, outcome.topic, 'json')).toMatchObject([{ message: outcome.message }])
    else if (outcome.lake) expect(await running.platform.sql(outcome.lake)).toEqual(outcome.rows)
    else expect(await running.platform.warehouse(outcome.warehouse)).toEqual(outcome.rows)
  })
})
