import { type Shopper, shopperNamed } from './population.ts'
import type { Random } from './random.ts'
import type { World } from './scene.ts'

export const DEFAULT_SEED = 1
export const DEFAULT_ORDERS_PER_DAY = 560
const USERS_PER_DAILY_ORDER = 4
/** However busy the world, the users of the default one place at least this share of its orders. */
const REGULARS_SHARE_MIN = 0.02
/** Past this the record of users is forgotten, and theirs are sent again. */
const SEEN_USERS_MAX = 500_000

/** The users are numbered, and a busier world has more of them, so that each goes on ordering at a human pace. */
export function createWorld(ordersPerDay: number, rest: Omit<World, 'knownShopper' | 'isUnseen'>): World {
  const users = Math.ceil(ordersPerDay * USERS_PER_DAILY_ORDER)
  const regulars = Math.min(users, DEFAULT_ORDERS_PER_DAY * USERS_PER_DAILY_ORDER)
  const seen = new Set<string>()
  return {
    ...rest,
    knownShopper: (random: Random, atMs: number): Shopper => {
      const among = random.chance(REGULARS_SHARE_MIN) ? regulars : users
      return shopperNamed(`${rest.seed}-${Math.floor(among * random.next() ** 1.3)}`, atMs)
    },
    isUnseen: (userId: string): boolean => {
      if (seen.has(userId)) return false
      if (seen.size >= SEEN_USERS_MAX) seen.clear()
      seen.add(userId)
      return true
    },
  }
}
