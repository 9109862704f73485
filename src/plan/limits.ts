/** Limits on size. Each is checked before any work; docs/specs.md states them. */
export const LIMITS = {
  points: 1e15,
  /** Nodes of one axis. */
  axisLength: 2e9,
  /** Bins of all histograms together. */
  bins: 1e6,
  histograms: 32,
  /** Numbers kept for all nodes together, when each is reduced on its own. */
  perNodeNumbers: 4e6,
  /** Of one distribution. */
  powerLawPieces: 16,
  tabulatedPieces: 1e4,
  specBytes: 4e6,
  specKeys: 1e4,
  seed: Number.MAX_SAFE_INTEGER,
} as const;
