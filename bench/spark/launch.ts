import { delimiter } from 'node:path'
import { assetPath, createLogger, pythonEnvironment, runProgram } from '@weir/runtime'
import { mavenClasspath } from '@weir/testkit'

export interface Launch {
  command: string
  args: string[]
  env: NodeJS.ProcessEnv
}

/** How to start a script of this folder on real Spark, which is installed on first use. */
export async function sparkLaunch(script: string, args: readonly string[]): Promise<Launch> {
  const { python } = await pythonEnvironment('bench/spark/requirements.txt', createLogger('spark', 'info'))
  const connectors = await mavenClasspath('bench/spark/pom.xml')
  const home = (await runProgram(python, ['-c', 'import pyspark; print(pyspark.__path__[0])'])).trim()
  return {
    command: python,
    args: [assetPath('bench', 'spark', script), ...args],
    env: {
      ...process.env,
      // Spark's own jars come first, so that a connector cannot replace one with its own version.
      WEIR_SPARK_CLASSPATH: [`${home}/jars/*`, connectors].join(delimiter),
      PYSPARK_PYTHON: python,
      PYTHONDONTWRITEBYTECODE: '1',
      SPARK_LOCAL_IP: '127.0.0.1',
      TZ: 'UTC',
    },
  }
}

/** Runs a script of this folder to its end, and gives what it printed. */
export async function runSpark(script: string, args: readonly string[]): Promise<string> {
  const launch = await sparkLaunch(script, args)
  return runProgram(launch.command, launch.args, { env: launch.env })
}
