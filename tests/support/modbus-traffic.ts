import { CRC, toHex } from '../../protocols/kit/index.ts';

// The examples of the Modbus specification, for unit 17.
export const READ = '11 03 00 6B 00 03 76 87';
export const READ_REPLY = '11 03 06 AE 41 56 52 43 40 49 AD';
export const LATER_REPLY = '11 03 06 02 2B 56 52 43 40 49 C8';
export const WRITE = '11 06 00 01 00 03 9A 9B';

/** A read, a write, and the read again with another first register. */
export const BENCH_LOG = `0.000 tx ${READ}
0.010 rx ${READ_REPLY}
0.100 tx ${WRITE}
0.110 rx ${WRITE}
0.200 tx ${READ}
0.210 rx ${LATER_REPLY}
`;

/** A read of registers, one that is refused, and a read of a coil. */
export const MIXED_LOG = `0.000 tx 11 03 00 6B 00 03 76 87
0.012 rx 11 03 06 AE 41 56 52 43 40 49 AD
1.000 tx 01 03 00 00 00 04 44 09
1.010 rx 01 83 02 C0 F1
2.000 tx 01 01 00 03 00 01 0D CA
2.010 rx 01 01 01 01 90 49
`;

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
