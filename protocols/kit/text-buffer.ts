const encoder = new TextEncoder();

/** Text that is added often, packed so that it is copied eight bytes at a time. */
export class Phrase {
  readonly size: number;
  /** No valid UTF-8 reads as a NaN, which is the only double whose bits may change on the way. */
  readonly words: number[];

  constructor(text: string) {
    const bytes = encoder.encode(text);
    const padded = new Uint8Array(8 * Math.ceil(bytes.length / 8));
    padded.set(bytes);
    const view = new DataView(padded.buffer);
    this.size = bytes.length;
    this.words = Array.from({ length: padded.length / 8 }, (_, i) => view.getFloat64(8 * i, true));
  }
}

/** "00" to "99", the first digit in the low byte. */
const PAIRS = Uint16Array.from({ length: 100 }, (_, pair) => 0x3030 + Math.floor(pair / 10) + ((pair % 10) << 8));

function fourDigits(value: number): number {
  // Below 10,000, this is a division by 100.
  const hundreds = (value * 5243) >> 19;
  return PAIRS[hundreds] | (PAIRS[value - 100 * hundreds] << 16);
}

/** UTF-8 text built in place. A million lines made from strings would cost more than decoding them. */
export class TextBuffer {
  /** Set it back to undo what was added since. */
  size = 0;
  private bytes = new Uint8Array(1024);
  private view = new DataView(this.bytes.buffer);

  add({ size, words }: Phrase): void {
    const at = this.room(size + 8);
    const { view } = this;
    for (let i = 0; i < words.length; i++) view.setFloat64(at + 8 * i, words[i], true);
    this.size = at + size;
  }

  byte(byte: number): void {
    const at = this.room(1);
    this.bytes[at] = byte;
    this.size = at + 1;
  }

  text(text: string): void {
    let at = this.room(3 * text.length);
    const { bytes } = this;
    let done = 0;
    if (text.length < 48)
      for (; done < text.length && text.charCodeAt(done) < 0x80; done++) bytes[at++] = text.charCodeAt(done);
    if (done < text.length) at += encoder.encodeInto(text.slice(done), bytes.subarray(at)).written;
    this.size = at;
  }

  /** A whole number. */
  integer(value: number): void {
    if (value < 0 || value >= 1e8) return this.text(String(value));
    const whole = value | 0;
    const high = (whole / 10_000) | 0;
    const first = fourDigits(high > 0 ? high : whole);
    // The leading zeros are the low bytes. The last digit stays in any case.
    const marks = (first & 0x0f0f0f) | 0x1000000;
    const zeros = (31 - Math.clz32(marks & -marks)) >> 3;
    let at = this.room(8);
    this.view.setInt32(at, first >> (8 * zeros), true);
    at += 4 - zeros;
    if (high > 0) this.view.setInt32(at, fourDigits(whole - 10_000 * high), true);
    this.size = high > 0 ? at + 4 : at;
  }

  /** One that is not negative, filled on the left to `width` with the character `pad`. */
  padded(value: number, width: number, pad: number): void {
    for (let digits = 1, limit = 10; digits < width; digits++, limit *= 10) if (value < limit) this.byte(pad);
    this.integer(value);
  }

  /** The text so far, as a view that later additions overwrite. */
  take(): Uint8Array {
    const taken = this.bytes.subarray(0, this.size);
    this.size = 0;
    return taken;
  }

  /** Gives the place to write at. */
  private room(more: number): number {
    if (this.size + more > this.bytes.length) this.grow(more);
    return this.size;
  }

  private grow(more: number): void {
    const grown = new Uint8Array(2 * (this.size + more));
    grown.set(this.bytes);
    this.bytes = grown;
    this.view = new DataView(grown.buffer);
  }
}
