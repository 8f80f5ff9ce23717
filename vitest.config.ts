import { defineConfig } from 'vitest/config'
import { BaseSequencer, type TestSpecification } from 'vitest/node'

/** These take minutes. Started last, one of them would run alone while the other worker has nothing to do. */
const LONGEST = /\/test\/(package|faults|jobs-retail|main-job|jobs|jobs-demo|lifecycle|kafka)\.test\.ts$/

class LongestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const isLong = (file: TestSpecification): number => Number(LONGEST.test(file.moduleId))
    return (await super.sort(files)).sort((a, b) => isLong(b) - isLong(a))
  }
}

export default defineConfig({
  test: {
    include: ['{packages,services}/*/test/**/*.test.ts', 'test/**/*.test.ts'],
    sequence: { sequencer: LongestFirst },
    maxWorkers: 2,
    testTimeout: 120_000,
    hookTimeout: 240_000,
    env: { AWS_EC2_METADATA_DISABLED: 'true', DO_NOT_TRACK: '1' },
  },
})
