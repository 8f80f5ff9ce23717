import { openStore } from '@weir/delta'
import { openPort } from '@weir/runtime'
import { tempDir, testContext } from '@weir/testkit'
import { startScoring } from '../src/index.ts'

/** A copy of scoring on a real port. */
export async function startCopy(parts) {
  const { logger, metrics } = testContext()
  const store = parts.store ?? (await openStore(tempDir()))
  const service = await startScoring({ logger, metrics, labelDelayDays: 7, historyTimeoutMs: 30_000, ...parts, store })
  const port = await openPort({ host: '127.0.0.1', allowOpenAccess: false }, 0)
  await port.serve([{ ...service, name: 'scoring', logger, metrics: () => metrics.metrics() }])
  return {
    ...clientAt(port.url),
    /** The sum of a metric's samples that have these labels. */
    async metric(name, labels = {}) {
      const { values } = await metrics.getSingleMetric(name).get()
      const matching = values.filter((sample) => Object.entries(labels).every(([key, is]) => sample.labels[key] === is))
      return matching.reduce((sum, sample) => sum + sample.value, 0)
    },
    async stop() {
      await port.close()
      await service.stop()
    },
  }
}

export function clientAt(url) {
  async function call(path, init = {}) {
    const reply = await fetch(url + path, init)
    const text = await reply.text()
    return {
      status: reply.status,
      text,
      body: /json/.test(reply.headers.get('content-type')) ? JSON.parse(text) : null,
    }
  }
  return {
    url,
    get: (path) => call(path),
    post: (path, body = undefined, headers = { 'content-type': 'application/json' }) =>
      call(path, { method: 'POST', headers, body: typeof body === 'string' ? body : JSON.stringify(body) }),
  }
}
