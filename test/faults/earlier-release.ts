import { join } from 'node:path'
import { assetPath, cachedFolder, runProgram } from '@weir/runtime'

export interface EarlierRelease {
  program: string
  /** Release 0.1.0 has no settings, no exchange rates, and no times without a zone. */
  hasBooks: boolean
}

/** Unpacks a commit of this repository into the cache, where it installs its own dependencies on first use. */
export async function earlierRelease(revision: string): Promise<EarlierRelease> {
  const git = (...args: string[]): Promise<string> => runProgram('git', ['-C', assetPath(), ...args])
  const commit = (await git('rev-parse', '--verify', `${revision}^{commit}`)).trim()
  const folder = await cachedFolder('release', commit, async (folder) => {
    const archive = join(folder, 'source.tar')
    await git('archive', '--output', archive, commit)
    await runProgram('tar', ['-xf', archive, '-C', folder])
  })
  const program = join(folder, 'scripts/weir')
  return { program, hasBooks: (await runProgram(program, ['serve', '--help'])).includes('--config') }
}
