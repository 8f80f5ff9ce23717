import { stripTypeScriptTypes } from 'node:module'
import { parentPort, workerData } from 'node:worker_threads'

// Node calls the function experimental, and would say so in the service's log.
process.removeAllListeners('warning')
parentPort?.postMessage((workerData as string[]).map((source) => stripTypeScriptTypes(source)))
