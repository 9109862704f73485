// The cells of a heat map, and its contours.

import * as Plot from '@observablehq/plot';
import { contours } from 'd3-contour';
import { encode } from 'fast-png';
import { domainOf, isDrawable, scaleOf } from './axes.js';
import { INK, PALETTE } from './palette.js';
import type { Axis, Figure, Heat } from './report.js';

/** Cells overlap a little, or the page shows through between them. */
export const SEAMLESS = { shapeRendering: 'crispEdges', inset: -0.25 } as const;
export const COLOUR_TICKS = 6;
/** More cells than this are drawn as one image. */
const MOST_RECTANGLES = 10000;

type Point = [number, number];

export function heatDomain({ colour, values, diverging }: Heat): [number, number] {
  const [low, high] = domainOf(colour, values.flat(), 0);
  const reach = Math.max(-low, high);
  return diverging ? [-reach, reach] : [low, high];
}

export function colourScale(heat: Heat): Plot.ScaleOptions {
  const { labels, scale = 'linear' } = heat.colour;
  if (labels !== undefined)
    return {
      type: 'threshold',
      domain: labels.slice(1).map((_, i) => i + 0.5),
      range: labels.map((_, i) => PALETTE[i % PALETTE.length]),
    };
  return { type: scale, domain: heatDomain(heat), scheme: heat.diverging ? 'BuRd' : 'viridis', clamp: true };
}

function rectangles({ xEdges, yEdges, values, colour }: Heat): Plot.Markish {
  const cells = values.flatMap((row, i) =>
    row.map((value, j) => ({ i, j, value })).filter(({ value }) => isDrawable(colour, value)),
  );
  return Plot.rect(cells, {
    x1: ({ i }) => xEdges[i],
    x2: ({ i }) => xEdges[i + 1],
    y1: ({ j }) => yEdges[j],
    y2: ({ j }) => yEdges[j + 1],
    fill: 'value',
    ...SEAMLESS,
    clip: true,
  });
}

/** The cell under each pixel from `from` to `to`, given the pixels of the cells' edges. */
function cellsUnder(edges: readonly number[], from: number, to: number): number[] {
  return Array.from({ length: Math.round(to - from) }, (_, pixel) =>
    edges
      .slice(1)
      .findIndex((edge, cell) => (from + pixel + 0.5 - edges[cell]) * (from + pixel + 0.5 - edge) <= 0),
  );
}

/** Plot's own raster needs a browser's canvas. */
function image(heat: Heat): Plot.Markish {
  const paint = Plot.scale({ color: colourScale(heat) });
  const channels = (colour: string): number[] =>
    colour.startsWith('#')
      ? [1, 3, 5].map((at) => Number.parseInt(colour.slice(at, at + 2), 16))
      : (colour.match(/\d+/g) ?? []).map(Number);
  const render: Plot.RenderFunction = (_, { x, y }, __, frame, { document }) => {
    const [left, top] = [frame.marginLeft, frame.marginTop];
    const columns = cellsUnder(
      heat.xEdges.map((edge) => x?.(edge)),
      left,
      frame.width - frame.marginRight,
    );
    const rows = cellsUnder(
      heat.yEdges.map((edge) => y?.(edge)),
      top,
      frame.height - frame.marginBottom,
    );
    const [width, height] = [columns.length, rows.length];
    const data = new Uint8Array(4 * width * height);
    for (let pixel = 0; pixel < width * height; pixel++) {
      const value = heat.values[columns[pixel % width]]?.[rows[Math.floor(pixel / width)]] ?? null;
      if (isDrawable(heat.colour, value)) data.set([...channels(paint.apply(value)), 255], 4 * pixel);
    }
    const href = `data:image/png;base64,${Buffer.from(encode({ width, height, data })).toString('base64')}`;
    const element = document.createElementNS('http://www.w3.org/2000/svg', 'image');
    for (const [name, value] of Object.entries({ x: left, y: top, width, height, href }))
      element.setAttribute(name, String(value));
    return element;
  };
  return render;
}

/** The value at a place that counts cells, with fractions, from the first edge. */
function valueAlong({ scale }: Axis, edges: readonly number[], place: number): number {
  const cell = Math.min(Math.floor(place), edges.length - 2);
  const [low, high, share] = [edges[cell], edges[cell + 1], place - cell];
  return scale === 'log' ? low * (high / low) ** share : low + share * (high - low);
}

/** d3 gives closed rings. What of them runs along the frame, or along cells without a value, is no contour. */
function openLines(ring: readonly Point[], hasValue: (i: number, j: number) => boolean): Point[][] {
  const lines: Point[][] = [[]];
  for (const [x, y] of ring) {
    const isInside = [Math.floor, Math.ceil].every((side) => hasValue(side(x - 0.5), side(y - 0.5)));
    if (isInside) lines[lines.length - 1].push([x, y]);
    else lines.push([]);
  }
  return lines.filter(({ length }) => length > 1);
}

function contourMarks({ x, y }: Figure, heat: Heat): Plot.Markish[] {
  const { values, colour, xEdges, yEdges } = heat;
  const [width, height] = [values.length, values[0].length];
  const level = (value: number | null): number =>
    isDrawable(colour, value) ? (colour.scale === 'log' ? Math.log(value) : value) : Number.NaN;
  const grid = Array.from({ length: width * height }, (_, cell) =>
    level(values[cell % width][Math.floor(cell / width)]),
  );
  const hasValue = (i: number, j: number): boolean => isDrawable(colour, values[i]?.[j] ?? null);
  const domain = heatDomain(heat);
  const { ticks, tickFormat } = scaleOf(colour, domain, COLOUR_TICKS);
  const placed = ([i, j]: Point): Point => [valueAlong(x, xEdges, i), valueAlong(y, yEdges, j)];
  const levels = ticks
    .filter((tick) => tick > domain[0] && tick < domain[1])
    .map((tick) => {
      const rings = contours().size([width, height]).contour(grid, level(tick)).coordinates.flat() as Point[][];
      return {
        tick,
        lines: rings.flatMap((ring) => openLines(ring, hasValue)).sort((a, b) => b.length - a.length),
      };
    });
  const gap: Point = [Number.NaN, Number.NaN];
  const drawn = levels.flatMap(({ lines }) => lines.slice(0, 100).flatMap((line) => [...line.map(placed), gap]));
  const captions = levels.flatMap(({ tick, lines: [longest] }) => {
    const [i, j] = longest?.[longest.length >> 1] ?? gap;
    const isClear = Math.abs(i / width - 0.5) < 0.46 && Math.abs(j / height - 0.5) < 0.47;
    return isClear ? [{ place: placed([i, j]), text: tickFormat(tick) }] : [];
  });
  return [
    Plot.line(drawn, { stroke: 'white', strokeWidth: 1, clip: true }),
    Plot.text(captions, {
      x: ({ place }) => place[0],
      y: ({ place }) => place[1],
      text: 'text',
      fill: INK,
      stroke: 'white',
      strokeWidth: 3,
      fontSize: 11,
    }),
  ];
}

export function heatMarks(figure: Figure, heat: Heat): Plot.Markish[] {
  const isDense = heat.values.length * heat.values[0].length > MOST_RECTANGLES;
  return [isDense ? image(heat) : rectangles(heat), ...(heat.contours ? contourMarks(figure, heat) : [])];
}
