type Numbers = Uint8Array | Uint16Array | Uint32Array | Float64Array;

const SHIFT = 16;
const BLOCK = 1 << SHIFT;

/** A typed array that grows in blocks, so it is never copied. A block of nothing but zeros takes no memory. */
export class Column {
  private readonly blocks: (Numbers | undefined)[] = [];

  constructor(private readonly Block: new (length: number) => Numbers) {}

  get(index: number): number {
    return this.blocks[index >>> SHIFT]?.[index & (BLOCK - 1)] ?? 0;
  }

  set(index: number, value: number): void {
    const block = this.blocks[index >>> SHIFT];
    if (block) block[index & (BLOCK - 1)] = value;
    else if (value !== 0) (this.blocks[index >>> SHIFT] = new this.Block(BLOCK))[index & (BLOCK - 1)] = value;
  }
}

/** The first index below `count` at which `reached` holds, or `count`. It must hold from there on. */
export function firstIndex(count: number, reached: (index: number) => boolean): number {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (reached(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}
