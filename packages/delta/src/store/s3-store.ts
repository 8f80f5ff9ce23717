import { randomUUID } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import { type PutObjectCommandInput, paginateListObjectsV2, S3, type S3ServiceException } from '@aws-sdk/client-s3'
import { DeltaError, unavailable } from '../errors.ts'
import type { S3Options, Store, StoredObject } from '../types.ts'
import { byKey, checkKey, folderPrefix } from './keys.ts'

const CONNECT_TIMEOUT_MS = 5000
const SILENCE_TIMEOUT_MS = 30_000
const CREATE_ATTEMPTS_MAX = 8
const CREATE_BACKOFF_MS = 50
const CREATE_RETRY_MS_MAX = 30_000
const PROBE_WRITERS = 4

const replyOf = (error: unknown): S3ServiceException['$metadata'] => (error as S3ServiceException).$metadata ?? {}

function nullIfMissing(error: unknown): null {
  // A missing bucket is a fault, and must not read as an empty table.
  if (replyOf(error).httpStatusCode === 404 && (error as Error).name !== 'NoSuchBucket') return null
  throw error
}

class S3Store implements Store {
  readonly url: string
  readonly folder = null
  readonly #client: S3
  readonly #bucket: string
  readonly #prefix: string

  constructor(client: S3, bucket: string, prefix: string) {
    this.url = `s3://${bucket}/${prefix}`.replace(/\/$/, '')
    this.#client = client
    this.#bucket = bucket
    this.#prefix = prefix
  }

  async get(key: string): Promise<Buffer | null> {
    const bytes = await (await this.#client.getObject(this.#at(key)).catch(nullIfMissing))?.Body?.transformToByteArray()
    return bytes ? Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength) : null
  }

  async stat(key: string): Promise<StoredObject | null> {
    const head = await this.#client.headObject(this.#at(key)).catch(nullIfMissing)
    return head && { key, size: head.ContentLength ?? 0, modifiedMs: head.LastModified?.getTime() ?? Date.now() }
  }

  async put(key: string, body: string | Uint8Array): Promise<void> {
    await this.#client.putObject(this.#upload(key, body))
  }

  async createOnce(key: string, body: string | Uint8Array): Promise<boolean> {
    const request = { ...this.#upload(key, body), IfNoneMatch: '*' }
    const deadlineMs = Date.now() + CREATE_RETRY_MS_MAX
    let mayHaveLanded = false
    for (let attempt = 1; ; attempt++) {
      try {
        await this.#client.putObject(request)
        return true
      } catch (error) {
        const { httpStatusCode: status, attempts = 1 } = replyOf(error)
        mayHaveLanded ||= attempts > 1 || (status !== 409 && status !== 412)
        // After a lost reply, the object that is in the way may be our own.
        if (status === 412) return mayHaveLanded && (await this.#holds(key, body))
        // 409 means that a racing write is still undecided.
        const isFinal = status !== undefined && status !== 409 && status < 500
        if (isFinal || attempt === CREATE_ATTEMPTS_MAX || Date.now() > deadlineMs) throw error
        await sleep(CREATE_BACKOFF_MS * attempt)
      }
    }
  }

  async list(folder: string): Promise<StoredObject[]> {
    const objects: StoredObject[] = []
    const request = { Bucket: this.#bucket, Prefix: this.#prefix + folderPrefix(folder) }
    for await (const page of paginateListObjectsV2({ client: this.#client }, request)) {
      for (const { Key, Size = 0, LastModified } of page.Contents ?? []) {
        if (!Key || Key.endsWith('/')) continue
        const modifiedMs = LastModified?.getTime() ?? Date.now()
        objects.push({ key: Key.slice(this.#prefix.length), size: Size, modifiedMs })
      }
    }
    return objects.sort(byKey)
  }

  async children(folder: string): Promise<string[]> {
    const names = new Set<string>()
    const request = { Bucket: this.#bucket, Prefix: this.#prefix + folderPrefix(folder), Delimiter: '/' }
    for await (const page of paginateListObjectsV2({ client: this.#client }, { ...request })) {
      const keys = [...(page.Contents ?? []).map(({ Key }) => Key), ...(page.CommonPrefixes ?? []).map((p) => p.Prefix)]
      for (const key of keys) names.add((key ?? '').slice(request.Prefix.length).replace(/\/$/, ''))
    }
    names.delete('')
    return [...names].sort()
  }

  async delete(key: string): Promise<void> {
    await this.#client.deleteObject(this.#at(key)).catch(nullIfMissing)
  }

  close(): void {
    this.#client.destroy()
  }

  #at(key: string): { Bucket: string; Key: string } {
    return { Bucket: this.#bucket, Key: this.#prefix + checkKey(key) }
  }

  /** Without a stated length, the SDK warns of an empty body. */
  #upload(key: string, body: string | Uint8Array): PutObjectCommandInput {
    return { ...this.#at(key), Body: body, ContentLength: Buffer.byteLength(body) }
  }

  async #holds(key: string, body: string | Uint8Array): Promise<boolean> {
    const stored = await this.get(key)
    if (!stored) throw new Error(`${this.url}/${key} was reported to exist but cannot be read`)
    return stored.equals(Buffer.from(body))
  }
}

async function ensureBucket(client: S3, Bucket: string): Promise<void> {
  const exists = (): Promise<boolean> =>
    client.headBucket({ Bucket }).then(
      () => true,
      // Credentials that are limited to a prefix may not look at the bucket itself.
      (error: unknown) => replyOf(error).httpStatusCode === 403 || nullIfMissing(error) !== null,
    )
  if (await exists()) return
  try {
    await client.createBucket({ Bucket })
  } catch (error) {
    // Services that start together all try to make it.
    if (!(await exists())) throw error
  }
}

/** Some stores ignore `If-None-Match`, and some honour it only when writers do not overlap. */
async function checkConditionalWrites(store: Store): Promise<void> {
  const key = `_probe-${randomUUID()}`
  const racers = Array.from({ length: PROBE_WRITERS }, (_, writer) => store.createOnce(key, `writer ${writer}`))
  const outcomes = [...(await Promise.all(racers)), await store.createOnce(key, 'latecomer')]
  await store.delete(key)
  if (outcomes.filter(Boolean).length === 1) return
  throw new DeltaError(
    'UNSAFE_STORE',
    `${store.url} ignores conditional writes (If-None-Match), so writers would overwrite each other's commits; ` +
      'use Amazon S3 or a current release of an S3 server that supports them',
  )
}

export async function openS3Store(url: string, { endpoint, region, credentials }: S3Options): Promise<Store> {
  const [bucket, ...path] = url.replace(/^s3a?:\/\//, '').split('/')
  if (!bucket) throw new DeltaError('INVALID', `${url} names no bucket`)
  const prefix = folderPrefix(path.join('/'))
  const client = new S3({
    region: region ?? process.env.AWS_REGION ?? process.env.AWS_DEFAULT_REGION ?? 'us-east-1',
    ...(endpoint ? { endpoint, forcePathStyle: true } : { followRegionRedirects: true }),
    ...(credentials ? { credentials } : {}),
    // Most S3 servers other than Amazon's refuse the SDK's default checksums.
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
    requestHandler: { connectionTimeout: CONNECT_TIMEOUT_MS, socketTimeout: SILENCE_TIMEOUT_MS },
  })
  const store = new S3Store(client, bucket, prefix)
  try {
    await ensureBucket(client, bucket)
    await checkConditionalWrites(store)
    return store
  } catch (error) {
    store.close()
    return unavailable(`cannot open ${store.url}${endpoint ? ` at ${endpoint}` : ''}`)(error)
  }
}
