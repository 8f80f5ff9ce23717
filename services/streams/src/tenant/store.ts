import { type Database, inTransaction, lockUntilCommit, type Queryable } from '@weir/runtime'
import { groupOf } from '../engine/plan.ts'
import { checked, compileTenants, parseTenant, type TenantFile, type Tenants } from './compile.ts'
import type { Complain, Declared } from './declaration.ts'

async function storedFiles(on: Queryable): Promise<TenantFile[]> {
  const sql = `select 'the stored tenant ' || name as origin, declaration from weir.tenants order by name`
  return (await on.query<TenantFile>(sql)).rows
}

/** The tenants that the platform was last started with. */
export async function storedTenants(on: Queryable): Promise<Tenants> {
  return compileTenants(await storedFiles(on))
}

/** Silver's tables hold a stream's fields by kind and its events by id, so neither can change under them. */
function checkChange(before: Declared, after: Declared, complain: Complain): void {
  const advice = 'give the stream a new name instead'
  for (const [name, stream] of Object.entries(after.streams)) {
    const old = Object.hasOwn(before.streams, name) ? before.streams[name] : undefined
    if (old === undefined) continue
    if (before.name !== after.name) complain(`streams.${name}`, `holds events of tenant ${before.name}: ${advice}`)
    if (old.id !== stream.id) complain(`streams.${name}.id`, `was ${old.id ?? 'not set'}, and cannot change: ${advice}`)
    for (const [field, kind] of Object.entries(stream.fields)) {
      const oldKind = Object.hasOwn(old.fields, field) ? old.fields[field] : undefined
      if (oldKind !== undefined && oldKind !== kind) {
        complain(`streams.${name}.fields.${field}`, `was ${oldKind}, and cannot change: use a new field`)
      } else if (stream.required.includes(field) && !old.required.includes(field)) {
        complain(`streams.${name}.required`, `${field} cannot become required, since stored events may lack it`)
      }
    }
  }
}

/** Their tables stay as they are. Their groups go, since the embedded log keeps all that a group has yet to read. */
async function retireOthers(on: Queryable, { plans }: Tenants): Promise<void> {
  const { rows } = await on.query(
    'update weir.stream_sources set fingerprint = null where name <> all($1) returning name',
    [plans.map(({ name }) => name)],
  )
  await on.query('delete from weir.log_group_offsets where group_name = any($1)', [rows.map(groupOf)])
}

/** Makes these files the platform's tenants, in place of the stored ones. */
export async function storeTenants(database: Database, files: readonly TenantFile[]): Promise<Tenants> {
  const tenants = compileTenants(files)
  await inTransaction(database, async (connection) => {
    await lockUntilCommit(connection, 'weir.tenants')
    const before = (await storedFiles(connection)).map(parseTenant)
    await connection.query('delete from weir.tenants')
    for (const file of files) {
      const tenant = parseTenant(file)
      checked(file.origin, (complain) => before.map((old) => checkChange(old, tenant, complain)))
      await connection.query('insert into weir.tenants values ($1, $2)', [
        tenant.name,
        JSON.stringify(file.declaration),
      ])
    }
    await retireOthers(connection, tenants)
  })
  return tenants
}
