export interface Checksum {
  /** The catalogue's name, where it has one. */
  name: string;
  bits: number;
  /** A CRC that takes each byte's lowest bit first. It is usually sent low byte first. */
  reflected?: boolean;
  compute(bytes: Uint8Array, from?: number, to?: number): number;
}

/** The Rocksoft model, in which CRC catalogues are written. */
export interface CrcModel {
  name?: string;
  /** 8 to 32. */
  width: number;
  poly: number;
  init?: number;
  /** Input and output are both reflected. */
  reflected?: boolean;
  xorOut?: number;
}

function reflect(value: number, width: number): number {
  let mirrored = 0;
  for (let bit = 0; bit < width; bit++) mirrored = (mirrored << 1) | ((value >>> bit) & 1);
  return mirrored;
}

export function crc({
  width,
  poly,
  init = 0,
  reflected = false,
  xorOut = 0,
  name = `CRC-${width}`,
}: CrcModel): Checksum {
  // A CRC that is not reflected is kept in the top bits of the register, so one loop serves every width.
  const shift = 32 - width;
  const start = reflected ? reflect(init, width) : init << shift;
  const divisor = reflected ? reflect(poly, width) : poly << shift;
  const makeTable = () =>
    Int32Array.from({ length: 256 }, (_, byte) => {
      let register = reflected ? byte : byte << 24;
      for (let bit = 0; bit < 8; bit++) {
        if (reflected) register = register & 1 ? (register >>> 1) ^ divisor : register >>> 1;
        else register = register < 0 ? (register << 1) ^ divisor : register << 1;
      }
      return register;
    });
  let made: Int32Array | undefined;
  return {
    name,
    bits: width,
    reflected,
    compute(bytes, from = 0, to = bytes.length) {
      const table = (made ??= makeTable());
      let register = start;
      if (reflected) for (let i = from; i < to; i++) register = table[(register ^ bytes[i]) & 0xff] ^ (register >>> 8);
      else for (let i = from; i < to; i++) register = table[(register >>> 24) ^ bytes[i]] ^ (register << 8);
      return ((reflected ? register : register >>> shift) ^ xorOut) >>> 0;
    },
  };
}

/** The sum of the bytes, passed through `finish` and cut to so many bits. */
export function sum(name: string, bits: 8 | 16, finish = (total: number) => total): Checksum {
  return {
    name,
    bits,
    compute(bytes, from = 0, to = bytes.length) {
      let total = 0;
      for (let i = from; i < to; i++) total += bytes[i];
      return finish(total) & ((1 << bits) - 1);
    },
  };
}

export const SUM8 = sum('SUM-8', 8);
export const SUM16 = sum('SUM-16', 16);
/** Makes the bytes add up to 0xFF. */
export const SUM8_INVERTED = sum('SUM-8/INVERTED', 8, (total) => ~total);
/** Makes the bytes add up to zero. */
export const LRC8 = sum('LRC-8', 8, (total) => -total);
export const LRC16 = sum('LRC-16', 16, (total) => -total);

export const XOR8: Checksum = {
  name: 'XOR-8',
  bits: 8,
  compute(bytes, from = 0, to = bytes.length) {
    let parity = 0;
    for (let i = from; i < to; i++) parity ^= bytes[i];
    return parity;
  },
};

export const XOR8_INVERTED: Checksum = {
  name: 'XOR-8/INVERTED',
  bits: 8,
  compute: (bytes, from, to) => XOR8.compute(bytes, from, to) ^ 0xff,
};

const fletcher = (name: string, modulus: number): Checksum => ({
  name,
  bits: 16,
  compute(bytes, from = 0, to = bytes.length) {
    let low = 0;
    let high = 0;
    for (let i = from; i < to; i++) {
      low = (low + bytes[i]) % modulus;
      high = (high + low) % modulus;
    }
    return (high << 8) | low;
  },
});

export const FLETCHER16 = fletcher('FLETCHER-16', 255);
/** Both sums simply overflow, as in u-blox receivers. */
export const FLETCHER16_MOD256 = fletcher('FLETCHER-16/MOD256', 256);

/** The same checksum with its bytes in the other order, for one that is written in hex digits with its low byte first. */
export const swapped = (algorithm: Checksum): Checksum => ({
  ...algorithm,
  compute(bytes, from, to) {
    const value = algorithm.compute(bytes, from, to);
    let turned = 0;
    for (let shift = 0; shift < algorithm.bits; shift += 8) turned = turned * 256 + ((value >>> shift) & 0xff);
    return turned;
  },
});
