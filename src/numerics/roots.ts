/** The point in [low, high] where `isPast` turns true. The default number of halvings exhausts a double. */
export function bisect(isPast: (x: number) => boolean, low: number, high: number, halvings = 60): number {
  let [before, after] = [low, high];
  for (let i = 0; i < halvings; i++) {
    const middle = (before + after) / 2;
    if (isPast(middle)) after = middle;
    else before = middle;
  }
  return (before + after) / 2;
}

/** The place of the first of these rising values that is above `value`; their number if none is. */
export function firstAbove(sorted: readonly number[], value: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] > value) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Where a function of about unit size rises through zero between 0 and `end`, by the Illinois rule. Its last call is there. */
export function findCrossing(valueAt: (x: number) => number, end: number): number {
  let [high, highValue] = [end, valueAt(end)];
  let [low, lowValue] = [0, valueAt(0)];
  let [middle, side] = [0, 0];
  for (let i = 0; i < 100 && lowValue < 0; i++) {
    middle = low + ((high - low) * lowValue) / (lowValue - highValue);
    const value = valueAt(middle);
    if (Math.abs(value) <= Number.EPSILON || high - low <= Number.EPSILON * high) break;
    if (value < 0) [low, lowValue, highValue] = [middle, value, side < 0 ? highValue / 2 : highValue];
    else [high, highValue, lowValue] = [middle, value, side > 0 ? lowValue / 2 : lowValue];
    side = Math.sign(value);
  }
  return middle;
}
