import { crc32, deflateRawSync } from 'node:zlib'

/** Little-endian fields, each as its width in bytes and its value. */
function fields(...pairs) {
  return Buffer.concat(
    pairs.map(([width, value]) => {
      const bytes = Buffer.alloc(8)
      bytes.writeBigUInt64LE(BigInt(value))
      return bytes.subarray(0, width)
    }),
  )
}

/** An archive of `{name: content}`. The options overrule what its headers say of every file. */
export function zipOf(files, { method = 8, flags = 0x800, checksum, size, isZip64 = false } = {}) {
  const [bodies, directory] = [[], []]
  let offset = 0
  for (const [path, content] of Object.entries(files)) {
    const [name, plain] = [Buffer.from(path), Buffer.from(content)]
    const packed = method === 8 ? deflateRawSync(plain) : plain
    const sizes = [packed.length, size ?? plain.length]
    const extra = isZip64 ? fields([2, 1], [2, 16], [8, sizes[1]], [8, sizes[0]]) : Buffer.alloc(0)
    const header = Buffer.concat([
      fields([2, 45], [2, flags], [2, method], [4, 0], [4, checksum ?? crc32(plain)]),
      fields(...sizes.map((bytes) => [4, isZip64 ? 0xffffffff : bytes]), [2, name.length], [2, extra.length]),
    ])
    directory.push(fields([4, 0x02014b50], [2, 45]), header, fields([6, 0], [4, 0], [4, offset]), name, extra)
    bodies.push(Buffer.concat([fields([4, 0x04034b50]), header, name, extra, packed]))
    offset += bodies.at(-1).length
  }
  const listing = Buffer.concat(directory)
  const counts = fields([2, bodies.length], [2, bodies.length])
  return Buffer.concat([
    ...bodies,
    listing,
    fields([4, 0x06054b50], [4, 0]),
    counts,
    fields([4, listing.length], [4, offset], [2, 0]),
  ])
}
