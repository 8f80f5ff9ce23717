import { once } from 'node:events'
import { connect, createServer } from 'node:net'

const PRODUCE_KEY = 0
const HOST = '127.0.0.1'

function addressBytes(port: number) {
  const bytes = Buffer.from(`${HOST}....`)
  bytes.writeInt32BE(port, HOST.length)
  return bytes
}

/** Stands before a broker on loopback, under its own address, and can lose the reply to a write that was done. */
export async function startLossyProxy(target: string) {
  const brokerPort = Number(target.split(':')[1])
  const state = { repliesToLose: 0 }
  const server = createServer((client) => {
    const broker = connect(brokerPort, HOST)
    let doomed = false
    client.on('data', (bytes: Buffer) => {
      const isWrite =
        bytes.length > 6 && bytes.readInt32BE(0) === bytes.length - 4 && bytes.readInt16BE(4) === PRODUCE_KEY
      if (isWrite && state.repliesToLose > 0) {
        state.repliesToLose--
        doomed = true
      }
      broker.write(bytes)
    })
    broker.on('data', (bytes: Buffer) => {
      if (doomed) return void broker.destroy()
      const advertised = bytes.indexOf(addressBytes(brokerPort))
      if (advertised >= 0) addressBytes(server.address().port).copy(bytes, advertised)
      client.write(bytes)
    })
    broker.on('error', () => {}).on('close', () => client.destroy())
    client.on('error', () => {}).on('close', () => broker.destroy())
  })
  await once(server.listen(0, HOST), 'listening')
  return Object.assign(state, { address: `${HOST}:${server.address().port}`, close: () => server.close() })
}
