import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { DuckDBInstance } from '@duckdb/node-api'
import { assetPath, pythonEnvironment, runProgram } from '@weir/runtime'
import { tempDir, testContext } from '@weir/testkit'
import pg from 'pg'
import { storageOf } from '../support/delta-rs.ts'

/** Reads what Weir has stored with none of its code: delta-rs copies the lake's tables, and plain DuckDB reads the copies. */
export async function openStores({ lake, s3, postgres }, tables: string[]) {
  const folder = tempDir()
  const fileOf = (table) => join(folder, `${table}.parquet`)
  const requests = tables.map((table) => ({
    do: 'copy',
    url: `${lake}/${table.replace('.', '/')}`,
    storage: s3 && storageOf(s3),
    output: fileOf(table),
  }))
  writeFileSync(join(folder, 'requests.json'), JSON.stringify(requests))
  const { python } = await pythonEnvironment('test/support/delta-rs/requirements.txt', testContext().logger)
  await runProgram(python, [assetPath('test/support/delta-rs/driver.py'), join(folder, 'requests.json')])

  const duck = await (await DuckDBInstance.create(':memory:', { autoinstall_known_extensions: 'false' })).connect()
  const database = new pg.Pool({ connectionString: postgres, options: '-c TimeZone=UTC' })
  return {
    async lake(table, columns = '*') {
      const result = await duck.runAndReadAll(`select to_json(t) from (select ${columns} from '${fileOf(table)}') t`)
      return result.getRows().map(([text]) => JSON.parse(text))
    },
    async postgres(table) {
      const { rows } = await database.query(`select to_json(t) as row from ${table} t`)
      return rows.map(({ row }) => row)
    },
    close: () => database.end(),
  }
}
