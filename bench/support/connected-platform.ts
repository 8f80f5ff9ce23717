import type { IngestClient } from '@weir/importer'
import { connectIngest } from '@weir/operations/clients/ingest'
import type { Parts } from '@weir/operations/parts'
import { commandParts } from '@weir/platform/command-parts'
import { startPlatform, type TestPlatform } from '@weir/testkit'
import type { Defer } from './clean-up.ts'

/** Starts `weir up`, and connects to it as a command does. */
export async function startConnected(
  defer: Defer,
): Promise<{ platform: TestPlatform; parts: Parts; client: IngestClient }> {
  const platform = await startPlatform()
  defer(platform.stop)
  const parts = await commandParts(platform.dataDir)
  defer(() => parts.close())
  const client = await connectIngest(parts)
  defer(client.close)
  return { platform, parts, client }
}
