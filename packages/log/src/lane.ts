import { FETCH_BYTES_MAX } from './limits.ts'
import type { Chunk, Fetched, Position } from './source.ts'
import type { LogRecord, Slice } from './types.ts'

/** One assigned partition: how far it has been delivered, and what has been fetched beyond that. */
export class Lane {
  readonly topic: string
  readonly partition: number
  #from: number | null
  #delivered: number
  #fetched: number
  #end = Number.POSITIVE_INFINITY
  #chunks: Chunk[] = []
  #unpacked: LogRecord[] | null = null
  #gathered: LogRecord[] | null = null

  constructor({ topic, partition, offset }: Position, stored: boolean) {
    this.topic = topic
    this.partition = partition
    this.#from = stored ? offset : null
    this.#delivered = offset
    this.#fetched = offset
  }

  get position(): Position {
    return { topic: this.topic, partition: this.partition, offset: this.#fetched }
  }

  /** When its next records were received, or null if none is at hand. */
  get headMs(): number | null {
    return this.#chunks[0]?.timestampMs ?? null
  }

  /** The log holds more, which may be older than what other lanes have at hand. */
  get starved(): boolean {
    return this.#chunks.length === 0 && this.#fetched < this.#end
  }

  get hasRoom(): boolean {
    return this.#chunks.reduce((bytes, chunk) => bytes + chunk.bytes, 0) < FETCH_BYTES_MAX / 2
  }

  accept({ chunks, end }: Fetched): void {
    for (const chunk of chunks) {
      if (chunk.next <= this.#fetched) continue
      this.#chunks.push(chunk)
      this.#fetched = chunk.next
    }
    this.#end = end
  }

  /** Steps over offsets that the log no longer holds. */
  skipTo(offset: number): void {
    this.accept({
      ...this.position,
      chunks: [{ next: offset, timestampMs: 0, bytes: 0, read: () => [] }],
      start: offset,
      end: Number.POSITIVE_INFINITY,
      outOfRange: false,
    })
  }

  /** Moves up to `recordsMax` records of the first chunk into the slice in the making. */
  gather(recordsMax: number): { records: number; bytes: number } {
    const chunk = this.#chunks[0]
    if (chunk === undefined) return { records: 0, bytes: 0 }
    this.#unpacked ??= chunk.read().filter((record) => record.offset >= this.#delivered)
    const taken = this.#unpacked.splice(0, recordsMax)
    this.#gathered ??= []
    for (const record of taken) this.#gathered.push(record)
    this.#delivered = this.#unpacked[0]?.offset ?? chunk.next
    if (this.#unpacked.length === 0) {
      this.#unpacked = null
      this.#chunks.shift()
    }
    return { records: taken.length, bytes: chunk.bytes }
  }

  /** Hands over what was gathered, if anything. */
  cut(): Slice[] {
    if (this.#gathered === null) return []
    const { topic, partition } = this
    const slice = { topic, partition, from: this.#from, next: this.#delivered, records: this.#gathered }
    this.#from = this.#delivered
    this.#gathered = null
    return [slice]
  }
}
