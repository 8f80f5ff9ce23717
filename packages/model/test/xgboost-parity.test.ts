import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { FEATURES } from '@weir/features'
import { pythonEnvironment, runProgram } from '@weir/runtime'
import { tempDir, testContext } from '@weir/testkit'
import { beforeAll, describe, expect, test } from 'vitest'
import { applyCalibration } from '../src/calibration.ts'
import { operatingPoints, rankingOf } from '../src/metrics.ts'
import { parseForServing, rowOf } from '../src/model.ts'
import { Scorer, sigmoid } from '../src/scorer.ts'
import { Explainer } from '../src/shap.ts'

const folder = tempDir()
const read = (name) => readFileSync(join(folder, name), 'utf8')
const worstGap = (ours, theirs) => Math.max(...theirs.map((value, at) => Math.abs(value - ours[at])))

async function reference(...args) {
  const { python } = await pythonEnvironment('packages/model/python/requirements.txt', testContext().logger)
  return runProgram(python, [join(import.meta.dirname, 'reference.py'), ...args])
}

function load(name) {
  const expected = JSON.parse(read(`${name}.expected.json`))
  const named = (row) => Object.fromEntries(expected.features.map((feature, at) => [feature, row[at]]))
  return {
    expected,
    ensemble: parseForServing(read(`${name}.json`)),
    rows: expected.rows.map((row) => rowOf(named(row))),
  }
}

beforeAll(() => reference('make', folder), 600_000)

describe.each(['deep', 'stumps', 'lopsided', 'pruned', 'forest', 'stopped'])('a %s model', (name) => {
  test('gives XGBoost’s probabilities, with missing values and values on thresholds', () => {
    const { expected, ensemble, rows } = load(name)
    const ours = new Scorer(ensemble).probabilities(Float32Array.from(rows.flatMap((row) => [...row])))
    expect(ours).toHaveLength(600)
    expect(worstGap(ours, expected.probabilities)).toBeLessThan(3e-7)
  })

  test('gives XGBoost’s SHAP values', () => {
    const { expected, ensemble, rows } = load(name)
    const explainer = new Explainer(ensemble)
    const ours = rows.flatMap((row) => {
      const contributions = explainer.contributions(row)
      return expected.features.map((feature) => contributions[FEATURES.indexOf(feature)])
    })
    expect(worstGap(ours, expected.contributions.flat())).toBeLessThan(1e-5)
  })

  test('is measured as scikit-learn measures it', () => {
    const { probabilities, labels, roc_auc, average_precision } = load(name).expected
    expect(rankingOf(operatingPoints(probabilities, labels))).toEqual({
      roc_auc: expect.closeTo(roc_auc, 10),
      average_precision: expect.closeTo(average_precision, 10),
    })
  })
})

test('a calibrated model is still one that XGBoost reads and scores alike', async () => {
  const { ensemble, rows } = load('deep')
  const calibrated = applyCalibration(read('deep.json'), { slope: 0.7, intercept: -2 })
  writeFileSync(join(folder, 'calibrated.json'), calibrated)
  const theirs = JSON.parse(
    await reference('rescore', join(folder, 'calibrated.json'), join(folder, 'deep.expected.json')),
  )
  const [before, after] = [new Scorer(ensemble), new Scorer(parseForServing(calibrated))]
  expect(
    worstGap(
      rows.map((row) => sigmoid(0.7 * before.margin(row) - 2)),
      theirs,
    ),
  ).toBeLessThan(1e-5)
  expect(
    worstGap(
      rows.map((row) => sigmoid(after.margin(row))),
      theirs,
    ),
  ).toBeLessThan(3e-7)
})

test.each([
  ['regression.json', /objective is reg:squarederror/],
  ['classes.json', /objective is multi:softprob/],
  ['dart.json', /dart.*weight_drop/],
  ['linear.json', /gblinear/],
  ['categorical.json', /categorical splits/],
  ['vector.json', /vector leaves/],
  ['nameless.json', /no feature names/],
  ['binary.ubj', /not JSON.*model\.json/],
])('%s is refused by name', (file, reason) => {
  expect(() => parseForServing(read(file))).toThrow(reason)
})

test.each([
  ['an unknown feature', (learner) => learner.feature_names.splice(1, 1, 'label'), /does not compute "label"/],
  ['a loop', (_, tree) => tree.left_children.splice(0, 1, 0), /node 0 of tree 0 is damaged/],
  ['a lost child', (_, tree) => tree.right_children.splice(0, 1, 99), /node 99 of tree 0 is damaged/],
  ['a feature out of range', (_, tree) => tree.split_indices.splice(0, 1, 4), /damaged/],
  ['no covers', (_, tree) => delete tree.sum_hessian, /sum_hessian/],
  ['a bad base score', (learner) => Object.assign(learner.learner_model_param, { base_score: '[2]' }), /base_score/],
])('a model with %s is refused', (_, damage, reason) => {
  const { learner } = JSON.parse(read('stumps.json'))
  damage(learner, learner.gradient_booster.model.trees[0])
  expect(() => parseForServing(JSON.stringify({ learner }))).toThrow(reason)
})
