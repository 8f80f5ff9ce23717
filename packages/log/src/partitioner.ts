import { ByteReader, ByteWriter } from './bytes.ts'

const SEED = 0x9747b28c
const MULTIPLIER = 0x5bd1e995

const scratch = new ByteWriter(256)

/** The partition that Kafka's Java client gives a key: murmur2 of its UTF-8 bytes. */
export function partitionOf(key: string, partitions: number): number {
  scratch.at = 0
  scratch.text(key)
  const { buffer, at: end } = scratch
  const size = new ByteReader(buffer).long()
  let hash = SEED ^ size
  let at = end - size
  for (; at + 4 <= end; at += 4) {
    const word = Math.imul(buffer.readInt32LE(at), MULTIPLIER)
    hash = Math.imul(hash, MULTIPLIER) ^ Math.imul(word ^ (word >>> 24), MULTIPLIER)
  }
  if (at < end) hash = Math.imul(hash ^ buffer.readUIntLE(at, end - at), MULTIPLIER)
  hash = Math.imul(hash ^ (hash >>> 13), MULTIPLIER)
  return ((hash ^ (hash >>> 15)) & 0x7fffffff) % partitions
}
