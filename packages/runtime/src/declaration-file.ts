import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { extname, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { describeError, UserError } from './errors.ts'

/**
 * Node takes a file's format from the package.json above it, and will not run TypeScript under node_modules.
 * A copy named .mts in a folder of its own loads the same wherever the file lies.
 */
async function defaultExportOf(source: string): Promise<unknown> {
  const folder = await mkdtemp(join(tmpdir(), 'weir-declaration-'))
  try {
    const copy = join(folder, 'declaration.mts')
    await writeFile(copy, source)
    return (await import(pathToFileURL(copy).href)).default
  } finally {
    await rm(folder, { recursive: true, force: true })
  }
}

function explain(error: NodeJS.ErrnoException, what: string): string {
  if (error.code === 'ENOENT') return 'there is no such file'
  if (error.code === 'ERR_MODULE_NOT_FOUND') return `a ${what} stands alone, and can import only with \`import type\``
  const line = /declaration\.mts:(\d+)/.exec(error.stack ?? '')?.[1]
  return `${line ? `line ${line}: ` : ''}${describeError(error)}`
}

/** The content of a JSON file, or the default export of a TypeScript or JavaScript one. `what` names it in errors. */
export async function readDeclarationFile(path: string, what: string): Promise<unknown> {
  try {
    const bytes = await readFile(path)
    // Windows PowerShell writes UTF-16. The decoder drops a byte-order mark.
    const source = new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-8').decode(bytes)
    const isJson = extname(path) === '.json' || /^\s*\{\s*["}]/.test(source)
    return isJson ? JSON.parse(source) : await defaultExportOf(source)
  } catch (error) {
    throw new UserError(`cannot read the ${what} ${path}: ${explain(error as NodeJS.ErrnoException, what)}`)
  }
}
