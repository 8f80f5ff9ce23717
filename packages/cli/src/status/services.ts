import { type ServiceCopy, serviceCopies } from '@weir/runtime'
import { tableText } from '../output.ts'
import type { Parts } from '../parts.ts'
import { SERVICES } from '../service-table.ts'

/** A platform is whole without these. */
const OPTIONAL = ['generator', 'registry', 'console']

export type ServiceStatus = ServiceCopy | { name: string; url: null; state: 'down'; problem: null; started_at: null }

/** A row for each copy of a service, and one for a service with none. */
export async function gatherServices(parts: Parts): Promise<ServiceStatus[]> {
  const copies = await serviceCopies(await parts.database())
  return Object.keys(SERVICES).flatMap((name): ServiceStatus[] => {
    const own = copies.filter((copy) => copy.name === name)
    if (own.length > 0 || OPTIONAL.includes(name)) return own
    return [{ name, url: null, state: 'down', problem: null, started_at: null }]
  })
}

/** A line for each service of which no copy is ready. */
export function troubleWith(services: readonly ServiceStatus[]): string[] {
  return [...Map.groupBy(services, (service) => service.name)].flatMap(([name, copies]) => {
    if (copies.some((copy) => copy.state === 'ready')) return []
    const unready = copies.find((copy) => copy.state === 'unready')
    return unready ? `${name} is not ready: ${unready.problem}` : `${name} is not running`
  })
}

export function showServices(services: readonly ServiceStatus[]): string {
  return tableText(services.map(({ name, state, url, problem }) => ({ service: name, state, url, problem })))
}
