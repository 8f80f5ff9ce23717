import assert from 'node:assert/strict'
import { assetPath } from '@weir/runtime'
import { withCleanUp } from './support/clean-up.ts'
import { orderBodies } from './support/commerce.ts'
import { contest, type Figures, RATIO, ratio } from './support/contest.ts'
import { saturate } from './support/http-load.ts'
import { startFastApi, startServer } from './support/servers.ts'
import { openStage, type Stage } from './support/stage.ts'

const SECONDS = 6
const CONNECTIONS = 256
const BATCH_EVENTS = 500
const BATCH_CONNECTIONS = 8
const ROUTE = '/ingest-orders'

async function recordCount({ log }: Stage): Promise<number> {
  return (await log.endOffsets(['orders'])).values().reduce((sum, end) => sum + end, 0)
}

/** Both servers must put the same bytes on the topic. */
async function checkAlike(stage: Stage, urls: string[], bodies: string[]): Promise<void> {
  for (const url of urls) await postEach(url, bodies)
  const records = await stage.cluster.kafka.readAll('orders')
  const copies = Map.groupBy(records, ({ key, value }) => `${key} ${value?.toString('hex')}`)
  assert.deepEqual(
    [...copies.values()].map(({ length }) => length),
    bodies.map(() => urls.length),
  )
}

async function postEach(url: string, bodies: string[]): Promise<void> {
  for (const body of bodies) {
    const reply = await fetch(url + ROUTE, { method: 'POST', headers: { 'content-type': 'application/json' }, body })
    assert.equal(reply.status, 200, await reply.text())
  }
}

/** Orders posted one to a request, each answered after Kafka has acknowledged it. */
export function run(scale = 1): Promise<Figures> {
  return withCleanUp(async (defer) => {
    const stage = await openStage(defer)
    const weir = (await stage.cluster.add('ingest')).url
    const fastapi = await startFastApi('ingest', { PEER_SETTINGS: stage.settingsFile }, defer)
    const bare = await startServer(process.execPath, [assetPath('bench', 'support', 'bare-route.ts')], {}, defer)
    const singles = orderBodies(10_000)
    const batches = Array.from({ length: singles.length / BATCH_EVENTS }, (_, index) =>
      singles.slice(index * BATCH_EVENTS, (index + 1) * BATCH_EVENTS),
    ).map((batch) => `[${batch.join()}]`)
    await checkAlike(stage, [weir, fastapi], [...new Set(singles.slice(0, 50))])

    const load = (url: string, eventsEach: number) => async (): Promise<Figures> => {
      const [bodies, connections] = eventsEach > 1 ? [batches, BATCH_CONNECTIONS] : [singles, CONNECTIONS]
      const before = await recordCount(stage)
      const { replies, perSecond } = await saturate({ url: url + ROUTE, bodies, seconds: SECONDS * scale }, connections)
      assert.equal((await recordCount(stage)) - before, url === bare ? 0 : replies * eventsEach)
      return { events_per_second: perSecond * eventsEach }
    }
    const contestants = {
      weir: load(weir, 1),
      fastapi: load(fastapi, 1),
      bare: load(bare, 1),
      batched: load(weir, BATCH_EVENTS),
    }
    for (const warmUp of Object.values(contestants)) await warmUp()
    const figures = await contest(contestants)
    return {
      ...figures,
      share_of_bare_route: ratio(figures, 'weir_events_per_second', 'bare_events_per_second'),
      [`${RATIO}ingest`]: ratio(figures, 'weir_events_per_second', 'fastapi_events_per_second'),
    }
  })
}
