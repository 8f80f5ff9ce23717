import { type ModelMetadata, ModelRegistry } from '@weir/model'
import type { Parts } from '../parts.ts'

type LiveModel = Pick<ModelMetadata, 'version' | 'source' | 'created_at' | 'threshold' | 'metrics'>

export async function gatherModel(parts: Parts): Promise<LiveModel> {
  const { metadata } = await new ModelRegistry(await parts.store()).load('latest')
  const { version, source, created_at, threshold, metrics } = metadata
  return { version, source, created_at, threshold, metrics }
}

export function showModel({ version, source, metrics }: LiveModel): string {
  if (source === 'starter') return `${version}, fitted to generated data. \`weir train\` fits one to yours.`
  if (metrics === null) return `${version}, ${source}.`
  return `${version}: ROC AUC ${metrics.roc_auc.toFixed(3)}, average precision ${metrics.average_precision.toFixed(3)}.`
}
