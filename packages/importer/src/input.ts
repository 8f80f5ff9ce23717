import { createReadStream, createWriteStream } from 'node:fs'
import { stat } from 'node:fs/promises'
import { join } from 'node:path'
import { pipeline as connect, type Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { createGunzip } from 'node:zlib'
import { UserError } from '@weir/runtime'

const CHUNK_BYTES = 32 * 1024

/** A file's content, which can be read more than once. */
export interface Input {
  /** After decompression. */
  chunks(): AsyncIterable<Buffer>
  /** The first of those bytes. */
  head: Buffer
  /** A file that holds just those bytes. */
  plainPath(): Promise<string>
}

/** Gives a folder that is removed after the import. */
export type Scratch = () => Promise<string>

function explain(error: unknown): unknown {
  const { code = '', message } = error as NodeJS.ErrnoException
  if (code.startsWith('Z_')) return new UserError(`its gzip data is damaged or cut short (${message})`)
  const reason = { ENOENT: 'there is no such file', EACCES: 'you may not read it', EISDIR: 'it is a folder' }[code]
  return reason ? new UserError(reason) : error
}

async function* chunksOf(path: string, size: number, isGzip: boolean): AsyncIterable<Buffer> {
  if (size === 0) return
  // What is appended to the file meanwhile was not surveyed, so it is not sent.
  const file = createReadStream(path, { highWaterMark: CHUNK_BYTES, end: size - 1 })
  try {
    yield* isGzip ? connect(file, createGunzip({ chunkSize: CHUNK_BYTES }), () => {}) : file
  } catch (error) {
    throw explain(error)
  }
}

async function headOf(chunks: AsyncIterable<Buffer>): Promise<Buffer> {
  let head = Buffer.alloc(0)
  for await (const chunk of chunks) {
    head = Buffer.concat([head, chunk])
    if (head.length >= CHUNK_BYTES) break
  }
  return head
}

async function spool(source: Readable | AsyncIterable<Buffer>, path: string, signal?: AbortSignal): Promise<string> {
  await pipeline(source, createWriteStream(path), { signal })
  return path
}

/** `-` is standard input. A pipe can be read only once, so it is copied to a file first. */
export async function openInput(file: string, scratch: Scratch, signal?: AbortSignal): Promise<Input> {
  try {
    const isPipe = file === '-' || !(await stat(file)).isFile()
    const path = isPipe
      ? await spool(file === '-' ? process.stdin : createReadStream(file), join(await scratch(), 'piped'), signal)
      : file
    const { size } = await stat(path)
    const first = await headOf(chunksOf(path, size, false))
    const isGzip = first[0] === 0x1f && first[1] === 0x8b
    const chunks = (): AsyncIterable<Buffer> => chunksOf(path, size, isGzip)
    return {
      chunks,
      head: isGzip ? await headOf(chunks()) : first,
      plainPath: async () => (isGzip ? spool(chunks(), join(await scratch(), 'unzipped'), signal) : path),
    }
  } catch (error) {
    throw explain(error)
  }
}
