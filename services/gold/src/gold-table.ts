import type { ColumnType, TableDefinition } from '@weir/delta'

export const MONEY: ColumnType = 'decimal(38,4)'

/** Each copy from Postgres writes whole files again, and zstd makes them a third smaller than Snappy does. */
const PROPERTIES = { 'parquet.compression': 'zstd' }

/** A column, and the SQL that gives it. */
export type Measure = readonly [type: ColumnType, sql: string]

export interface GoldTable {
  name: string
  definition: TableDefinition
  /** The columns that identify a row. The first is the date or the user. */
  grain: readonly string[]
  /** Its rows, given the relation that they are computed from. `constants` is SQL for measures that are not computed. */
  select(source: string, constants?: Record<string, string>): string
}

export function columnsOf({ definition }: GoldTable): string[] {
  return definition.columns.map(({ name }) => name)
}

/** A query for one row of each group that occurs in `changed`. Its measures are null if the source has no row in it. */
export function selectGroupsSql(
  gold: GoldTable,
  source: string,
  changed: string,
  constants?: Record<string, string>,
): string {
  const { grain } = gold
  return `with groups as materialized (select distinct ${grain} from ${changed})
    from groups left join (${gold.select(`(from ${source} semi join groups using (${grain}))`, constants)}) using (${grain})`
}

/** Declares a table's columns and query together. Its grain comes straight from the source's columns. */
export function goldTable(
  name: string,
  grain: Record<string, ColumnType>,
  measures: Record<string, Measure>,
  properties?: Record<string, string>,
): GoldTable {
  const all: [string, Measure][] = [...Object.entries(measures), ['_computed_at', ['timestamp', 'now()']]]
  const keys = Object.keys(grain).join(', ')
  return {
    name,
    grain: Object.keys(grain),
    definition: {
      columns: [
        ...Object.entries(grain).map(([column, type]) => ({ name: column, type })),
        ...all.map(([column, [type]]) => ({ name: column, type })),
      ],
      partitionBy: 'event_date' in grain ? ['event_date'] : [],
      properties: { ...PROPERTIES, ...properties },
    },
    select: (
      source,
      constants = {},
    ) => `select ${keys}, ${all.map(([column, [, sql]]) => `${constants[column] ?? sql} as ${column}`).join(', ')}
      from ${source} group by ${keys}`,
  }
}
