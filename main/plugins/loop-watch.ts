// A plugin runs in the thread that records, so a loop of its own must not keep that thread for long.

/** Far more than any frame needs, and too few to fill the memory. */
const FIRST = { rounds: 2_000_000, ms: 1000 };
/** A loop that has hung once will hang on many more frames, so it gets little patience. */
const AGAIN = { rounds: 1024, ms: 10 };
/** The clock is slower than a round of most loops. */
const CHECK_EVERY = 16;

let turn = 0;
let nextTurn: NodeJS.Immediate | undefined;

/** Changes once the event loop has had its turn. A loop that awaits a timer holds nothing up, however long it runs. */
function currentTurn(): number {
  nextTurn ??= setImmediate(() => {
    nextTurn = undefined;
    turn++;
  });
  return turn;
}

/** Watches one plugin's loops. One that does not end is broken by throwing what `hung` returns. */
export function watchLoops(hung: (file: string, line: number) => Error) {
  const culprits = new Set<string>();
  return (file: string, line: number): (() => void) => {
    let [rounds, since, inTurn] = [0, 0, -1];
    return () => {
      if (++rounds % CHECK_EVERY !== 0) return;
      if (inTurn !== currentTurn()) [rounds, since, inTurn] = [0, performance.now(), turn];
      const limit = culprits.size > 0 && culprits.has(`${file}:${line}`) ? AGAIN : FIRST;
      if (rounds < limit.rounds && performance.now() - since < limit.ms) return;
      culprits.add(`${file}:${line}`);
      throw hung(file, line);
    };
  };
}
