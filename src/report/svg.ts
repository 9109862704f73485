// A figure as one self-contained SVG. Observable Plot draws the data; all words are set here, as plain text.

import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { domainOf, isDrawable, scaleOf } from './axes.js';
import { COLOUR_TICKS, colourScale, heatDomain, heatMarks, SEAMLESS } from './heat.js';
import { escaped } from './markup.js';
import { INK, PALETTE } from './palette.js';
import { type Figure, type Heat, percent, type Series } from './report.js';

const DASHES: Partial<Record<Series['style'], string>> = { dashed: '7 4', dotted: '1.5 3.5' };
const FONT = 'Helvetica, Arial, sans-serif';
const SIZE = {
  width: 620,
  height: 340,
  left: 84,
  right: 24,
  bottom: 48,
  title: 30,
  legendRow: 18,
  colourBar: 104,
} as const;

/** Our own symbols, whose second part is set as a subscript. */
const SUBSCRIPTED = /(?<![\w])(r(?=_[Sp]\b)|t(?=_P\b)|ν(?=_g\b)|e(?=_eff\b))_(\w+)/g;

function colourOf(series: Series, place: number): string {
  return series.colour === 'ink' ? INK : PALETTE[(series.colour ?? place) % PALETTE.length];
}

function seriesMarks(figure: Figure, series: Series, place: number, floor: number): Plot.Markish[] {
  const colour = colourOf(series, place);
  const isBinned = series.style === 'bars' || series.style === 'steps';
  const level = (y: number | null): number => (isDrawable(figure.y, y) ? y : isBinned ? floor : Number.NaN);
  const points = series.y.map((y, i) => ({
    x: series.x[i],
    next: series.x[i + 1],
    y: level(y),
    error: series.error?.[i] ?? 0,
  }));
  const common = { clip: true, x: 'x', y: 'y' } as const;
  if (isBinned && figure.x.labels !== undefined) {
    const middle = ({ x, next }: (typeof points)[number]): number => (x + next) / 2;
    const total = points.reduce((sum, { y }) => sum + y, 0);
    return [
      Plot.rect(points, { x1: 'x', x2: 'next', y1: floor, y2: 'y', fill: colour, insetLeft: 12, insetRight: 12 }),
      Plot.text(points, { x: middle, y: 'y', text: ({ y }) => percent(y / total || 0, 3), dy: -7 }),
    ];
  }
  if (isBinned) {
    const outline = [...points, { ...points[points.length - 1], x: series.x[points.length] }];
    const line = Plot.line(outline, { ...common, curve: 'step-after', stroke: colour, strokeWidth: 1.4 });
    return series.style === 'steps'
      ? [line]
      : [
          Plot.areaY(outline, {
            clip: true,
            x: 'x',
            y1: floor,
            y2: 'y',
            curve: 'step-after',
            fill: colour,
            fillOpacity: 0.35,
          }),
          line,
        ];
  }
  const spread = points.filter(({ error }) => error > 0);
  const bars = Plot.ruleX(spread, {
    clip: true,
    x: 'x',
    y1: ({ y, error }) => Math.max(y - error, floor),
    y2: ({ y, error }) => y + error,
    stroke: colour,
  });
  if (series.style === 'points')
    return [bars, Plot.dot(points, { ...common, fill: colour, r: points.length > 150 ? 1.5 : 2.6 })];
  return [
    bars,
    Plot.line(points, {
      ...common,
      stroke: colour,
      strokeWidth: points.length > 900 ? 0.9 : 1.7,
      strokeDasharray: DASHES[series.style],
    }),
  ];
}

/** The inside of the SVG that Plot draws, moved down and right. */
function drawn(options: Plot.PlotOptions, left: number, top: number): string {
  const { document } = parseHTML('<html></html>');
  const svg = Plot.plot({ document, height: SIZE.height, marginTop: 8, marginBottom: SIZE.bottom, ...options });
  svg.querySelector('style')?.remove();
  // Plot writes pixel positions to 16 digits.
  const inside = svg.innerHTML.replace(/="[^"]*"/g, (value) => value.replace(/(\d\.\d\d)\d+(?![\de])/g, '$1'));
  return `<g transform="translate(${left},${top})">${inside}</g>`;
}

function colourBar(heat: Heat, top: number): string {
  const [low, high] = heatDomain(heat);
  const at = (share: number): number =>
    heat.colour.scale === 'log' ? low * (high / low) ** share : low + share * (high - low);
  const bands = Array.from({ length: 64 }, (_, i) => ({
    from: at(i / 64),
    to: at((i + 1) / 64),
    value: at((i + 0.5) / 64),
  }));
  const marks = [Plot.rect(bands, { y1: 'from', y2: 'to', fill: 'value', ...SEAMLESS }), Plot.frame()];
  const y = { ...scaleOf(heat.colour, [low, high], COLOUR_TICKS), axis: 'right' as const };
  const bar = drawn(
    { width: SIZE.colourBar, marginLeft: 0, marginRight: SIZE.colourBar - 14, y, color: colourScale(heat), marks },
    SIZE.width - SIZE.colourBar,
    top,
  );
  return bar + sideLabel(heat.colour.label, SIZE.width - 10, top);
}

function text(words: string, attributes: string): string {
  return `<text ${attributes}>${escaped(words).replace(SUBSCRIPTED, '$1<tspan baseline-shift="sub" font-size="75%">$2</tspan>')}</text>`;
}

function sideLabel(words: string, x: number, top: number): string {
  return text(
    words,
    `transform="translate(${x},${top + (SIZE.height - SIZE.bottom) / 2}) rotate(-90)" font-size="13"`,
  );
}

function legend(all: readonly Series[]): { markup: string; height: number } {
  let [x, row, markup]: [number, number, string] = [SIZE.left, 0, ''];
  all.forEach((series, place) => {
    if (series.label === undefined) return;
    const width = 40 + 6.3 * series.label.length;
    if (x + width > SIZE.width && x > SIZE.left) [x, row] = [SIZE.left, row + 1];
    const [y, colour] = [SIZE.title + (row + 0.5) * SIZE.legendRow, colourOf(series, place)];
    const line = `<path d="M${x},${y}h22" stroke="${colour}" stroke-width="2" stroke-dasharray="${DASHES[series.style] ?? 'none'}"/>`;
    markup += series.style === 'points' ? `<circle cx="${x + 16}" cy="${y}" r="3" fill="${colour}"/>` : line;
    markup += text(series.label, `x="${x + 27}" y="${y + 4}" text-anchor="start"`);
    x += width;
  });
  return { markup, height: markup === '' ? 0 : (row + 1) * SIZE.legendRow };
}

export function figureSvg(figure: Figure): string {
  const { series = [], heat } = figure;
  const hasBins = series.some(({ style }) => style === 'bars' || style === 'steps');
  const heights = series.flatMap(({ y, error }) =>
    error === undefined
      ? y
      : y.flatMap((value, i) =>
          value === null
            ? []
            : [value + error[i], value - error[i] > 0 || figure.y.scale !== 'log' ? value - error[i] : value],
        ),
  );
  const x = domainOf(
    figure.x,
    heat?.xEdges ?? series.flatMap((one) => one.x),
    series.some(({ style }) => style === 'points') ? 0.02 : 0,
  );
  const y = domainOf(
    figure.y,
    heat?.yEdges ?? (hasBins ? [0, ...heights] : heights),
    heat === undefined ? (figure.x.labels ? 0.08 : 0.05) : 0,
  );
  const key = legend(series);
  const top = SIZE.title + key.height;
  const width = SIZE.width - (heat === undefined ? 0 : SIZE.colourBar);
  const marks = [
    ...(heat ? heatMarks(figure, heat) : []),
    ...series.flatMap((one, place) => seriesMarks(figure, one, place, y[0])),
    Plot.frame(),
  ];
  const grid = heat === undefined;
  const scales = {
    x: { ...scaleOf(figure.x, x, 7), grid },
    y: { ...scaleOf(figure.y, y, 7), grid },
    ...(heat && { color: colourScale(heat) }),
  };
  const height = top + SIZE.height;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${SIZE.width} ${height}" width="${SIZE.width}" height="${height}" role="img"`,
    ` font-family="${FONT}" font-size="12" text-anchor="middle" color="${INK}" fill="${INK}"><title>${escaped(figure.title)}</title>`,
    '<rect width="100%" height="100%" fill="white"/>',
    text(figure.title, `x="${SIZE.left}" y="20" font-size="14" font-weight="bold" text-anchor="start"`),
    key.markup,
    drawn(
      { width, marginLeft: SIZE.left, marginRight: heat === undefined ? SIZE.right : 16, ...scales, marks },
      0,
      top,
    ),
    heat === undefined ? '' : colourBar(heat, top),
    text(figure.x.label, `x="${(SIZE.left + width - SIZE.right) / 2}" y="${height - 10}" font-size="13"`),
    sideLabel(figure.y.label, 17, top),
    '</svg>\n',
  ].join('');
}
