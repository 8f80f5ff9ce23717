import { existsSync, mkdirSync, readdirSync, rmSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { cachedFolder, describeError, INSTALL_TIMEOUT_MS, runProgram } from '@weir/runtime'

const PACKAGES = ['prometheus', 'prometheus-alertmanager']

/** Unpacks the system's packages without installing them, which needs no root and starts no service. */
async function unpack(folder: string): Promise<void> {
  const work = join(folder, 'apt')
  mkdirSync(join(work, 'lists/partial'), { recursive: true })
  const apt = (...args: string[]) => runProgram('apt-get', args, { cwd: work, timeout: INSTALL_TIMEOUT_MS })
  // Newer releases have promtool in a package of its own.
  const download = async (...options: string[]) => {
    await apt(...options, 'download', ...PACKAGES)
    const needs = await runProgram('apt-cache', [...options, 'depends', 'prometheus'])
    if (needs.includes('promtool')) await apt(...options, 'download', 'promtool')
  }
  await download().catch(async () => {
    // The system's package lists are missing or old, so these are fetched beside them.
    const own = ['-o', `Dir::State::Lists=${work}/lists`, '-o', `Dir::Cache=${work}`]
    await apt(...own, 'update')
    await download(...own)
  })
  for (const file of readdirSync(work).filter((name) => name.endsWith('.deb'))) {
    await runProgram('dpkg-deb', ['--extract', join(work, file), folder])
  }
  rmSync(work, { recursive: true })
}

/** The program on PATH, or else that of Debian's or Ubuntu's package, kept in the cache. */
export async function prometheusTool(name: 'prometheus' | 'promtool' | 'amtool'): Promise<string> {
  const installed = process.env.PATH?.split(delimiter)
    .map((folder) => join(folder, name))
    .find(existsSync)
  if (installed) return installed
  const folder = await cachedFolder('prometheus', PACKAGES.join(), unpack).catch((error) => {
    throw new Error(`cannot fetch ${name} with apt; install it and put it on PATH: ${describeError(error)}`)
  })
  return join(folder, 'usr/bin', name)
}
