import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { runProgram } from '@weir/runtime'
import { tempDir } from '@weir/testkit'

/** A new self-signed certificate for 127.0.0.1 and its key, as PEM text. */
export async function selfSigned() {
  const [key, cert] = [join(tempDir(), 'key.pem'), join(tempDir(), 'cert.pem')]
  await runProgram('openssl', [
    ...['req', '-x509', '-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes', '-days', '2'],
    ...['-subj', '/CN=weir-test', '-addext', 'subjectAltName=IP:127.0.0.1', '-keyout', key, '-out', cert],
  ])
  return { key: readFileSync(key, 'utf8'), cert: readFileSync(cert, 'utf8') }
}
