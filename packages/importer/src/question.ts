import { UserError } from '@weir/runtime'
import type { ReadFlags } from './options.ts'

/** One way to settle a question. */
export interface Answer {
  /** In plain words, such as "Add up their amounts". */
  label: string
  /** To add to those that were given. Lists are appended. */
  flags: ReadFlags
}

/** Something that the file leaves open and that decides a figure. */
export interface Question {
  /** Names the flag that decides. */
  text: string
  /** Empty where there are too many to list. */
  answers: Answer[]
}

/** Stops an import before a row is sent. */
export class QuestionError extends UserError {
  readonly questions: Question[]
  constructor(questions: Question[], message = questions.map(({ text }) => text).join('\n  ')) {
    super(message)
    this.questions = questions
  }
}
