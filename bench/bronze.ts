import { startSpark } from './spark/peer.ts'
import { drainWithSpark, drainWithWeir } from './support/backlog.ts'
import { withCleanUp } from './support/clean-up.ts'
import { orderBodies } from './support/commerce.ts'
import { contest, type Figures, RATIO, ratio } from './support/contest.ts'
import { allAlike, bronzeOutput } from './support/outputs.ts'
import { openStage } from './support/stage.ts'
import { bronzeCaughtUp, type Destination } from './support/workers.ts'

const EVENTS = 2_000_000

/** A backlog of orders, from Kafka to a bronze table. */
export function run(scale = 1): Promise<Figures> {
  return withCleanUp(async (defer) => {
    const stage = await openStage(defer)
    const spark = await startSpark(stage, defer)
    const samples = orderBodies(50_000).map((body) => JSON.parse(body))
    const orders = (function* () {
      for (let n = 0; n < EVENTS * scale; n++) {
        yield { stream: 'orders', event: { ...samples[n % samples.length], order_id: `order-${n}` } }
      }
    })()
    await stage.append(orders)
    // Less than the whole backlog leaves Spark's JVM still getting faster in the rounds.
    await drainWithSpark(stage, spark, 'bronze')

    const same = allAlike()
    const check = async (to: Destination): Promise<void> => same(await bronzeOutput(to))
    const figures = await contest({
      weir: () => drainWithWeir(stage, { workers: ['bronze'], caughtUp: bronzeCaughtUp }, check),
      spark: () => drainWithSpark(stage, spark, 'bronze', check),
    })
    return { ...figures, [`${RATIO}bronze`]: ratio(figures, 'spark_seconds', 'weir_seconds') }
  })
}
