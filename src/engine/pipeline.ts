/** Starts up to `depth()` tasks ahead, and yields their results in the order of the items. */
export async function* pipelined<Item, Result>(
  items: AsyncIterable<Item> | Iterable<Item>,
  start: (item: Item) => Promise<Result>,
  depth: () => number,
): AsyncGenerator<Result> {
  const running: Promise<Result>[] = [];
  let failure: { error: unknown } | undefined;
  // What was begun before a bad item is still delivered.
  async function* untilFailure(): AsyncGenerator<Item> {
    try {
      yield* items;
    } catch (error) {
      failure = { error };
    }
  }
  for await (const item of untilFailure()) {
    const task = start(item);
    // A failure is thrown when its turn comes, or not at all if the consumer has left by then.
    task.catch(() => {});
    running.push(task);
    while (running.length >= depth()) yield await (running.shift() as Promise<Result>);
  }
  for (const task of running) yield await task;
  if (failure !== undefined) throw failure.error;
}
