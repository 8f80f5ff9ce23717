import { once } from 'node:events'
import { connect, createServer } from 'node:net'

const HOST = '127.0.0.1'

const kafkaRequest = (key) => (bytes) =>
  bytes.length > 18 && bytes.readInt16BE(4) === key && bytes.toString('latin1', 12, 18) === '\0\x04weir'

/** How the request for each kind of commit begins, by server. */
export const COMMITS = {
  store: { 'a Delta commit': (bytes) => /^PUT \S+\/_delta_log\/\d+\.json/.test(bytes.toString('latin1', 0, 200)) },
  postgres: { 'a Postgres commit': (bytes) => bytes.toString('latin1', 0, 12) === 'Q\0\0\0\x0bcommit\0' },
  kafka: {
    'a Kafka write': kafkaRequest(0),
    'a Kafka offset commit': kafkaRequest(8),
    'a Kafka transaction commit': kafkaRequest(26),
  },
}

function addressBytes(port) {
  const bytes = Buffer.from(`${HOST}....`)
  bytes.writeInt32BE(port, HOST.length)
  return bytes
}

/** Passes on whole Kafka replies, in which each broker's address has become that of its proxy. */
function readdressing(proxyPorts, write) {
  let held = []
  let missing = 0
  return (bytes) => {
    held.push(bytes)
    missing -= bytes.length
    if (missing > 0) return
    let all = Buffer.concat(held)
    while (all.length >= 4 && all.length >= 4 + all.readInt32BE()) {
      const reply = all.subarray(0, 4 + all.readInt32BE())
      for (const [port, proxyPort] of proxyPorts) {
        const at = reply.indexOf(addressBytes(port))
        if (at >= 0) addressBytes(proxyPort).copy(reply, at)
      }
      write(reply)
      all = all.subarray(reply.length)
    }
    held = [all]
    missing = all.length >= 4 ? 4 + all.readInt32BE() - all.length : 0
  }
}

/** Stands on loopback before the run's own servers, and can let a commit happen but cut the line in place of its reply. */
export async function startProxies(ports: Record<keyof typeof COMMITS, number[]>) {
  const proxyPorts = new Map<number, number>()
  const waiting = new Map<string, (() => void)[]>()

  function relay(client, kind, port) {
    const server = connect({ port, host: HOST, noDelay: true })
    const write = (bytes) => client.write(bytes)
    const pass = kind === 'kafka' ? readdressing(proxyPorts, write) : write
    let commit: string | undefined
    client.on('data', (bytes) => {
      commit ??= Object.keys(COMMITS[kind]).find((name) => waiting.get(name)?.length && COMMITS[kind][name](bytes))
      server.write(bytes)
    })
    server.on('data', (bytes) => {
      if (bytes.toString('latin1', 0, 12) === 'HTTP/1.1 100') return pass(bytes)
      const lost = waiting.get(commit)?.shift()
      commit = undefined
      if (!lost) return pass(bytes)
      server.destroy()
      lost()
    })
    server.on('error', () => {}).on('close', () => client.destroySoon())
    client.on('error', () => {}).on('close', () => server.destroySoon())
  }

  for (const [kind, ofKind] of Object.entries(ports)) {
    for (const port of ofKind) {
      const server = createServer({ noDelay: true }, (client) => relay(client, kind, port)).unref()
      await once(server.listen(0, HOST), 'listening')
      proxyPorts.set(port, server.address().port)
    }
  }
  return {
    /** The same addresses, through the proxies. */
    route: (text: string) => text.replace(/(?<=127\.0\.0\.1:)\d+/g, (port) => String(proxyPorts.get(Number(port)))),
    /** Resolves once a reply has been lost. */
    loseReplyTo: (name: string) =>
      new Promise<void>((resolve) => waiting.set(name, [...(waiting.get(name) ?? []), resolve])),
  }
}
