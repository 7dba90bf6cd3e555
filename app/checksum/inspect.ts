// What a few selected bytes could be.
import { hexNumber, printable, toHex, toLatin1 } from '../../protocols/kit/bytes.ts';
import { CHECKSUMS } from '../../protocols/kit/checksums/catalogue.ts';
import { COMMON } from './search.ts';

export interface Reading {
  label: string;
  text: string;
  /** Set on a checksum that the frame holds just after the selection. */
  follows?: boolean;
}

const INTEGER_SIZES = [1, 2, 3, 4, 6, 8];
const LONGEST_TEXT = 200;

/** With the fewest digits that give the same float. */
function float32Text(value: number): string {
  for (let digits = 1; digits < 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return String(short);
  }
  return String(Number(value.toPrecision(9)));
}

/** `bytes` are high byte first. The labels are the kit's names: `u16le`, `f32be`. */
function numbersOf(bytes: Uint8Array, order: string): Reading[] {
  const bits = 8 * bytes.length;
  const unsigned = BigInt(`0x${toHex(bytes, '')}`);
  const view = new DataView(bytes.buffer);
  const float = bits === 32 ? float32Text(view.getFloat32(0)) : bits === 64 ? String(view.getFloat64(0)) : undefined;
  return [
    { label: `u${bits}${order}`, text: String(unsigned) },
    { label: `i${bits}${order}`, text: String(BigInt.asIntN(bits, unsigned)) },
    ...(float === undefined ? [] : [{ label: `f${bits}${order}`, text: float }]),
  ];
}

/** UTF-8 where it is that, else one character a byte. */
function textOf(bytes: Uint8Array): string {
  const text = new TextDecoder().decode(bytes);
  return printable(text.includes('\ufffd') ? toLatin1(bytes) : text);
}

/** The bytes as integers and floats in both orders, and as text. */
export function valuesOf(bytes: Uint8Array): Reading[] {
  const text = { label: 'text', text: textOf(bytes.subarray(0, LONGEST_TEXT)) };
  if (!INTEGER_SIZES.includes(bytes.length)) return [text];
  if (bytes.length === 1) return [...numbersOf(bytes.slice(), ''), text];
  const little = numbersOf(bytes.toReversed(), 'le');
  return [...numbersOf(bytes.slice(), 'be').flatMap((big, i) => [big, little[i]]), text];
}

/** The common checksums of `frame[from..to)`. First come those, common or not, that the next bytes hold. */
export function checksumsOf(frame: Uint8Array, from: number, to: number): Reading[] {
  const readings = CHECKSUMS.map(({ name, bits, compute }) => {
    const text = hexNumber(compute(frame, from, to), bits / 4);
    const next = frame.subarray(to, to + bits / 8);
    const follows = [next, next.toReversed()].some((bytes) => `0x${toHex(bytes, '')}` === text);
    return { label: name, text, follows };
  });
  return [
    ...readings.filter(({ follows }) => follows),
    ...readings.filter(({ label, follows }) => !follows && COMMON.includes(label)),
  ];
}
