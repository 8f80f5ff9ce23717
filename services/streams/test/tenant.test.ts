import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { SCORES_TOPIC, streamNamed } from '@weir/contracts'
import { openLake, openStore } from '@weir/delta'
import { assetPath } from '@weir/runtime'
import { tempDir, testDatabase } from '@weir/testkit'
import { expect, test } from 'vitest'
import bikes from '../../../tenants/bikes.ts'
import { buildStep, install } from '../src/state/build.ts'
import { writeBatch } from '../src/state/write.ts'
import { compileTenants } from '../src/tenant/compile.ts'
import { readTenantFiles, storedTenants, storeTenants } from '../src/tenant/index.ts'

/** The example tenant with some values replaced, by dotted path. */
function edited(changes) {
  const declaration = structuredClone(bikes)
  for (const [path, value] of Object.entries(changes)) {
    const keys = path.split('.')
    keys.slice(0, -1).reduce((parent, key) => parent[key], declaration)[keys.at(-1)] = value
  }
  return { origin: 'bikes.ts', declaration }
}

const rides = 'streams.bike_rides'
const daily = 'aggregates.daily_revenue'
const busy = 'aggregates.busy_stations'

test.each([
  [{ name: 'Bikes' }, 'name: must be a-z'],
  [{ name: 'gold' }, 'name: gold is a name that Weir or Postgres uses'],
  [{ timezone: 'Amsterdam' }, 'timezone: must be an IANA time zone'],
  [{ [`${rides}.fields.price`]: 'float' }, `${rides}.fields.price: Invalid option: expected one of "text"`],
  [{ [`${rides}.fields.Price`]: 'money' }, `${rides}.fields.Price: must be a-z`],
  [{ [`${rides}.fields.event_date`]: 'date' }, `${rides}.fields.event_date: event_date is reserved`],
  [{ [`${rides}.id`]: 'id' }, `${rides}.id: id is not one of the fields`],
  [{ [`${rides}.time`]: ['station'] }, `${rides}.time: station must be of kind time`],
  [{ [`${rides}.required`]: ['rider'] }, `${rides}.required: rider is not one of the fields`],
  [{ 'streams.orders': { fields: { a: 'text' } } }, 'streams.orders: the name orders is taken by a built-in stream'],
  [{ 'streams.insurance_claim': { fields: { a: 'text' } } }, 'the route /ingest-insurance-claim is taken'],
  [{ [`${daily}.groupby`]: ['station'] }, `${daily}.groupby: is not a known setting`],
  [{ [`${daily}.stream`]: 'rides' }, `${daily}.stream: rides is neither in streams nor a built-in stream`],
  [{ [`${daily}.stream`]: 'orders' }, `${daily}.stream: events of orders can be corrected later`],
  [{ [`${daily}.measures`]: {} }, `${daily}.measures: must not be empty`],
  [{ [`${daily}.measures.revenue.field`]: 'cost' }, `${daily}.measures.revenue.field: bike_rides has no field cost`],
  [
    { [`${daily}.measures.revenue.field`]: 'station' },
    `${daily}.measures.revenue.field: station is text, not a number`,
  ],
  [{ [`${daily}.measures.day`]: { op: 'count' } }, `${daily}.measures.day: the result already has a column named day`],
  [{ [`${rides}.fields.currency`]: 'currency' }, 'revenue.field: would mix currencies: add currency to groupBy'],
  [{ [`${busy}.table`]: 'daily_revenue' }, `${busy}: the table bikes.daily_revenue is taken by ${daily}`],
  [{ 'aggregates.late': bikes.aggregates.daily_revenue }, 'aggregates.late: the topic bikes_late is taken'],
  [{ name: 'fraud', 'streams.scores': { fields: { a: 'text' } } }, `the topic ${SCORES_TOPIC} is taken by Weir`],
  [{ [`${busy}.window.size`]: '15 min' }, `${busy}.window.size: must be a duration such as`],
  [{ [`${busy}.window`]: { kind: 'all' } }, `${busy}.output: cannot be 'append'`],
  [{ [`${busy}.window`]: { kind: 'sliding', size: '1m', every: '2m' } }, `${busy}.window.every: must not be longer`],
  [{ [`${busy}.window`]: { kind: 'sliding', size: '1d', every: '1s' } }, `${busy}.window.every: must be at least 1/60`],
])('a mistake is reported by field: %j', (changes, message) => {
  expect(() => compileTenants([edited(changes)])).toThrow(message)
})

test('all mistakes of a file are listed together, and two files cannot share a name', () => {
  const twoMistakes = edited({ [`${busy}.groupBy`]: ['dock'], [`${daily}.stream`]: 'rides' })
  expect(() => compileTenants([twoMistakes])).toThrow(/^bikes.ts is not a valid tenant:\n.*\.stream: .*\n.*\.groupBy: /)
  expect(() => compileTenants([edited({}), edited({})])).toThrow('name: the tenant bikes is taken')
})

test('a file loads wherever it lies, as TypeScript or JSON', async () => {
  const folder = join(tempDir(), 'node_modules', 'my tenants')
  mkdirSync(folder, { recursive: true })
  const file = (name, text) => {
    writeFileSync(join(folder, name), text)
    return [join(folder, name)]
  }
  file('package.json', '{"type":"commonjs"}')
  const declared = async (paths) => (await readTenantFiles(paths))[0].declaration
  expect(await declared(file('a.ts', readFileSync(assetPath('tenants/bikes.ts'))))).toEqual(bikes)
  expect(await declared(file('a.json', `\uFEFF${JSON.stringify(bikes)}`))).toEqual(bikes)
  await expect(declared(file('b.ts', 'export const tenant = {}'))).rejects.toThrow(
    'the default export: expected object',
  )
  await expect(declared([join(folder, 'c.ts')])).rejects.toThrow('c.ts: there is no such file')
})

test('stored tenants are known without their files, and a change that stored events cannot follow is refused', async () => {
  const { database, drop } = await testDatabase()
  const stored = async () => streamNamed('bike_rides', (await storedTenants(database)).streams)
  await storeTenants(database, [edited({})])
  expect(await stored()).toMatchObject({ topic: 'bikes_bike_rides', route: '/ingest-bike-rides' })
  for (const [changes, message] of [
    [{ [`${rides}.fields.price`]: 'double' }, `${rides}.fields.price: was money`],
    [{ [`${rides}.id`]: 'station' }, `${rides}.id: was ride_id`],
    [{ [`${rides}.required`]: ['price'] }, 'price cannot become required'],
    [{ name: 'cycles' }, 'holds events of tenant bikes'],
  ]) {
    await expect(storeTenants(database, [edited(changes)])).rejects.toThrow(message)
  }
  await storeTenants(database, [edited({ [`${rides}.fields.rider`]: 'text' })])
  expect((await stored()).columns).toContainEqual({ name: 'rider', kind: 'text' })
  await storeTenants(database, [])
  expect(await stored()).toBeUndefined()
  await drop()
})

test("a changed or removed tenant stops its old workers, and users' own tables and views are never dropped", async () => {
  const { database, drop } = await testDatabase()
  const lake = await openLake({ store: await openStore(tempDir()), scratchDir: tempDir() })
  const build = (plan) => buildStep({ database, lake }, plan)
  async function start(changes) {
    const plan = (await storeTenants(database, [edited(changes)])).plans.at(-1)
    await install({ database, lake }, plan, 'if needed')
    return plan
  }
  const write = (plan) => writeBatch(database, plan, { slices: [], arrivals: [], nowMs: 0, messages: () => [] })
  const tables = async () => (await database.query(`select from pg_tables where schemaname = 'bikes'`)).rowCount

  await database.query('create schema bikes; create table bikes.busy_stations ()')
  const first = await start({})
  await expect(build(first)).rejects.toThrow('"bikes"."busy_stations" exists and is not Weir\'s')
  expect(await write(first)).toBe('paused')
  await database.query('drop table bikes.busy_stations')
  await build(first)
  expect(await tables()).toBe(2)

  await database.query('create view mine as table bikes.busy_stations')
  const second = await start({ aggregates: { daily_revenue: bikes.aggregates.daily_revenue } })
  await expect(write(first)).rejects.toThrow('bikes.bike_rides has been changed or removed')
  await expect(build(second)).rejects.toThrow('cannot drop table bikes.busy_stations')
  await database.query('drop view mine')
  await build(second)
  expect(await write(second)).toMatchObject({ fresh: [] })

  await database.query(
    `insert into weir.log_group_offsets values ('weir-streams.bikes.bike_rides', 'bikes_bike_rides', 0, 0)`,
  )
  await storeTenants(database, [])
  await expect(write(second)).rejects.toThrow('changed or removed')
  expect((await database.query('table weir.log_group_offsets')).rows).toEqual([])
  expect(await tables()).toBe(1)
  await lake.close()
  await drop()
})

test.each([
  [{}, ['fx_rates fx_rates']],
  [{ 'streams.fx_rates': { fields: { pair: 'text' } } }, ['fx_rates bikes_fx_rates']],
  [{ name: 'fx', 'streams.rates': { fields: { pair: 'text' } } }, ['rates fx_rates']],
])('the stream of rates gives way to a tenant that has its name or topic: %j', (changes, expected) => {
  const { streams } = compileTenants([edited(changes)])
  expect(streams.map(({ name, topic }) => `${name} ${topic}`).filter((text) => text.includes('rates'))).toEqual(
    expected,
  )
})
