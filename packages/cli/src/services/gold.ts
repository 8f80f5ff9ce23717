import { startGold } from '@weir/gold'
import { readExpectations } from '@weir/quality'
import type { Service, ServiceContext } from '@weir/runtime'
import type { Parts } from '../parts.ts'

export async function start(parts: Parts, context: ServiceContext): Promise<Service> {
  const expectations = readExpectations(parts.config.expectations)
  return startGold({ ...context, expectations, database: await parts.database(), lake: await parts.lake() })
}
