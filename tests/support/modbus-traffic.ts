import { CRC, toHex } from '../../protocols/kit/index.ts';

/** A Modbus RTU frame: these bytes and their CRC. */
export function rtu(...bytes) {
  const crc = CRC['CRC-16/MODBUS'].compute(Uint8Array.from(bytes), 0, bytes.length);
  return Uint8Array.of(...bytes, crc & 255, crc >> 8);
}

const word = (value) => [value >> 8, value & 255];

/** The read of a request for holding registers, and that of its reply. */
export const ask = (time, unit, start = 0, count = 1) => ({
  time,
  dir: 'tx',
  bytes: rtu(unit, 3, ...word(start), ...word(count)),
});
export const answer = (time, unit, ...values) => ({
  time,
  dir: 'rx',
  bytes: rtu(unit, 3, 2 * values.length, ...values.flatMap(word)),
});

export const textLog = (reads) =>
  reads.map(({ time, dir, bytes }) => `${time.toFixed(6)} ${dir} ${toHex(bytes)}\n`).join('');
