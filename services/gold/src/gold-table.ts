import type { ColumnType, TableDefinition } from '@weir/delta'

export const MONEY: ColumnType = 'decimal(38,4)'

/** A column, and the SQL that gives it. */
export type Measure = readonly [type: ColumnType, sql: string]

export interface GoldTable {
  name: string
  definition: TableDefinition
  /** Its rows, given the relation that they are computed from. */
  select(source: string): string
}

/** Declares a table's columns and query together. Its grain comes straight from the source's columns. */
export function goldTable(
  name: string,
  grain: Record<string, ColumnType>,
  measures: Record<string, Measure>,
): GoldTable {
  const all: [string, Measure][] = [...Object.entries(measures), ['_computed_at', ['timestamp', 'now()']]]
  const keys = Object.keys(grain).join(', ')
  return {
    name,
    definition: {
      columns: [
        ...Object.entries(grain).map(([column, type]) => ({ name: column, type })),
        ...all.map(([column, [type]]) => ({ name: column, type })),
      ],
      partitionBy: 'event_date' in grain ? ['event_date'] : [],
    },
    select: (source) => `select ${keys}, ${all.map(([column, [, sql]]) => `${sql} as ${column}`).join(', ')}
      from ${source} group by ${keys}`,
  }
}
