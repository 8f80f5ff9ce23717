import type { Feature, FeatureSource, Inputs } from './declare.ts'
import { BASE, FURTHER } from './features.ts'

type Declarations = typeof BASE & typeof FURTHER

export type FeatureName = keyof Declarations
export type Features = Record<FeatureName, number | null>
export type FeatureNameOf<S extends FeatureSource> = {
  [Name in FeatureName]: Declarations[Name]['source'] extends S ? Name : never
}[FeatureName]

type NonEmpty<Name> = readonly [Name, ...Name[]]

const namesOf = <T extends object>(declarations: T): NonEmpty<keyof T> => Object.keys(declarations) as never

export const FEATURE_DECLARATIONS: Readonly<Record<FeatureName, Feature>> = { ...BASE, ...FURTHER }

/** In the order of a model's row. */
export const FEATURES = namesOf(FEATURE_DECLARATIONS)
export const BASE_FEATURES = namesOf(BASE)

function featuresFrom<S extends FeatureSource>(...sources: S[]): readonly FeatureNameOf<S>[] {
  return FEATURES.filter((name) => sources.includes(FEATURE_DECLARATIONS[name].source as S)) as FeatureNameOf<S>[]
}

/** Features of the order itself, its time and its first payment. */
export const OWN_FEATURES = featuresFrom('order', 'payment')

/** All orders that a merchant has on one UTC day share these. */
export const MERCHANT_FEATURES = featuresFrom('merchant')

/**
 * Gives a function that writes all features of one source to a row. It is compiled, since it runs for every order and
 * writing a property by a variable name is several times slower.
 */
export function featureSetter<S extends FeatureSource>(source: S): (row: object, input: Inputs[S]) => void {
  const names = featuresFrom<FeatureSource>(source).filter((name) => FEATURE_DECLARATIONS[name].value !== null)
  const body = names.map((name, at) => `row[${JSON.stringify(name)}] = values[${at}](input)`).join(';')
  return new Function('values', `return (row, input) => { ${body} }`)(
    names.map((name) => FEATURE_DECLARATIONS[name].value),
  )
}
