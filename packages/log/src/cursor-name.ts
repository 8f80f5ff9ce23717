import { type Cursor, partitionKey } from './types.ts'

export function cursorName(cursor: Cursor): string {
  return `${cursor.group}/${partitionKey(cursor)}`
}
