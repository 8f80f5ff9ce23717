import { closeSync, openSync, readSync, writeFileSync } from 'node:fs'
import { StringDecoder } from 'node:string_decoder'
import { UserError } from '@weir/runtime'

const CHUNK_BYTES = 64 * 1024

/** Appends lines to a file in the temporary folder. */
export class LineWriter {
  readonly path: string
  #pending = ''

  constructor(path: string) {
    this.path = path
    writeFileSync(path, '')
  }

  write(line: string): void {
    this.#pending += `${line}\n`
    if (this.#pending.length >= CHUNK_BYTES) this.flush()
  }

  flush(): void {
    try {
      writeFileSync(this.path, this.#pending, { flag: 'a' })
    } catch (cause) {
      if ((cause as NodeJS.ErrnoException).code !== 'ENOSPC') throw cause
      throw new UserError('the temporary folder is full; set TMPDIR to one with room for a few times the file', {
        cause,
      })
    }
    this.#pending = ''
  }
}

export function* linesOf(path: string): Generator<string, undefined> {
  const file = openSync(path, 'r')
  const [buffer, decoder] = [Buffer.allocUnsafe(CHUNK_BYTES), new StringDecoder()]
  try {
    let rest = ''
    for (let size = readSync(file, buffer); size > 0; size = readSync(file, buffer)) {
      const lines = (rest + decoder.write(buffer.subarray(0, size))).split('\n')
      rest = lines.pop() as string
      yield* lines
    }
  } finally {
    closeSync(file)
  }
}
