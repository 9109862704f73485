// Tables and histograms as text.

import { type Histogram1D, type Histogram2D, type HistogramSummary, isTwoDimensional } from '../engine/summary.js';
import { formatNumber } from '../units/numbers.js';
import { withUnit } from '../units/units.js';
import { joinFactor, rebinned, rebinnedGrid } from './histogram-figure.js';
import { amount, percent, type ReportTable } from './report.js';

const EIGHTHS = ' ▁▂▃▄▅▆▇█';
const SHADES = ' ░▒▓█';
const HEIGHT = 10;
const MARGIN = 9;

export function tableText({ header, rows }: ReportTable): string {
  const lines = header.length > 0 ? [header, ...rows] : rows;
  const widths = lines[0].map((_, column) => Math.max(...lines.map((line) => line[column].length)));
  return lines
    .map((line) =>
      line
        .map((cell, column) => cell.padEnd(widths[column]))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}

function gutter(label: string): string {
  return `${label.padStart(MARGIN)} ${label === '' ? '│' : '┤'}`;
}

/** Ticks stand on edges, with room for their labels, at the spacing that gives the roundest numbers. */
function ruler(edges: readonly number[], factor: number, cellWidth: number): string[] {
  const cells = Math.ceil((edges.length - 1) / factor);
  const labelAt = (cell: number): string => formatNumber(edges[Math.min(cell * factor, edges.length - 1)], 3);
  const digits = (spacing: number): number =>
    Math.max(...[1, 2, 3].map((tick) => labelAt(tick * spacing).replace(/e.*|^[-0.]+|0+$|\./g, '').length));
  const least = Math.ceil(9 / cellWidth);
  const [every] = Array.from({ length: least + 4 }, (_, i) => least + i).sort((a, b) => digits(a) - digits(b));
  let [line, labels] = ['', ''];
  for (let cell = 0; cell <= cells; cell += every) {
    const label = labelAt(cell);
    line = `${line.padEnd(cell * cellWidth, '─')}${cell === 0 ? '├' : '┬'}`;
    labels = `${labels.padEnd(MARGIN + 1 + cell * cellWidth - Math.floor(label.length / 2))}${label} `;
  }
  return [`${' '.repeat(MARGIN + 1)}${line.padEnd(cells * cellWidth + 1, '─')}`, labels.trimEnd()];
}

function barsText({ counts, edges }: Histogram1D, width: number): string[] {
  const factor = joinFactor(counts.length, width);
  const bars = rebinned(counts, factor);
  const cellWidth = Math.min(12, Math.floor(width / bars.length));
  const most = Math.max(...bars);
  // A bin that holds anything shows at least a sliver.
  const eighths = bars.map((count) => (count > 0 ? Math.max(1, Math.round((8 * HEIGHT * count) / most)) : 0));
  const rows = Array.from({ length: HEIGHT }, (_, row) => {
    const cells = eighths.map((level) =>
      EIGHTHS[Math.min(8, Math.max(0, level - 8 * (HEIGHT - 1 - row)))].repeat(cellWidth),
    );
    return (gutter(row === 0 ? formatNumber(most, 3) : '') + cells.join('')).trimEnd();
  });
  return [...rows, ...ruler(edges, factor, cellWidth)];
}

function shadesText({ counts, edges, labels }: Histogram2D, width: number): string[] {
  const [xFactor, yFactor] = [joinFactor(counts.length, width), joinFactor(counts[0].length, 2 * HEIGHT)];
  const grid = rebinnedGrid(counts, xFactor, yFactor);
  const cellWidth = Math.min(4, Math.floor(width / grid.length));
  const most = Math.max(...grid.flat());
  const rows = grid[0].map((_, j) => {
    const cells = grid.map((column) =>
      SHADES[column[j] > 0 ? Math.ceil(4 * Math.sqrt(column[j] / most)) : 0].repeat(cellWidth),
    );
    return (
      gutter(labels?.[1]?.[j].slice(0, MARGIN) ?? (j % 4 === 0 ? formatNumber(edges[1][j * yFactor], 3) : '')) +
      cells.join('')
    ).trimEnd();
  });
  const across = labels?.[0]
    ? [' '.repeat(MARGIN + 2) + labels[0].join(', ')]
    : ruler(edges[0], xFactor, cellWidth);
  return [...rows.reverse(), ...across];
}

function wordsText(labels: readonly string[], counts: readonly number[], width: number): string {
  const total = counts.reduce((sum, count) => sum + count, 0);
  const rows = labels.map((label, bin) => {
    const share = counts[bin] / total || 0;
    return [`  ${label}`, amount(counts[bin]), percent(share, 4), '█'.repeat(Math.ceil((share * width) / 2))];
  });
  return tableText({ header: [], rows });
}

export function histogramText(histogram: HistogramSummary, columns: number): string {
  const width = Math.max(20, Math.min(columns, 120) - MARGIN - 6);
  const names = [histogram.of].flat().map((of, i) => withUnit(of, [histogram.unit].flat()[i] ?? undefined));
  if (!isTwoDimensional(histogram) && histogram.labels !== undefined)
    return `${names[0]}\n${wordsText(histogram.labels, histogram.counts, width)}`;
  const heading = `${names.length === 2 ? `${names[0]} across, ${names[1]} up` : names[0]}   (under: ${amount(histogram.under)}, over: ${amount(histogram.over)})`;
  return [
    heading,
    ...(isTwoDimensional(histogram) ? shadesText(histogram, width) : barsText(histogram, width)),
  ].join('\n');
}
