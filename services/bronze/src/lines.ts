import { type Lake, sqlText } from '@weir/delta'
import { type LogRecord, TextWriter } from '@weir/log'

const BYTES_FIRST = 2 ** 16
/** DuckDB sizes its read buffer by the longest line, so that is stated and not left at its default. */
const LINE_BYTES_MIN = 2 ** 20
const [QUOTE, NEWLINE, COMMA] = [1, 10, 44]

/** Writes bronze rows as CSV. It quotes with U+0001, which JSON text cannot hold, so a payload needs no escapes. */
export class Lines {
  readonly #out = new TextWriter(BYTES_FIRST)

  add(partition: number, record: LogRecord, payload: string): void {
    this.addIf(partition, record, (_, out) => {
      out.utf8(payload)
      return true
    })
  }

  /** Adds the record's row if `write` writes its payload, and says whether it did. */
  addIf(partition: number, record: LogRecord, write: (value: Buffer | null, out: TextWriter) => boolean): boolean {
    const out = this.#out
    const start = out.at
    out.byte(QUOTE)
    if (!write(record.value, out)) {
      out.at = start
      return false
    }
    out.byte(QUOTE)
    out.byte(COMMA)
    out.number(partition)
    out.byte(COMMA)
    out.number(record.offset)
    out.byte(COMMA)
    out.number(record.timestampMs)
    out.byte(NEWLINE)
    return true
  }

  /** Hands over the lines so far. */
  cut(): Buffer {
    const piece = this.#out.copy()
    this.#out.at = 0
    return piece
  }
}

/** Lends pieces of one topic's lines as a query with the columns of a bronze table. */
export function withLines<T>(
  lake: Lake,
  topic: string,
  pieces: Buffer[],
  use: (sql: string) => Promise<T>,
): Promise<T> {
  const lineBytesMax = pieces.reduce((most, piece) => Math.max(most, piece.length + 1), LINE_BYTES_MIN)
  return lake.withTempFile(pieces, '.csv', (file) =>
    use(`select ${sqlText(topic)} as _kafka_topic, _kafka_partition, _kafka_offset, payload,
        make_timestamptz(received_ms * 1000) as _ingested_at, epoch_ms(received_ms)::date as event_date
      from read_csv(${sqlText(file)}, auto_detect = false, header = false, delim = ',', quote = '\x01', escape = '',
        columns = {payload: 'varchar', _kafka_partition: 'integer', _kafka_offset: 'bigint', received_ms: 'bigint'},
        new_line = '\\n', parallel = false, hive_partitioning = false,
        max_line_size = ${lineBytesMax}, buffer_size = ${lineBytesMax + 1})`),
  )
}
