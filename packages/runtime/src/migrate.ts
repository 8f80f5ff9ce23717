import Postgrator from 'postgrator'
import { assetPath } from './assets.ts'
import { type Database, inTransaction, lockUntilCommit } from './database.ts'

/** Brings the database up to this release, all or nothing. Services that start together take turns. */
export async function migrate(database: Database): Promise<void> {
  await inTransaction(database, async (connection) => {
    await lockUntilCommit(connection, 'weir.migrate')
    await connection.query('create schema if not exists weir')
    const postgrator = new Postgrator({
      driver: 'pg',
      schemaTable: 'weir.migrations',
      migrationPattern: assetPath('packages/runtime/migrations/*.sql'),
      execQuery: (sql) => connection.query(sql),
    })
    // Asked for the newest version it knows, the library would step a newer database back.
    const known = await postgrator.getMaxVersion()
    const stored = await postgrator.getDatabaseVersion()
    if (stored > known) throw new Error(`the database is from a newer Weir (schema ${stored}, this one knows ${known})`)
    await postgrator.migrate()
  })
}
