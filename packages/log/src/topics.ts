const TOPIC_NAME = /^(?!\.\.?$)[\w.-]{1,249}$/

export function checkTopicName(topic: string): void {
  if (!TOPIC_NAME.test(topic)) {
    throw new Error(`${JSON.stringify(topic)} is not a topic name: use up to 249 letters, digits, "_", "-" and "."`)
  }
}

/** Passes to `create` only the topics for which it has not yet succeeded. */
export function onceEach(create: (topics: string[]) => Promise<unknown>): (topics: string[]) => Promise<void> {
  const known = new Set<string>()
  return async (topics) => {
    const unknown = [...new Set(topics)].filter((topic) => !known.has(topic))
    if (unknown.length === 0) return
    unknown.forEach(checkTopicName)
    await create(unknown)
    for (const topic of unknown) known.add(topic)
  }
}
