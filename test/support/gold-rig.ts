/** Gold's passes over a real Postgres and lake, where the test takes the place of silver and of gold's loops. */
import { dateIn } from '@weir/contracts'
import { openLake, openStore } from '@weir/delta'
import { entriesAfter, publishedEntry } from '@weir/progress'
import { readExpectations } from '@weir/quality'
import { inTransaction } from '@weir/runtime'
import { lakeColumns, OUTBOX_APP_ID, wallClockSql } from '@weir/tables'
import { tempDir, testContext, testDatabase } from '@weir/testkit'
import { DATE_TABLES, ledgerSql } from '../../services/gold/src/date-tables.ts'
import { datesTableSet } from '../../services/gold/src/dates.ts'
import { Passes } from '../../services/gold/src/pass.ts'
import { USER_SCORES } from '../../services/gold/src/user-scores.ts'
import { usersTableSet } from '../../services/gold/src/users.ts'
import { commitEntries } from '../../services/silver/src/commit-entries.ts'
import { cellWriter } from '../../services/silver/src/csv.ts'
import { ENTRIES_TABLE, ORDERS_TABLE, openSilverTable, silverTables } from '../../services/silver/src/lake-tables.ts'
import { dropPublished } from '../../services/silver/src/outbox.ts'
import { NewEntries } from '../../services/silver/src/outbox-entries.ts'

export { ENTRIES_TABLE, ORDERS_TABLE }

const TABLES = [...DATE_TABLES, USER_SCORES]

export async function openGoldRig() {
  const postgres = await testDatabase()
  const { database } = postgres
  const lake = await openLake({ store: await openStore(tempDir()), scratchDir: tempDir(), threads: 1 })
  for (const table of silverTables([])) await openSilverTable(lake, table)
  const stored = new Map([ORDERS_TABLE, ENTRIES_TABLE].map((table) => [table, new Map()]))

  async function sortedRows(rowsOf) {
    const tables = {}
    for (const gold of TABLES) {
      const columns = gold.definition.columns.filter(({ name }) => name !== '_computed_at')
      tables[gold.name] = (await rowsOf(gold)).map((row) => columns.map(({ name }) => row[name]).join('|')).sort()
    }
    return tables
  }
  const withStored = (table, use) => lake.withRows(lakeColumns(table.columns), stored.get(table).values(), use)

  return {
    database,
    lake,
    /** The rows that silver has, by key. */
    rowsOf: (table) => stored.get(table),

    /** Adds one entry to the outbox. Each change is a key and its row, or null to delete it. */
    async change(table, changes) {
      const entries = new NewEntries('UTC')
      const [own, entry] = [stored.get(table), entries.rowsOf(table)]
      const write = cellWriter(table.columns.map(({ name }) => name))
      for (const [key, given] of new Map(changes)) {
        const replaces = own.get(key)?.[table.timeColumn]
        if (given === null) {
          if (own.delete(key)) entry.remove(key, replaces)
          continue
        }
        const row = { ...given, [table.key]: key, event_date: dateIn('UTC', given[table.timeColumn]) }
        write(entry.begin(row.event_date), row)
        entry.end(key, replaces)
        own.set(key, row)
      }
      await inTransaction(database, (connection) => entries.store(connection))
    },

    /** Commits the oldest waiting entries to the lake. */
    async publish(table, count = Infinity) {
      const from = await publishedEntry(database, table.path)
      const entries = (await entriesAfter(database, table.path, from, 2 ** 30)).slice(0, count)
      if (entries.length === 0) return
      const progress = { appId: OUTBOX_APP_ID, from: from || null, next: entries.at(-1).seq }
      await commitEntries(lake, await openSilverTable(lake, table), entries, [progress])
      await dropPublished(database, table.path, progress.next)
    },

    /** A gold worker that has just started. */
    worker({ expectations = readExpectations(), parts = {} } = {}) {
      const all = { database, lake, logger: testContext().logger, upkeep: { wrote() {} }, ...parts }
      const passes = [datesTableSet, usersTableSet].map((tableSet) => new Passes(all, tableSet(expectations)))
      const run = (work) => async () => {
        for (const own of passes) await own.run(work)
      }
      return { compute: run('compute'), copy: run('copy') }
    },

    inPostgres: () => sortedRows(async ({ name }) => (await database.query(`table gold.${name}`)).rows),
    inLake: () =>
      sortedRows(async ({ name }) =>
        lake.duck.all(`from ${await (await (await lake.open(`gold/${name}`)).snapshot()).scan()}`),
      ),
    /** Gold computed whole from silver's rows, none of which may be in the future. */
    computedWhole: () =>
      withStored(ORDERS_TABLE, (orders) =>
        withStored(ENTRIES_TABLE, (entries) => {
          const recent = `(from ${orders} where user_id is not null
            and created_ts > (select max(created_ts) from ${orders}) - interval 720 hours)`
          const ledger = ledgerSql(orders, entries, wallClockSql('UTC', []))
          return sortedRows((gold) => lake.duck.all(gold.select(gold === USER_SCORES ? recent : ledger)))
        }),
      ),

    async close() {
      await lake.close()
      await postgres.drop()
    },
  }
}
