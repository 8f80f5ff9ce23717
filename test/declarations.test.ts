// Migrations are written by hand, so these tests hold them to the declarations. A failure shows the column to add.
import { streamNamed } from '@weir/contracts'
import { ENRICHED_COLUMNS, HISTORY_FIELDS, MERCHANT_FEATURES } from '@weir/features'
import { lakeColumns } from '@weir/tables'
import { testDatabase } from '@weir/testkit'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { REVENUE_CONVERTED } from '../services/gold/src/converted.ts'
import { DATE_TABLES } from '../services/gold/src/date-tables.ts'
import { USER_SCORES } from '../services/gold/src/user-scores.ts'
import { ENTRIES_TABLE } from '../services/silver/src/lake-tables.ts'
import { DERIVED_COLUMNS } from '../services/silver/src/marks/derived-orders.ts'
import { ORDER_FACT_COLUMNS } from '../services/silver/src/order-facts.ts'

/** By the lake's type, where Postgres has another name for it. */
const POSTGRES_TYPES = {
  string: 'text',
  long: 'bigint',
  double: 'double precision',
  timestamp: 'timestamp with time zone',
  'decimal(18,4)': 'numeric(18,4)',
  'decimal(38,4)': 'numeric(38,4)',
}
/** History keeps times as microseconds. */
const HISTORY_TYPES = { ...POSTGRES_TYPES, timestamp: 'bigint' }

let postgres: Awaited<ReturnType<typeof testDatabase>>
beforeAll(async () => {
  postgres = await testDatabase()
})
afterAll(() => postgres?.drop())

const typed = (columns, types = POSTGRES_TYPES) =>
  Object.fromEntries(columns.map(({ name, type }) => [name, types[type] ?? type]))

/** History may keep an integer in a smallint. */
async function columnsOf(relation, database = postgres.database) {
  const { rows } = await database.query(
    `select attname as name, replace(format_type(atttypid, atttypmod), 'smallint', 'integer') as type from pg_attribute
     where attrelid = $1::regclass and attnum > 0 and not attisdropped`,
    [relation],
  )
  return typed(rows, {})
}

/** Without the columns that silver keeps for itself. */
const publicOnly = (columns) => Object.fromEntries(Object.entries(columns).filter(([name]) => !name.startsWith('_')))

/** Each table has the order's id, if at all, as its `_key`. */
const ORDER_TABLES = {
  orders: ORDER_FACT_COLUMNS,
  derived_orders: DERIVED_COLUMNS,
  merchant_features: MERCHANT_FEATURES,
}

test.each(Object.entries(ORDER_TABLES))('history.%s has its share of the columns of an order', async (table, names) => {
  const columns = ENRICHED_COLUMNS.filter(({ name }) => names.includes(name))
  expect(publicOnly(await columnsOf(`history.${table}`))).toEqual(typed(lakeColumns(columns), HISTORY_TYPES))
})

test('history.refund_entries has the declared columns', async () => {
  const declared = typed(lakeColumns(ENTRIES_TABLE.columns), HISTORY_TYPES)
  expect(publicOnly(await columnsOf('history.refund_entries'))).toEqual(declared)
})

test.each([
  ['orders_enriched', ENRICHED_COLUMNS],
  ['refund_entries_enriched', ENTRIES_TABLE.columns],
])('the view silver.%s has the declared columns', async (name, columns) => {
  expect(await columnsOf(`silver.${name}`)).toEqual(typed(lakeColumns(columns)))
})

test.each(Object.entries(HISTORY_FIELDS))('history.%s has the fields that silver copies to it', async (name, kept) => {
  const columns = kept.map((field) => ({ name: field, kind: streamNamed(name).fields[field].kind }))
  expect(publicOnly(await columnsOf(`history.${name}`))).toEqual(typed(lakeColumns(columns), HISTORY_TYPES))
})

test.each([...DATE_TABLES, REVENUE_CONVERTED, USER_SCORES])('gold $name has the declared columns', async (table) => {
  expect(await columnsOf(`gold.${table.name}`)).toEqual(typed(table.definition.columns))
})

test('add_silver_column adds a column of any kind to a table and its view, and asks for a rebuild', async () => {
  const { database, drop } = await testDatabase()
  try {
    const isOutdated = async () => (await database.query('select * from weir.silver_settings')).rows[0].is_outdated
    const add = (table, { name, kind }) =>
      database.query('call weir.add_silver_column($1, $2, $3)', [table, name, kind])
    const kinds = ['text', 'money', 'time', 'date', 'boolean', 'integer', 'long', 'double', 'json']
    const added = kinds.map((kind) => ({ name: `new ${kind}`, kind }))
    const tables = Object.keys(ORDER_TABLES)
    for (const [index, column] of added.entries()) {
      const table = tables[index % tables.length]
      await add(table, column)
      expect(await columnsOf(`history.${table}`, database)).toMatchObject(typed(lakeColumns([column]), HISTORY_TYPES))
    }
    const columns = lakeColumns([...ENRICHED_COLUMNS, ...added])
    expect(await columnsOf('silver.orders_enriched', database)).toEqual(typed(columns))
    expect(await isOutdated()).toBe(false)

    await database.query(`insert into weir.silver_offsets values ('orders', 0, 1)`)
    await add('refund_entries', { name: 'seen_ts', kind: 'time' })
    expect(await isOutdated()).toBe(true)
    await database.query(
      `insert into history.refund_entries (entry_id, entry_type, booked_ts, event_date, amount, currency, kind, is_void, seen_ts)
       values ('e', 'booking', 0, '1970-01-01', 1, 'EUR', 'refund', false, 1500000)`,
    )
    const { rows } = await database.query('select booked_ts, seen_ts from silver.refund_entries_enriched')
    expect(rows).toEqual([{ booked_ts: new Date(0), seen_ts: new Date(1500) }])
  } finally {
    await drop()
  }
})
