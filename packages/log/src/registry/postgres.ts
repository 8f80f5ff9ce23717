import { hash } from 'node:crypto'
import { type Database, inTransaction, lockUntilCommit, type Queryable } from '@weir/runtime'
import { incompatibilities } from '../avro/compatibility.ts'
import { parseSchema } from '../avro/schema.ts'
import { parseStrictly } from '../avro/validate.ts'
import { query } from '../postgres/query.ts'
import {
  IncompatibleSchemaError,
  type SchemaRegistry,
  type StoredSchema,
  type SubjectVersion,
  schemaText,
} from './types.ts'

const VERSIONS_SQL = `
  select subject, version, id, 'AVRO' as "schemaType", schema
  from weir.schema_versions join weir.schemas on id = schema_id where subject = $1`

/** The same for texts that differ only in spacing, in the order of keys, or in `{"type": "int"}` for `"int"`. */
function fingerprintOf(text: string): string {
  parseSchema(text)
  const normal = JSON.stringify(JSON.parse(text), (_key, value: unknown) => {
    if (typeof value !== 'object' || value === null || Array.isArray(value)) return value
    const entries = Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))
    const [name, type] = entries[0] ?? []
    return entries.length === 1 && name === 'type' && typeof type === 'string' ? type : Object.fromEntries(entries)
  })
  return hash('sha256', normal)
}

async function findVersion(on: Queryable, clause: string, values: unknown[]): Promise<SubjectVersion | null> {
  const [found] = await query<SubjectVersion>(on, `${VERSIONS_SQL} ${clause} order by version desc limit 1`, values)
  return found ?? null
}

async function addVersion(database: Database, subject: string, text: string): Promise<number> {
  const type = await parseStrictly(text)
  const fingerprint = fingerprintOf(text)
  return inTransaction(database, async (connection) => {
    await lockUntilCommit(connection, 'weir.schemas')
    const raced = await findVersion(connection, 'and fingerprint = $2', [subject, fingerprint])
    if (raced !== null) return raced.id
    const latest = await findVersion(connection, '', [subject])
    const reasons = latest === null ? [] : incompatibilities(type, parseSchema(latest.schema))
    if (reasons.length > 0) throw new IncompatibleSchemaError(subject, reasons)
    const { rows } = await connection.query(
      `with stored as (
         insert into weir.schemas select coalesce(max(id), 0) + 1, $3, $4 from weir.schemas
         on conflict (fingerprint) do update set fingerprint = $3 returning id)
       insert into weir.schema_versions select $1, $2, id from stored returning schema_id`,
      [subject, (latest?.version ?? 0) + 1, fingerprint, text],
    )
    return rows[0].schema_id
  })
}

/** The embedded registry, in a migrated database. Nothing is ever deleted, so every stored record stays readable. */
export function postgresRegistry(database: Database): SchemaRegistry {
  const lookup: SchemaRegistry['lookup'] = async (subject, schema) =>
    findVersion(database, 'and fingerprint = $2', [subject, fingerprintOf(schemaText(schema))])
  return {
    lookup,
    register: async (subject, schema) =>
      (await lookup(subject, schema))?.id ?? addVersion(database, subject, schemaText(schema)),
    async schemaById(id) {
      const sql = `select id, 'AVRO' as "schemaType", schema from weir.schemas where id = $1::bigint`
      return (await query<StoredSchema>(database, sql, [id]))[0] ?? null
    },
    async subjects() {
      const sql = 'select distinct subject from weir.schema_versions order by 1'
      return (await query<{ subject: string }>(database, sql)).map((row) => row.subject)
    },
    async versions(subject) {
      const sql = 'select version from weir.schema_versions where subject = $1 order by 1'
      return (await query<{ version: number }>(database, sql, [subject])).map((row) => row.version)
    },
    version: (subject, version) =>
      version === 'latest'
        ? findVersion(database, '', [subject])
        : findVersion(database, 'and version = $2::bigint', [subject, version]),
  }
}
