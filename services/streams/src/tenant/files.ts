import { readDeclarationFile } from '@weir/runtime'
import { compileTenants, type TenantFile } from './compile.ts'

async function readTenantFile(path: string): Promise<TenantFile> {
  return { origin: path, declaration: await readDeclarationFile(path, 'tenant file') }
}

/** Reads tenant files in TypeScript, JavaScript or JSON, and throws a `UserError` that lists the mistakes in one. */
export async function readTenantFiles(paths: readonly string[]): Promise<TenantFile[]> {
  const files = await Promise.all([...new Set(paths)].map(readTenantFile))
  compileTenants(files)
  return files
}
