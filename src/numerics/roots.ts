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
