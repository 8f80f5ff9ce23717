import type { Column, FieldKind } from '@weir/contracts'
import type { ColumnType, TableColumn, TableDefinition } from '@weir/delta'

const LAKE_TYPES: Record<FieldKind, ColumnType> = {
  text: 'string',
  money: 'decimal(18,4)',
  time: 'timestamp',
  date: 'date',
  boolean: 'boolean',
  integer: 'integer',
  long: 'long',
  double: 'double',
  json: 'string',
}

export function lakeColumns(columns: readonly Column[]): TableColumn[] {
  return columns.map(({ name, kind }) => ({ name, type: LAKE_TYPES[kind] }))
}

export function byEventDate(columns: readonly TableColumn[], properties?: Record<string, string>): TableDefinition {
  return { columns, partitionBy: ['event_date'], properties }
}
