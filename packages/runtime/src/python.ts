import { readFile } from 'node:fs/promises'
import { isAbsolute, join } from 'node:path'
import { assetPath } from './assets.ts'
import { cachedFolder, INSTALL_TIMEOUT_MS } from './cache.ts'
import { describeError, UserError } from './errors.ts'
import type { Logger } from './logger.ts'
import { runProgram } from './processes.ts'

const MINOR_VERSION_MIN = 10
const DESCRIBE_PYTHON = `import sys; assert sys.version_info >= (3, ${MINOR_VERSION_MIN}); print(sys.base_prefix, sys.version)`

export interface PythonEnvironment {
  python: string
  /** The path of a program that the requirements installed. */
  bin(name: string): string
}

async function findPython(): Promise<{ command: string; build: string }> {
  const chosen = process.env.WEIR_PYTHON
  for (const command of chosen ? [chosen] : ['python3', 'python']) {
    const build = await runProgram(command, ['-c', DESCRIBE_PYTHON]).catch(() => null)
    if (build !== null) return { command, build }
  }
  const advice = chosen ? `WEIR_PYTHON (${chosen}) is not one` : 'install it, or name it in WEIR_PYTHON'
  throw new UserError(`this needs Python 3.${MINOR_VERSION_MIN} or newer: ${advice}`)
}

/** A virtual environment for a requirements file (its path in the repository, or a full path), made on first use. */
export async function pythonEnvironment(requirements: string, logger: Logger): Promise<PythonEnvironment> {
  const file = isAbsolute(requirements) ? requirements : assetPath(requirements)
  const { command, build } = await findPython()
  const folder = await cachedFolder('python', build + (await readFile(file, 'utf8')), async (target) => {
    logger.info(`installing the Python packages of ${requirements}; this happens once`)
    await runProgram(command, ['-m', 'venv', target]).catch((error) => {
      throw new UserError(
        `Python cannot make an environment (on Debian, install python3-venv): ${describeError(error)}`,
      )
    })
    const install = ['-m', 'pip', 'install', '--quiet', '--disable-pip-version-check', '--no-input', '-r', file]
    await runProgram(join(target, 'bin', 'python'), install, { timeout: INSTALL_TIMEOUT_MS }).catch((error) => {
      throw new UserError(`cannot install the Python packages of ${requirements}: ${describeError(error)}`)
    })
  })
  const bin = (name: string): string => join(folder, 'bin', name)
  return { python: bin('python'), bin }
}
