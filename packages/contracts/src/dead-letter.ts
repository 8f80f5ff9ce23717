import { isJsonObject } from './json.ts'
import { formatTime, readTime } from './time.ts'
import type { DeadLetter } from './types.ts'

function storable(text: string): string {
  return text.toWellFormed().replaceAll('\0', '\\0')
}

/** JSON, with the original bytes in base64. */
export function encodeDeadLetter({ stream, original, reason, origin, time }: DeadLetter): Buffer {
  const letter = { stream, original: original.toString('base64'), reason, origin, time: formatTime(time) }
  return Buffer.from(JSON.stringify(letter))
}

/** Throws if the bytes are not a dead letter. */
export function decodeDeadLetter(value: Buffer): DeadLetter {
  const letter: unknown = JSON.parse(value.toString())
  const text = (name: string): string => {
    const found = isJsonObject(letter) ? letter[name] : undefined
    if (typeof found !== 'string') throw new Error(`its ${name} is missing or is not text`)
    return storable(found)
  }
  const time = readTime(text('time'), 'UTC')
  if (typeof time !== 'number') throw new Error(`its time ${time.reason}`)
  const original = Buffer.from(text('original'), 'base64')
  return { stream: text('stream'), original, reason: text('reason'), origin: text('origin'), time }
}
