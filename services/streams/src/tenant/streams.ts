import { DeclarationError, defineStream, field, type Stream } from '@weir/contracts'
import type { Complain, Declared, DeclaredStream } from './declaration.ts'

/** Where the paths of a stream's declaration lie in a tenant file. */
const PATHS: Record<string, string> = { name: '', 'identity.id': '.id', timeFields: '.time' }

export function tenantStream(tenant: Declared, name: string, given: DeclaredStream, complain: Complain): Stream | null {
  const at = `streams.${name}`
  if (/^dead_letters_|_enriched$/.test(name)) complain(at, "is a name that is kept for Weir's own tables")
  for (const missing of given.required.filter((wanted) => !Object.hasOwn(given.fields, wanted))) {
    complain(`${at}.required`, `${missing} is not one of the fields`)
  }
  const fields = Object.entries(given.fields).map(([key, kind]) => [
    key,
    field[kind]({ required: given.required.includes(key) }),
  ])
  try {
    return defineStream({
      name,
      topic: `${tenant.name}_${name}`,
      fields: Object.fromEntries(fields),
      identity: given.id === undefined ? { kind: 'content' } : { kind: 'first', id: given.id },
      timeFields: given.time,
      timezone: tenant.timezone,
    })
  } catch (error) {
    if (!(error instanceof DeclarationError)) throw error
    for (const { field: path, reason } of error.problems) complain(at + (PATHS[path ?? 'name'] ?? `.${path}`), reason)
    return null
  }
}
