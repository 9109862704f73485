import type { Reduction, SweepDescription } from '../../engine/summary.js';
import { STATUS_MEANINGS, type StatusName } from '../../physics/status.js';
import { histogramFigure } from '../../report/histogram-figure.js';
import { nodeFigure } from '../../report/node-figure.js';
import { axisLabel, excerpt, type Report, type ReportTable, type Section, shown } from '../../report/report.js';
import { formatCount } from '../../units/numbers.js';
import { withUnit } from '../../units/units.js';
import { provenanceFacts } from '../provenance.js';
import type { Summary } from './results.js';

export function statisticsTable({ statistics }: Reduction): ReportTable {
  const rows = Object.entries(statistics).map(([name, { unit, mean, variance, min, max }]) => [
    withUnit(name, unit ?? undefined),
    ...[mean, variance === null ? null : Math.sqrt(variance), min, max].map((value) => shown(value)),
  ]);
  return { header: ['column', 'mean', 'std. dev.', 'min', 'max'], rows };
}

export function statusTable(status: Readonly<Record<string, number>>): ReportTable {
  const rows = Object.entries(status).map(([name, count]) => [
    name,
    formatCount(count),
    name === 'ok' ? '' : STATUS_MEANINGS[name as StatusName],
  ]);
  return { header: ['status', 'points', ''], rows };
}

function nodeSection(
  description: SweepDescription,
  columns: Readonly<Record<string, number[] | string[]>>,
): Section {
  const parameters = Object.fromEntries(
    Object.keys(description.nodes?.columns ?? {}).map((header) => [header, columns[header]]),
  );
  const isAveraged = (columns.count as number[]).some((count) => count > 1);
  const figures = description.statistics.flatMap((name, s) => {
    const unit = description.units[name];
    const means = columns[withUnit(`${name}_mean`, unit)] as number[];
    return (
      nodeFigure(
        `nodes-${s}-${name}`,
        `${isAveraged ? 'Mean of ' : ''}${axisLabel(name)} at each node`,
        parameters,
        `${isAveraged ? 'mean ' : ''}${axisLabel(name, unit)}`,
        means,
      ) ?? []
    );
  });
  return {
    heading: 'Nodes',
    paragraphs: [`nodes.csv has all ${formatCount(columns.node.length)} nodes.`],
    figures,
    tables: [excerpt(columns)],
  };
}

export function sweepReport(
  description: SweepDescription,
  summary: Summary,
  nodes: Readonly<Record<string, number[] | string[]>> | undefined,
): Report {
  const { count, total, shard, histograms } = summary;
  const part =
    count === total ? '' : ` of ${formatCount(total)}${shard ? ` (shard ${shard.index} of ${shard.count})` : ''}`;
  const amount = (value: number): string => (Number.isInteger(value) ? formatCount(value) : shown(value));
  const outside = {
    header: ['histogram', 'below its range', 'above its range'],
    rows: histograms.map(({ of, under, over }) => [[of].flat().join(' × '), amount(under), amount(over)]),
  };
  return {
    kind: 'sweep',
    title: summary.spec.title ?? `Sweep of ${summary.model}`,
    sections: [
      {
        paragraphs: [
          `${formatCount(count)}${part} points of ${summary.model}. Histograms and statistics hold those whose status is ok.`,
          ...summary.warnings,
        ],
        figures: histograms.map((histogram, h) =>
          histogramFigure(histogram, `histogram-${h}-${[histogram.of].flat().join('-')}`),
        ),
        tables: [
          statisticsTable(summary),
          statusTable(summary.status),
          ...(histograms.length > 0 ? [outside] : []),
        ],
      },
      ...(nodes === undefined ? [] : [nodeSection(description, nodes)]),
    ],
    settings: summary.spec,
    facts: {
      seed: String(summary.seed),
      ...provenanceFacts(summary),
      'points passed from f32 to f64': formatCount(summary.recomputed_in_f64),
    },
  };
}
