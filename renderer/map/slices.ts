const SLICE_MS = 12;

/** Lets the page paint and take input. Unlike a timer, a message is not slowed down in a hidden window. */
function breathe(): Promise<void> {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(undefined);
  });
}

/** Runs a generator to its end in short slices, handing each value to `take`. Rejects once `signal` is aborted. */
export async function inSlices<Value, Result>(
  steps: Generator<Value, Result>,
  take: (value: Value) => void,
  signal?: AbortSignal,
): Promise<Result> {
  for (;;) {
    signal?.throwIfAborted();
    for (const end = performance.now() + SLICE_MS; performance.now() < end;) {
      const step = steps.next();
      if (step.done) return step.value;
      take(step.value);
    }
    await breathe();
  }
}

/** The pieces of a text file as one blob. */
export async function blobOf(pieces: Generator<string>, signal?: AbortSignal): Promise<Blob> {
  const parts: string[] = [];
  await inSlices(pieces, (piece) => parts.push(piece), signal);
  return new Blob(parts);
}
