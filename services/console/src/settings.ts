import type { Queryable } from '@weir/runtime'

export interface GoldSettings {
  timezone: string
  reportingCurrency: string | null
}

/** The business's settings as gold's figures have them, which after a change is later than they are stored. */
export async function goldSettings(database: Queryable): Promise<GoldSettings> {
  return (await database.query('select timezone, currency as "reportingCurrency" from gold.settings')).rows[0]
}
