// Apart from the package's main entry, so that a command can learn the streams without loading the lake's engine.
export type { Tenants } from './compile.ts'
export { readTenantFiles } from './files.ts'
export { storedTenants, storeTenants } from './store.ts'
