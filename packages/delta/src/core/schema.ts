import { DeltaError } from '../errors.ts'
import type { ColumnType, TableDefinition } from '../types.ts'
import type { Metadata } from './actions.ts'

export type FieldType =
  | string
  | { type: 'struct'; fields: Field[] }
  | { type: 'array'; elementType: FieldType }
  | { type: 'map'; keyType: FieldType; valueType: FieldType }

export interface Field {
  name: string
  type: FieldType
  nullable: boolean
  metadata?: Record<string, unknown>
}

const parsed = new WeakMap<Metadata, readonly Field[]>()

export function fieldsOf(metadata: Metadata): readonly Field[] {
  let fields = parsed.get(metadata)
  if (!fields) {
    if (!metadata.schemaString) throw new DeltaError('CORRUPT_LOG', "the table's metadata has no schema")
    fields = (JSON.parse(metadata.schemaString) as { fields: Field[] }).fields
    parsed.set(metadata, fields)
  }
  return fields
}

/** The columns that data files hold. Partition values are in the log instead. */
export function storedFields(metadata: Metadata): Field[] {
  return fieldsOf(metadata).filter((field) => !metadata.partitionColumns.includes(field.name))
}

export function fieldNamed(metadata: Metadata, name: string): Field {
  const field = fieldsOf(metadata).find((candidate) => candidate.name === name)
  if (!field) throw new DeltaError('INVALID', `the table has no column ${name}`)
  return field
}

export function isColumnType(type: FieldType): type is ColumnType {
  return (
    typeof type === 'string' &&
    /^(string|binary|boolean|integer|long|double|date|timestamp|decimal\(\d+,\d+\))$/.test(type)
  )
}

function checkDefinition({ columns, partitionBy }: TableDefinition): void {
  const seen = new Set<string>()
  for (const { name, type } of columns) {
    if (!isColumnType(type)) throw new DeltaError('INVALID', `column ${name} has the unknown type ${type}`)
    if (seen.has(name.toLowerCase())) throw new DeltaError('INVALID', `column ${name} is declared twice`)
    seen.add(name.toLowerCase())
  }
  for (const name of partitionBy) {
    const column = columns.find((candidate) => candidate.name === name)
    if (!column) throw new DeltaError('INVALID', `partition column ${name} is not among the columns`)
    if (column.type === 'binary') throw new DeltaError('INVALID', `binary column ${name} cannot be a partition column`)
  }
  if (columns.length <= partitionBy.length) {
    throw new DeltaError('INVALID', 'a table needs a column that is not a partition column')
  }
}

export function emptyMetadata(id: string, partitionColumns: readonly string[], createdTime: number): Metadata {
  const schemaString = JSON.stringify({ type: 'struct', fields: [] })
  return { id, format: { provider: 'parquet', options: {} }, schemaString, partitionColumns, createdTime }
}

/**
 * The metadata with the definition's missing columns and properties added, or null if it lacks none.
 * A property that the table already has stays, since its owner may have set it from another engine.
 */
export function evolve(metadata: Metadata, definition: TableDefinition): Metadata | null {
  checkDefinition(definition)
  const [has, wants] = [metadata.partitionColumns, definition.partitionBy].map((names) => names.join(', '))
  if (has !== wants) throw new DeltaError('INVALID', `the table is partitioned by (${has}), not by (${wants})`)
  const fields = fieldsOf(metadata)
  const added: Field[] = []
  for (const { name, type } of definition.columns) {
    const existing = fields.find((field) => field.name.toLowerCase() === name.toLowerCase())
    if (!existing) added.push({ name, type, nullable: true, metadata: {} })
    else if (existing.type !== type) {
      throw new DeltaError('INVALID', `column ${name} is ${JSON.stringify(existing.type)} and cannot become "${type}"`)
    }
  }
  const configuration = { ...definition.properties, ...metadata.configuration }
  const hasNewProperty = Object.keys(configuration).length > Object.keys(metadata.configuration ?? {}).length
  if (added.length === 0 && !hasNewProperty) return null
  return { ...metadata, configuration, schemaString: JSON.stringify({ type: 'struct', fields: [...fields, ...added] }) }
}
