import { type AvroType, InvalidSchemaError, parseSchema } from './schema.ts'

/** Parses a schema that is about to be registered, with the checks of names, unions and defaults that reading omits. */
export async function parseStrictly(text: string): Promise<AvroType> {
  const type = parseSchema(text)
  const { default: avsc } = await import('avsc')
  try {
    avsc.Type.forSchema(JSON.parse(text), { noAnonymousTypes: true, wrapUnions: true })
  } catch (error) {
    throw new InvalidSchemaError(`the schema is not valid Avro: ${(error as Error).message}`)
  }
  return type
}
