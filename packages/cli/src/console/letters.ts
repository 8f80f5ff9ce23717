import type { Letters, Retried } from '@weir/console'
import { fieldNamed, streamNamed } from '@weir/contracts'
import { UserError } from '@weir/runtime'
import { countLetters, readLetters } from '../dead-letters/list.ts'
import { retryLetters } from '../dead-letters/retry.ts'
import type { Parts } from '../parts.ts'

const ORIGINAL_SHOWN_BYTES = 4_000

export async function newestLetters(
  parts: Parts,
  stream: string | undefined,
  limit: number,
): Promise<Letters['letters']> {
  const letters = (await Array.fromAsync(readLetters(await parts.lake(), { stream }, limit))).flat()
  return letters.map(({ original, ...letter }) => ({
    ...letter,
    text: original.toString('utf8', 0, ORIGINAL_SHOWN_BYTES),
    bytes: original.length,
  }))
}

/** By the fields' own names. A misspelt one would otherwise be sent on as an unknown field. */
async function knownFields(
  parts: Parts,
  ids: string[],
  given: Record<string, string>,
): Promise<Record<string, string>> {
  if (Object.keys(given).length === 0) return given
  const [name = '', ...others] = Object.keys((await countLetters(await parts.lake(), { ids })).streams)
  const stream = streamNamed(name, await parts.streams())
  if (!stream || others.length > 0) throw new UserError('corrections need open letters, all of one known stream')
  const pairs = Object.entries(given).map(([spelling, value]) => {
    const field = fieldNamed(stream, spelling)
    if (!field) throw new UserError(`${stream.name} has no field ${JSON.stringify(spelling)}`)
    return [field, value]
  })
  return Object.fromEntries(pairs)
}

export async function retryChosen(
  parts: Parts,
  { ids, corrections, patienceMs }: { ids: string[]; corrections: Record<string, string>; patienceMs: number },
): Promise<Retried> {
  const refused: Retried['refused'] = []
  const { accepted } = await retryLetters(parts, {
    ids,
    patienceMs,
    corrections: await knownFields(parts, ids, corrections),
    onRefused: (id, reason) => refused.push({ id, reason }),
  })
  return { accepted, refused }
}
