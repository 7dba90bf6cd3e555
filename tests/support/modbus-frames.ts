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
