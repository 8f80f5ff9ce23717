import { EVENT_LIMITS } from './limits.ts'
import type { Column, Field, FieldKind, Stream } from './types.ts'

/** The Avro field that carries an event's `extra`. */
export const EXTRA_FIELD = '_extra'

type AvroType = string | { type: string; logicalType: string; precision?: number; scale?: number }

export interface AvroRecordSchema {
  type: 'record'
  name: string
  namespace: string
  fields: { name: string; type: AvroType | ['null', AvroType]; default?: null }[]
}

const AVRO_TYPES: Record<FieldKind, AvroType> = {
  text: 'string',
  money: { type: 'bytes', logicalType: 'decimal', precision: 18, scale: 4 },
  time: { type: 'long', logicalType: 'timestamp-micros' },
  date: { type: 'int', logicalType: 'date' },
  boolean: 'boolean',
  integer: 'int',
  long: 'long',
  double: 'double',
  json: 'string',
}

/** The columns that have an Avro field of their own. */
export function avroColumnsOf(stream: Stream): Column[] {
  return stream.columns.filter(({ name }) => !stream.fields[name]?.lenient)
}

/** Those columns in order, then `_extra`. An optional field is `['null', T]` with a default of null. */
export function avroSchemaOf(stream: Stream): AvroRecordSchema {
  const optional = (name: string, type: AvroType): AvroRecordSchema['fields'][number] => ({
    name,
    type: ['null', type],
    default: null,
  })
  const fields = avroColumnsOf(stream).map(({ name, kind }) =>
    stream.required.includes(name) ? { name, type: AVRO_TYPES[kind] } : optional(name, AVRO_TYPES[kind]),
  )
  return { type: 'record', name: stream.name, namespace: 'weir', fields: [...fields, optional(EXTRA_FIELD, 'string')] }
}

export type JsonSchema = Record<string, unknown>

const JSON_TYPES: Record<FieldKind, { type: string[]; format?: string; examples: unknown[] }> = {
  text: { type: ['string', 'number'], examples: ['text'] },
  money: { type: ['number', 'string'], format: 'decimal', examples: [49.99] },
  time: { type: ['string', 'number'], examples: ['2024-01-22T13:45:00Z'] },
  date: { type: ['string'], format: 'date', examples: ['2024-01-22'] },
  boolean: { type: ['boolean'], examples: [false] },
  integer: { type: ['integer'], format: 'int32', examples: [1] },
  long: { type: ['integer', 'string'], format: 'int64', examples: [1] },
  double: { type: ['number'], examples: [0.5] },
  json: { type: ['object'], examples: [{ page: '/' }] },
}

function propertyOf(field: Field): JsonSchema {
  const { kind, form, oneOf, required, nonNegative, positive, fallback, description } = field
  const schema: JsonSchema = { ...JSON_TYPES[kind], description, default: fallback }
  const absent = required ? [] : ['null']
  schema.type = [...(oneOf || form === 'currency' ? ['string'] : JSON_TYPES[kind].type), ...absent]
  if (nonNegative) schema.minimum = 0
  if (positive) schema.exclusiveMinimum = 0
  if (oneOf) return { ...schema, enum: required ? oneOf : [...oneOf, null], examples: oneOf.slice(0, 1) }
  if (form === 'currency') return { ...schema, pattern: '^[A-Za-z]{3}$', examples: ['USD'] }
  if (form === 'id') return { ...schema, maxLength: EVENT_LIMITS.idBytesMax, examples: ['a1'] }
  if (kind === 'text') schema.maxLength = form ? EVENT_LIMITS.labelBytesMax : EVENT_LIMITS.textBytesMax
  return schema
}

/** The JSON Schema of one event in its usual spelling, as OpenAPI 3.1 takes it. Its example is a valid event. */
export function jsonSchemaOf(stream: Stream): JsonSchema {
  const properties = Object.entries(stream.fields).map(([name, rules]) => [name, propertyOf(rules)] as const)
  const shownFields = properties.filter(([name]) => stream.required.includes(name))
  return {
    title: stream.name,
    type: 'object',
    required: stream.required,
    properties: Object.fromEntries(properties),
    additionalProperties: true,
    examples: [Object.fromEntries(shownFields.map(([name, { examples }]) => [name, (examples as unknown[])[0]]))],
  }
}
