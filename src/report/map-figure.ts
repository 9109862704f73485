// A quantity over a grid of one or two axes.

import { type Axis, axisLabel, edgesAround, type Figure, fittingScale, thinned } from './report.js';

/** Nodes along one side of a picture: about one a pixel. */
const MOST_NODES = 400;
/** Enough for a colour and a contour, and it keeps report.json small. */
const DIGITS = 6;

export interface GridAxis {
  readonly name: string;
  readonly unit?: string;
  readonly values: ArrayLike<number>;
  /** One a node, in place of its value. */
  readonly labels?: readonly string[];
}

export interface Quantity {
  readonly of: string;
  readonly unit?: string | null;
  /** The words that its values stand for. */
  readonly labels?: readonly string[];
  readonly isMean?: boolean;
  readonly isFraction?: boolean;
}

export function quantityLabel({ of, unit, isMean, isFraction }: Quantity): string {
  return `${isMean ? (isFraction ? 'fraction with ' : 'mean ') : ''}${axisLabel(of, unit)}`;
}

/** A spread of an axis's distinct nodes in rising order, the ends among them. */
function shownNodes(
  { name, unit, values, labels }: GridAxis,
  most: number,
): { axis: Axis; nodes: number[]; places: number[] } {
  const every = Math.ceil((values.length - 1) / (most - 1));
  const spread = Array.from({ length: Math.ceil((values.length - 1) / every) + 1 }, (_, i) =>
    Math.min(i * every, values.length - 1),
  );
  const label = axisLabel(name, unit);
  if (labels !== undefined)
    return {
      axis: { label, labels: spread.map((node) => labels[node]) },
      nodes: spread,
      places: spread.map((_, i) => i),
    };
  const sorted = spread.sort((a, b) => values[a] - values[b]);
  const nodes = sorted.filter((node, i) => i === 0 || values[node] !== values[sorted[i - 1]]);
  const places = nodes.map((node) => values[node]);
  // The scale in which the nodes are evenly spaced is the one in which the middle node is nearer the middle.
  const [first, last] = [places[0], places[places.length - 1]];
  const [middle, share] = [places[places.length >> 1], (places.length >> 1) / (places.length - 1)];
  const isLog =
    first > 0 &&
    Math.abs(Math.log(middle / first) / Math.log(last / first) - share) <
      Math.abs((middle - first) / (last - first) - share);
  return { axis: { label, scale: isLog ? 'log' : 'linear' }, nodes, places };
}

export function gridPicture(
  quantity: Axis,
  axes: readonly GridAxis[],
  valueAt: (i: number, j: number) => number,
): Pick<Figure, 'x' | 'y' | 'heat'> {
  const [x, y] = axes.map((axis) => shownNodes(axis, MOST_NODES));
  const values = x.nodes.map((i) =>
    y.nodes.map((j) => (Number.isFinite(valueAt(i, j)) ? Number(valueAt(i, j).toPrecision(DIGITS)) : null)),
  );
  const colour = quantity.labels ? quantity : { scale: fittingScale(values.flat()), ...quantity };
  const [xEdges, yEdges] = [x, y].map(({ places, axis }) => edgesAround(places, axis.scale));
  const contours = [quantity, x.axis, y.axis].every(({ labels }) => labels === undefined);
  return { x: x.axis, y: y.axis, heat: { xEdges, yEdges, values, colour, contours } };
}

/** `values` has the last axis running fastest. */
export function mapFigure(quantity: Quantity, axes: readonly GridAxis[], values: Float64Array): Figure {
  const label = quantityLabel(quantity);
  const heading = { name: `map-${quantity.of}`, title: `Map of ${label}` };
  const own: Axis = { label, labels: quantity.labels, ...(quantity.isFraction && { scale: 'linear' }) };
  if (axes.length === 2)
    return { ...heading, ...gridPicture(own, axes, (i, j) => values[i * axes[1].values.length + j]) };
  const { axis, nodes, places } = shownNodes(axes[0], 1e5);
  const curve = thinned(
    places,
    nodes.map((node) => values[node]),
  );
  const y = own.labels ? own : { scale: fittingScale(curve.y), ...own };
  return { ...heading, x: axis, y, series: [{ style: axis.labels || own.labels ? 'points' : 'line', ...curve }] };
}
