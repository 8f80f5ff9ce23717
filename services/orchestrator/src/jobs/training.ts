import type { JobParts } from '../parts.ts'
import type { Attempt, Outcome } from '../runs/attempt.ts'
import { spanOf } from './dates.ts'

/** Too little data and a failed gate would be the same five minutes later, so neither is a failure to retry. */
export async function trainModel({ models }: JobParts, attempt: Attempt): Promise<Outcome> {
  const trained = await models.train(spanOf(attempt.run), attempt)
  if ('tooLittleData' in trained) return { status: 'declined', message: trained.tooLittleData }
  const { version, promoted, gates } = trained
  for (const { name, passed, detail } of gates) attempt.log(`gate ${name} ${passed ? 'passed' : 'failed'}: ${detail}`)
  if (promoted) return { message: `model ${version} passed every gate and is live` }
  const reasons = gates.filter(({ passed }) => !passed).map(({ name, detail }) => `${name}: ${detail}`)
  return { status: 'declined', message: `model ${version} is kept, but not promoted (${reasons.join('; ')})` }
}
