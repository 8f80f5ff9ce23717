import { readEmbeddedTopic } from '../support/embedded-log.ts'

export function embeddedStores({ endpoints: { lake, postgres } }) {
  return { lake, postgres, readTopic: (topic) => readEmbeddedTopic(postgres, topic) }
}
