/** Each can be switched off. docs/reductions.md argues their soundness. */
export const REDUCTIONS = [
  'dead-registers',
  'slicing',
  'dead-cells',
  'counters',
  'order',
  'merge',
  'partial-order',
  'symmetry',
  'renaming',
  'long-loops',
  'stalls',
] as const;

export type Reduction = (typeof REDUCTIONS)[number];
