// What is sent to a data folder both when it is made and when it is opened.
import assert from 'node:assert'
import { STREAMS } from '@weir/contracts'
import { request } from '../faults/load.ts'
import { plainEvent } from '../support/awkward-events.ts'

export async function sendAll(attempts, ingestUrl, items) {
  for (const [stream, own] of Map.groupBy(items, (item) => item.stream)) {
    const { outcome, problem } = await request(attempts, ingestUrl, stream, own)
    assert.equal(outcome, 'acknowledged', problem)
  }
}

/** The two streams that the fault run's events leave out. */
export const OTHER_STREAMS = STREAMS.filter(({ topic }) => topic.startsWith('raw_'))

export async function sendOthers(platform) {
  for (const stream of OTHER_STREAMS) assert.equal((await platform.post(stream.route, plainEvent(stream))).status, 200)
}

/** Asks the live model. Scoring an order also adds a row to `bronze.decisions`. */
export async function score({ endpoints }) {
  const ask = async (route, body) => {
    const headers = { 'content-type': 'application/json' }
    const reply = await fetch(endpoints.scoring + route, { method: 'POST', headers, body: JSON.stringify(body) })
    assert.equal(reply.status, 200)
    return reply.json()
  }
  await ask('/score', { order_id: 'scored', user_id: 'u1', created_ts: '2024-03-10', total_amount: 5, currency: 'GBP' })
  const { model_version, fraud_probability } = await ask('/predict', { total_amount: 500, velocity_1h: 4 })
  return { model_version, fraud_probability: fraud_probability.toPrecision(6) }
}
