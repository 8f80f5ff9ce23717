import { describeError, keyFor } from '@weir/runtime'
import type { Parts } from './parts.ts'

const RELOAD_MAX_MS = 10_000

/** Has a running scoring service swap to `latest` before this returns. Its other copies follow within a second. */
export async function reloadScoring(parts: Parts): Promise<void> {
  const url = await parts.urlOf('scoring').catch(() => null)
  if (url === null) return
  const key = keyFor(parts.config, 'admin')
  try {
    const reply = await fetch(`${url}/model/reload`, {
      method: 'POST',
      headers: key ? { authorization: `Bearer ${key}` } : {},
      signal: AbortSignal.timeout(RELOAD_MAX_MS),
    })
    const text = await reply.text()
    if (!reply.ok) throw new Error(`${reply.status} ${text}`)
  } catch (error) {
    parts.logger.warn(`scoring has not confirmed the new model, but follows it by itself: ${describeError(error)}`)
  }
}
