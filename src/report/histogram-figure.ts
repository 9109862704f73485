import { type HistogramSummary, isTwoDimensional } from '../engine/summary.js';
import { axisLabel, type Figure } from './report.js';

/** Sums every `factor` neighbouring bins; the last new bin may be narrower. */
export function rebinned(counts: readonly number[], factor: number): number[] {
  return Array.from({ length: Math.ceil(counts.length / factor) }, (_, i) =>
    counts.slice(i * factor, (i + 1) * factor).reduce((sum, count) => sum + count),
  );
}

/** How many bins to join so that at most `most` remain; a divisor, if there is one near. */
export function joinFactor(bins: number, most: number): number {
  const least = Math.ceil(bins / most);
  return Array.from({ length: least }, (_, i) => least + i).find((factor) => bins % factor === 0) ?? least;
}

function drawnEdges(
  edges: readonly number[],
  factor: number,
  labels: readonly string[] | null | undefined,
): number[] {
  if (labels) return edges.map((_, place) => place - 0.5);
  return edges.filter((_, i) => i % factor === 0 || i === edges.length - 1);
}

export function rebinnedGrid(
  counts: readonly (readonly number[])[],
  xFactor: number,
  yFactor: number,
): number[][] {
  const rows = counts.map((row) => rebinned(row, yFactor));
  const columns = rows[0].map((_, j) =>
    rebinned(
      rows.map((row) => row[j]),
      xFactor,
    ),
  );
  return columns[0].map((_, i) => columns.map((column) => column[i]));
}

/** Log, where a linear scale would hide a good share of the filled bins. */
function countScale(counts: readonly number[]): 'log' | 'linear' {
  const filled = counts.filter((count) => count > 0);
  const most = filled.reduce((a, b) => Math.max(a, b), 0);
  return filled.filter((count) => count < most / 100).length > filled.length / 4 ? 'log' : 'linear';
}

export function histogramFigure(histogram: HistogramSummary, name: string): Figure {
  const what = histogram.unweighted === undefined ? 'points' : 'weight';
  const perBin = (joined: number): string => (joined === 1 ? `${what} per bin` : `${what} per ${joined} bins`);
  if (!isTwoDimensional(histogram)) {
    const factor = joinFactor(histogram.counts.length, 1000);
    const counts = rebinned(histogram.counts, factor);
    return {
      name,
      title: `Histogram of ${axisLabel(histogram.of)}`,
      x: { label: axisLabel(histogram.of, histogram.unit), scale: histogram.scale, labels: histogram.labels },
      y: histogram.labels ? { label: what } : { label: perBin(factor), scale: countScale(counts) },
      series: [{ style: 'bars', x: drawnEdges(histogram.edges, factor, histogram.labels), y: counts }],
    };
  }
  const factors = histogram.edges.map((edges) => joinFactor(edges.length - 1, 100));
  const values = rebinnedGrid(histogram.counts, factors[0], factors[1]);
  const [x, y] = histogram.of.map((of, i) => ({
    label: axisLabel(of, histogram.unit[i]),
    scale: histogram.scale[i],
    labels: histogram.labels?.[i] ?? undefined,
  }));
  const [xEdges, yEdges] = histogram.edges.map((edges, i) => drawnEdges(edges, factors[i], histogram.labels?.[i]));
  const colour = { label: perBin(factors[0] * factors[1]), scale: countScale(values.flat()) };
  const heat = { xEdges, yEdges, values: values.map((row) => row.map((value) => value || null)), colour };
  return { name, title: `Histogram of ${histogram.of.map((of) => axisLabel(of)).join(' and ')}`, x, y, heat };
}
