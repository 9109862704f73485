/** Counts evaluations of integrands and right-hand sides, for the benchmarks. */
export interface Work {
  evaluations: number;
}
