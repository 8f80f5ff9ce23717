import type { FieldType } from '../core/schema.ts'
import { DeltaError } from '../errors.ts'

/** Text as a DuckDB expression. A literal cannot hold NUL, so that is spliced in. */
export function sqlText(value: string): string {
  const literal = `'${value.replaceAll("'", "''")}'`
  return value.includes('\0') ? `(${literal.replaceAll('\0', "' || chr(0) || '")})` : literal
}

export function sqlName(name: string): string {
  if (name.includes('\0')) throw new DeltaError('INVALID', `the name ${JSON.stringify(name)} holds a NUL character`)
  return `"${name.replaceAll('"', '""')}"`
}

/** A path for DuckDB's readers, which would otherwise take `*`, `?` and `[` in it as a pattern. */
export function sqlPath(path: string): string {
  return sqlText(path.replace(/[*?[]/g, '[$&]'))
}

const SQL_TYPES = new Map([
  ['string', 'VARCHAR'],
  ['binary', 'BLOB'],
  ['boolean', 'BOOLEAN'],
  ['byte', 'TINYINT'],
  ['short', 'SMALLINT'],
  ['integer', 'INTEGER'],
  ['long', 'BIGINT'],
  ['float', 'FLOAT'],
  ['double', 'DOUBLE'],
  ['date', 'DATE'],
  ['timestamp', 'TIMESTAMPTZ'],
])

export function sqlType(type: FieldType): string {
  if (typeof type === 'string') {
    const known = /^decimal\(\d+, ?\d+\)$/.test(type) ? type.toUpperCase() : SQL_TYPES.get(type)
    if (!known) throw new DeltaError('UNSUPPORTED', `columns of type ${type} are not supported`)
    return known
  }
  if (type.type === 'array') return `${sqlType(type.elementType)}[]`
  if (type.type === 'map') return `MAP(${sqlType(type.keyType)}, ${sqlType(type.valueType)})`
  return `STRUCT(${type.fields.map((field) => `${sqlName(field.name)} ${sqlType(field.type)}`).join(', ')})`
}
