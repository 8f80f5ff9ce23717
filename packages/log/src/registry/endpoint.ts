import { request as httpRequest, type IncomingMessage } from 'node:http'
import { request as httpsRequest } from 'node:https'
import { unescape as percentDecoded } from 'node:querystring'
import type { SecureContextOptions } from 'node:tls'
import { UserError } from '@weir/runtime'
import { CALL_TIMEOUT_MS } from '../limits.ts'
import { MEDIA_TYPE } from './types.ts'

const REPLY_BYTES_MAX = 16 * 1024 * 1024

export interface RegistryOptions {
  /** Basic authentication. Unless given, the user and password of the address are sent. */
  credentials?: { username: string; password: string }
  /** As PEM text: the authority to trust instead of Node's own, and a client certificate with its key. */
  tls?: Pick<SecureContextOptions, 'ca' | 'cert' | 'key'>
}

interface Endpoint {
  /** The address without its credentials, fit for a message. */
  base: string
  send(method: string, path: string, body?: object): Promise<{ status: number; text: string }>
}

async function textOf(response: IncomingMessage): Promise<string> {
  const chunks: Buffer[] = []
  let bytes = 0
  for await (const chunk of response) {
    bytes += chunk.length
    if (bytes > REPLY_BYTES_MAX) throw new Error(`its reply is over ${REPLY_BYTES_MAX} bytes`)
    chunks.push(chunk)
  }
  return Buffer.concat(chunks).toString()
}

/** Redirects are not followed, so credentials go to the given address only. */
export function registryEndpoint(address: string, { credentials, tls }: RegistryOptions): Endpoint {
  const url = URL.parse(address)
  if (url === null || !/^https?:$/.test(url.protocol)) {
    throw new UserError('the address of the schema registry must start with http:// or https://')
  }
  const secure = url.protocol === 'https:'
  if (!secure && Object.values(tls ?? {}).some(Boolean)) {
    throw new UserError('the schema registry has TLS settings, so its address must start with https://')
  }
  const base = url.origin + url.pathname.replace(/\/+$/, '')
  const headers = { accept: `${MEDIA_TYPE}, application/json`, 'content-type': MEDIA_TYPE }
  const { username = percentDecoded(url.username), password = percentDecoded(url.password) } = credentials ?? {}
  const auth = username === '' ? undefined : `${username}:${password}`
  return {
    base,
    async send(method, path, body) {
      const options = { ...tls, method, headers, auth, signal: AbortSignal.timeout(CALL_TIMEOUT_MS) }
      const response = await new Promise<IncomingMessage>((resolve, reject) => {
        const request = (secure ? httpsRequest : httpRequest)(base + path, options, resolve)
        request.on('error', reject).end(JSON.stringify(body))
      })
      return { status: response.statusCode ?? 0, text: await textOf(response) }
    },
  }
}
