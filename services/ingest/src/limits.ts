const MIB = 1024 * 1024

export const LIMITS = {
  /** As sent, and again after decompression. */
  bodyBytesMax: 16 * MIB,
  batchEventsMax: 50_000,
  /** One event's JSON. Nothing larger is parsed, so no body can grow many times over in memory. */
  eventBytesMax: 1_000_000,
  /** The bodies of all requests that have no reply yet. */
  heldBytesMax: 64 * MIB,
  /** What a waiting request costs in memory besides its body. */
  requestOverheadBytes: 8 * 1024,
  retryAfterSeconds: 1,
} as const
