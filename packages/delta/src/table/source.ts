import type { Metadata } from '../core/actions.ts'
import { fieldsOf } from '../core/schema.ts'
import { sqlName, sqlText, sqlType } from '../duck/sql.ts'
import { DeltaError } from '../errors.ts'
import type { TableContext } from './context.ts'

/**
 * A caller's query as a relation with exactly the table's columns and types.
 * The `flags` columns are carried along, and are false where the query lacks them.
 */
export async function conformSource(
  context: TableContext,
  metadata: Metadata,
  selectSql: string,
  flags: readonly string[] = [],
): Promise<string> {
  // The line break ends a trailing comment.
  const source = `(${selectSql}\n)`
  const fields = fieldsOf(metadata)
  const known = new Set([...fields.map((field) => field.name.toLowerCase()), ...flags])
  const given = (await context.duck.describe(`FROM ${source}`)).map((column) => column.name.toLowerCase())
  const unknown = given.filter((name) => !known.has(name))
  if (unknown.length > 0) throw new DeltaError('INVALID', `table ${context.path} has no column ${unknown.join(', ')}`)

  const valueSql = (name: string): string => (given.includes(name.toLowerCase()) ? `source.${sqlName(name)}` : 'NULL')
  const select = fields.map(({ name, type, nullable }) => {
    const value = `CAST(${valueSql(name)} AS ${sqlType(type)})`
    const refusal = `error(${sqlText(`column ${name} of table ${context.path} cannot be null`)})`
    return `${nullable ? value : `coalesce(${value}, ${refusal})`} AS ${sqlName(name)}`
  })
  for (const flag of flags) select.push(`coalesce(CAST(${valueSql(flag)} AS BOOLEAN), false) AS ${sqlName(flag)}`)
  return `(SELECT ${select.join(', ')} FROM ${source} source)`
}
