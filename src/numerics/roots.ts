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
