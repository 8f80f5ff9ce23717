import { execFileSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { readFileSync, writeFileSync } from 'node:fs'
import { hostname } from 'node:os'
import { dirname } from 'node:path'
import { constants, zstdCompressSync, zstdDecompressSync } from 'node:zlib'
import { assetPath } from '@weir/runtime'
import { tempDir, weir } from '@weir/testkit'

export const FIXTURES = assetPath('test/fixtures/stored-data')
const TAR_BYTES_MAX = 512 * 2 ** 20
/** A window that spans Postgres's three nearly equal databases. */
const PACKING = { [constants.ZSTD_c_compressionLevel]: 17, [constants.ZSTD_c_windowLog]: 27 }

/** Packs the named parts of a stopped data folder, and refuses if they tell where they were made. */
export function pack(dataDir, parts, file) {
  const flags = ['--create', '--owner=0', '--group=0', '--numeric-owner', '--exclude=postmaster.opts']
  const tar = execFileSync('tar', [...flags, '-C', dataDir, ...parts], { maxBuffer: TAR_BYTES_MAX })
  const local = [dirname(dataDir), assetPath('packages'), ...(hostname().length > 9 ? [hostname()] : [])]
  for (const text of local) if (tar.includes(text)) throw new Error(`the data folder mentions ${text}`)
  writeFileSync(file, zstdCompressSync(tar, { params: PACKING }))
}

/** Gives a new data folder. */
export function unpack(file) {
  const dataDir = tempDir()
  execFileSync('tar', ['--extract', '--no-same-owner', '-C', dataDir], {
    input: zstdDecompressSync(readFileSync(file)),
  })
  return dataDir
}

/** The number of rows and a digest of the named columns, for each table of a lake: `{ table: columns }`. */
export async function digests(dataDir, tables) {
  const selects = Object.entries(tables).map(([table, columns]) => {
    const cells = columns.map((name) => `"${name}"::varchar`)
    return `select '${table}' as name, to_json([${cells}])::varchar as cells from ${table}`
  })
  const { code, stdout, stderr } = await weir([
    'sql',
    selects.join(' union all '),
    '--format',
    'json',
    '--data',
    dataDir,
  ])
  if (code !== 0) throw new Error(stderr)
  const byTable = Object.groupBy(JSON.parse(stdout), ({ name }) => name)
  return Object.fromEntries(
    Object.keys(tables).map((table) => {
      const rows = (byTable[table] ?? []).map(({ cells }) => cells).sort()
      return [table, `${rows.length} rows, ${createHash('sha256').update(rows.join('\n')).digest('hex').slice(0, 16)}`]
    }),
  )
}
