import { type Checksum, checksum, type ComputedField, CRC, FLETCHER16, hexText } from '../kit/index.ts';
import { LRC16, SUM16, XOR8 } from '../kit/index.ts';

export const eca = hexText(1, {
  label: 'Error check algorithm',
  names: {
    0: 'None',
    1: 'XOR 8 bits',
    2: 'Checksum 16 bits',
    3: 'LRC 16 bits',
    4: 'Fletcher 16 bits',
    5: 'CRC 16 bits',
  },
  strict: true,
  quiet: true,
  help: 'A receiver checks each packet by the algorithm that it names. 6 to F are reserved.',
  show: (code) => (code > 5 ? `Reserved (${code})` : undefined),
});

/** With no algorithm, four zeros stand where the check would. */
const NONE: Checksum = { name: 'None', bits: 0, compute: () => 0 };

/** The Arduino library's routine until February 2019: it tests the low bit after the shift instead of before. */
const LEGACY_CRC: Checksum = {
  name: 'AMASP legacy CRC',
  bits: 16,
  compute(bytes, from = 0, to = bytes.length) {
    let register = 0xffff;
    for (let i = from; i < to; i++) {
      register ^= bytes[i];
      for (let bit = 0; bit < 8; bit++) register = (register >>> 1) ^ (register & 2 ? 0xa001 : 0);
    }
    return register;
  },
};

const ALGORITHMS: (Checksum | undefined)[] = [NONE, XOR8, SUM16, LRC16, FLETCHER16, CRC['CRC-16/MODBUS']];

const plainCheck = checksum(
  ({ eca: chosen }, { options }) => {
    const code = chosen === undefined ? -1 : eca.toInteger(chosen);
    return code === 5 && options.crcVariant === 'legacy' ? LEGACY_CRC : ALGORITHMS[code];
  },
  hexText(4, { label: 'Error check' }),
);
const rule = plainCheck.rule as Extract<ComputedField['rule'], { verify: unknown }>;

export const check: ComputedField = {
  ...plainCheck,
  rule: {
    ...rule,
    verify(reader, node, expected) {
      rule.verify(reader, node, expected);
      if (node.checked || reader.values.eca === 'None' || !reader.bytes.some((byte) => byte >= 0x80)) return;
      reader.warn('This message holds a byte past 0x7F, which makes the Java library miscalculate the check.');
    },
  },
};
