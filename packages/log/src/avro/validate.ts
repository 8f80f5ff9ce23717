import { type AvroType, InvalidSchemaError, parseSchema } from './schema.ts'

/** avsc refuses a default that is a valid long but too large for a double to hold exactly. */
function withinSafeLongs(_key: string, value: unknown): unknown {
  return typeof value === 'number' && Math.abs(value) > 2 ** 52 && Math.abs(value) <= 2 ** 63 ? 2 ** 52 : value
}

/** Parses a schema that is about to be registered, with the checks of names, unions and defaults that reading omits. */
export async function parseStrictly(text: string): Promise<AvroType> {
  const type = parseSchema(text)
  const { default: avsc } = await import('avsc')
  try {
    avsc.Type.forSchema(JSON.parse(text, withinSafeLongs), { noAnonymousTypes: true, wrapUnions: true })
  } catch (error) {
    throw new InvalidSchemaError(`the schema is not valid Avro: ${(error as Error).message}`)
  }
  return type
}
