/** Confluent's frame: a zero, the schema's id in 32 bits, then the data. No JSON text starts with a zero. */
export const FRAME_BYTES = 5
export const SCHEMA_ID_HEADER = 'schema_id'

export function frameOf(schemaId: number): Buffer {
  const frame = Buffer.alloc(FRAME_BYTES)
  frame.writeInt32BE(schemaId, 1)
  return frame
}

export function framedId(value: Buffer | null): number | null {
  return value !== null && value[0] === 0 && value.length >= FRAME_BYTES ? value.readInt32BE(1) : null
}

export function headerId(headers: Record<string, string>): number | null {
  const text = headers[SCHEMA_ID_HEADER]
  return text !== undefined && /^\d{1,10}$/.test(text) ? Number(text) : null
}
