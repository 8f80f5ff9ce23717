const ANSWER_MAX_MS = 60_000

export class RequestError extends Error {
  /** 0 if there was no answer. */
  readonly status: number
  constructor(status: number, message: string) {
    super(message)
    this.status = status
  }
}

/** Asks a route under `/console`. */
export async function request<T>(path: string, init: RequestInit = {}): Promise<T> {
  const reply = await fetch(`console/${path}`, { ...init, signal: AbortSignal.timeout(ANSWER_MAX_MS) }).catch(() => {
    throw new RequestError(0, 'Weir does not answer. Is it running?')
  })
  if (reply.ok) return reply.status === 204 ? (undefined as T) : reply.json()
  const body = await reply.json().catch(() => ({}))
  throw new RequestError(reply.status, body.message ?? body.problems?.join('; ') ?? `Weir answered ${reply.status}`)
}

export function get<T>(path: string, query?: URLSearchParams): Promise<T> {
  return request(`api/${path}${query?.size ? `?${query}` : ''}`)
}

export function post<T>(path: string, body: object = {}): Promise<T> {
  const headers = { 'content-type': 'application/json' }
  return request(`api/${path}`, { method: 'POST', headers, body: JSON.stringify(body) })
}
