import { type Lake, type Snapshot, sqlName, sqlText } from '@weir/delta'
import { describeError, UserError } from '@weir/runtime'
import { distinctNames, exactNumber, type Result } from './result.ts'

const EXACT_TYPE = /^(DECIMAL\(\d+,\d+\)|U?BIGINT|U?HUGEINT|BIGNUM)(\[\d*\])*$/
const EXPLAIN = /^\s*explain(\s+analy[sz]e)?\s/i
const CATALOG = /\b(show|information_schema|pg_catalog|duckdb_\w+)\b/i
const LAYERS = ['bronze', 'silver', 'gold']

/** Every `schema/table` that a syntax tree reads. */
function tablesIn(node: unknown): string[] {
  if (typeof node !== 'object' || node === null) return []
  const { type, schema_name, table_name } = node as Record<string, unknown>
  const own = type === 'BASE_TABLE' ? [`${schema_name}/${table_name}`.toLowerCase()] : []
  return [...own, ...Object.values(node).flatMap(tablesIn)]
}

/** DuckDB gives a syntax tree only for statements that read, so parsing here also keeps a query from writing. */
export async function tablesNamedBy(lake: Lake, sql: string): Promise<Set<string>> {
  const serialize = `select json_serialize_sql(${sqlText(sql.replace(EXPLAIN, ''))})::varchar as tree`
  const [parsed] = await lake.duck.all<{ tree: string }>(serialize)
  const tree = JSON.parse(parsed?.tree ?? '{}')
  if (tree.error_type === 'parser') throw new UserError(`the query has an error: ${tree.error_message}`)
  if (tree.error) throw new UserError('weir sql only reads: give one SELECT, DESCRIBE, SUMMARIZE, SHOW or EXPLAIN')
  if (tree.statements.length !== 1) throw new UserError(`give one statement, not ${tree.statements.length}`)
  return new Set(tablesIn(tree.statements))
}

/**
 * An empty relation with the table's columns, for queries of the catalog. On S3 a real scan would fetch the
 * table's files.
 */
function shapeOf({ columns }: Snapshot): string {
  const nulls = columns.map(({ name, type }) => `null::${type.replace('timestamp', 'timestamptz')} as ${sqlName(name)}`)
  return `(select ${nulls.join(', ')} where false)`
}

/** Makes a view of each table that the query names, and of no other. */
async function openViews(lake: Lake, sql: string, asOfMs: number | undefined): Promise<void> {
  const named = await tablesNamedBy(lake, sql)
  if (named.size === 0 && !CATALOG.test(sql)) return
  const paths = (await lake.list()).filter((path) => path.includes('/'))
  const known = paths.map((path) => path.toLowerCase())
  for (const [schema = '', name] of [...named].filter((path) => !known.includes(path)).map((path) => path.split('/'))) {
    if (!LAYERS.includes(schema)) continue
    const others = paths.filter((path) => path.startsWith(`${schema}/`)).map((path) => path.slice(schema.length + 1))
    throw new UserError(`the lake has no table ${schema}.${name}; ${schema} has ${others.join(', ') || 'none yet'}`)
  }
  for (const path of paths) {
    const isRead = named.has(path.toLowerCase())
    const table = isRead || CATALOG.test(sql) ? await lake.open(path) : null
    if (!table) continue
    const snapshot = await table.snapshot(isRead && asOfMs !== undefined ? { timeMs: asOfMs } : undefined)
    const [schema, name] = path.split('/').map(sqlName)
    const relation = isRead ? await snapshot.scan() : shapeOf(snapshot)
    await lake.duck.run(`create schema if not exists ${schema}; create view ${schema}.${name} as from ${relation}`)
  }
}

function exact(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(exact)
  return typeof value === 'string' ? exactNumber(value) : value
}

function refuse(error: unknown): never {
  const text = describeError(error).replace(/^Failed to \w+ \w+: /, '')
  const isUnqualified = /^Catalog Error: Table with name/.test(text)
  const hint =
    '; tables are named like gold.revenue_daily, and "show all tables" lists them; marts and window tables need --warehouse'
  throw new UserError(isUnqualified ? text.split(/!|\n/)[0] + hint : text, { exitCode: /^IO Error/.test(text) ? 1 : 2 })
}

/** Runs one reading statement on the lake as it is, or as it was at a time. */
export async function queryLake(lake: Lake, sql: string, asOfMs?: number): Promise<Result> {
  await openViews(lake, sql, asOfMs)
  if (EXPLAIN.test(sql)) {
    const plans = await lake.duck.all<{ explain_value: string }>(sql).catch(refuse)
    return {
      columns: ['plan'],
      batches: plans.map((plan) =>
        plan.explain_value
          .trimEnd()
          .split('\n')
          .map((line) => [line]),
      ),
    }
  }
  const described = await lake.duck.describe(sql).catch(refuse)
  const columns = distinctNames(described.map((column) => column.name))
  const isExact = described.map((column) => EXACT_TYPE.test(column.type))
  async function* batches(): AsyncIterable<unknown[][]> {
    try {
      for await (const rows of lake.duck.stream(sql)) {
        yield rows.map((row) => columns.map((name, at) => (isExact[at] ? exact(row[name]) : row[name])))
      }
    } catch (error) {
      refuse(error)
    }
  }
  return { columns, batches: batches() }
}
