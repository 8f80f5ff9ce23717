import { writeFileSync } from 'node:fs'
import { DASHBOARD_FILES } from './dashboards.ts'

for (const [name, text] of Object.entries(DASHBOARD_FILES)) {
  writeFileSync(new URL(`../dashboards/${name}`, import.meta.url), text)
}
