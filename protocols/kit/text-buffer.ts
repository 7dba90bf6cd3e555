const encoder = new TextEncoder();

export const utf8 = (text: string): Uint8Array => encoder.encode(text);

/** "00" to "99". */
const PAIRS = utf8(Array.from({ length: 100 }, (_, pair) => String(pair).padStart(2, '0')).join(''));
const POWERS = Int32Array.from({ length: 10 }, (_, power) => 10 ** power);

/** 1233 / 4096 is near enough to the digits that a bit is worth. */
function digitsOf(whole: number): number {
  const fewest = ((32 - Math.clz32(whole | 1)) * 1233) >> 12;
  return fewest + ((whole | 1) >= POWERS[fewest] ? 1 : 0);
}

/** UTF-8 text built in place. A million lines made from strings would cost more than decoding them. */
export class TextBuffer {
  /** Set it back to undo what was added since. */
  size = 0;
  private bytes = new Uint8Array(1024);

  add(piece: Uint8Array): void {
    const bytes = this.room(piece.length);
    const at = this.size;
    if (piece.length > 16) bytes.set(piece, at);
    else for (let i = 0; i < piece.length; i++) bytes[at + i] = piece[i];
    this.size = at + piece.length;
  }

  byte(byte: number): void {
    this.room(1)[this.size++] = byte;
  }

  text(text: string): void {
    const bytes = this.room(3 * text.length);
    let done = 0;
    if (text.length < 48)
      for (; done < text.length && text.charCodeAt(done) < 0x80; done++) bytes[this.size++] = text.charCodeAt(done);
    if (done < text.length) this.size += encoder.encodeInto(text.slice(done), bytes.subarray(this.size)).written;
  }

  /** A whole number, filled on the left to `width` with `pad`. */
  integer(value: number, width = 0, pad = 0x20): void {
    if (value < 0 || value > 0x7fffffff) return this.text(String(value).padStart(width));
    let rest = value | 0;
    const digits = digitsOf(rest);
    const bytes = this.room(digits + width);
    let at = this.size;
    for (let i = digits; i < width; i++) bytes[at++] = pad;
    this.size = at += digits;
    for (; rest >= 10; at -= 2) {
      const hundredth = (rest / 100) | 0;
      const pair = 2 * (rest - 100 * hundredth);
      bytes[at - 2] = PAIRS[pair];
      bytes[at - 1] = PAIRS[pair + 1];
      rest = hundredth;
    }
    if (digits % 2 === 1) bytes[at - 1] = 0x30 + rest;
  }

  /** The text so far, as a view that later additions overwrite. */
  take(): Uint8Array {
    const taken = this.bytes.subarray(0, this.size);
    this.size = 0;
    return taken;
  }

  private room(more: number): Uint8Array {
    if (this.size + more > this.bytes.length) {
      const grown = new Uint8Array(2 * (this.size + more));
      grown.set(this.bytes);
      this.bytes = grown;
    }
    return this.bytes;
  }
}
