/** An XGBoost JSON model of one split: the log-odds are `low` under the threshold or when missing, else `high`. */
export function stump(feature, threshold, low, high) {
  const tree = {
    left_children: [1, -1, -1],
    right_children: [2, -1, -1],
    split_indices: [0, 0, 0],
    split_conditions: [threshold, low, high],
    default_left: [1, 0, 0],
    sum_hessian: [2, 1, 1],
    loss_changes: [1, 0, 0],
  }
  return JSON.stringify({
    learner: {
      feature_names: [feature],
      objective: { name: 'binary:logistic' },
      learner_model_param: { base_score: '[5E-1]' },
      gradient_booster: { name: 'gbtree', model: { gbtree_model_param: {}, trees: [tree] } },
    },
  })
}
