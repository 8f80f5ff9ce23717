import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { extname, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { describeError, UserError } from '@weir/runtime'
import { compileTenants, type TenantFile } from './compile.ts'

/**
 * Node takes a file's format from the package.json above it, and will not run TypeScript under node_modules.
 * A copy named .mts in a folder of its own loads the same wherever the file lies.
 */
async function defaultExportOf(source: string): Promise<unknown> {
  const folder = await mkdtemp(join(tmpdir(), 'weir-tenant-'))
  try {
    const copy = join(folder, 'tenant.mts')
    await writeFile(copy, source)
    return (await import(pathToFileURL(copy).href)).default
  } finally {
    await rm(folder, { recursive: true, force: true })
  }
}

function explain(error: NodeJS.ErrnoException): string {
  if (error.code === 'ENOENT') return 'there is no such file'
  if (error.code === 'ERR_MODULE_NOT_FOUND') return 'a tenant file stands alone, and can import only with `import type`'
  const line = /tenant\.mts:(\d+)/.exec(error.stack ?? '')?.[1]
  return `${line ? `line ${line}: ` : ''}${describeError(error)}`
}

async function readTenantFile(path: string): Promise<TenantFile> {
  try {
    const source = (await readFile(path, 'utf8')).replace(/^\uFEFF/, '')
    return { origin: path, declaration: extname(path) === '.json' ? JSON.parse(source) : await defaultExportOf(source) }
  } catch (error) {
    throw new UserError(`cannot read the tenant file ${path}: ${explain(error as NodeJS.ErrnoException)}`)
  }
}

/** Reads tenant files in TypeScript, JavaScript or JSON, and throws a `UserError` that lists the mistakes in one. */
export async function readTenantFiles(paths: readonly string[]): Promise<TenantFile[]> {
  const files = await Promise.all([...new Set(paths)].map(readTenantFile))
  compileTenants(files)
  return files
}
