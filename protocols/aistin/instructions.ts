// The virtual machine's instruction set, version 04h. Lengths follow from the operands, never from the opcode's bits.
import { hexNumber, parseNumber, unknownName, UsageError } from '../kit/index.ts';
import { fromLowFirst, lowFirst } from './hex.ts';

export const FORMATS = {
  0x00: 'Default (hexadecimal)',
  0x01: 'Binary',
  0x02: 'Text',
  0x03: 'Hexadecimal 8-bit',
  0x04: 'Hexadecimal 8-bit with separators',
  0x05: 'Hexadecimal 16-bit with separators',
  0x06: 'Hexadecimal 32-bit with separators',
  0x07: 'Reserved',
  0x08: 'Decimal 8-bit unsigned',
  0x09: 'Decimal 8-bit signed',
  0x0a: 'Decimal 16-bit unsigned',
  0x0b: 'Decimal 16-bit signed',
  0x0c: 'Decimal 32-bit unsigned',
  0x0d: 'Decimal 32-bit signed',
  0x12: 'Decimal floating point',
} as const;

export interface Operand {
  /** Its name in the tree and in filters. */
  name: string;
  label: string;
  size: number;
  signed?: boolean;
  /** `ram` is written r04. */
  style?: 'ram' | 'hex';
  /** Values with a meaning of their own, by wire integer. */
  words?: Record<number, string>;
}

const rd: Operand = { name: 'rd', label: 'Destination RAM address (rd)', size: 1, style: 'ram' };
const rs: Operand = { name: 'rs', label: 'Source RAM address (rs)', size: 1, style: 'ram' };
const da: Operand = { name: 'da', label: 'Device address (Da)', size: 1, style: 'hex' };
const ra: Operand = { name: 'ra', label: 'Register address (Ra)', size: 1, style: 'hex' };
const nb: Operand = { name: 'nb', label: 'Number of bytes (Nb)', size: 1 };
const df: Operand = { name: 'df', label: 'Data format (Df)', size: 1, style: 'hex' };
const b: Operand = { name: 'immediate', label: 'Immediate byte', size: 1 };
const w: Operand = { name: 'immediate', label: 'Immediate word', size: 2 };
const [sb, sw] = [b, w].map((operand): Operand => ({ ...operand, signed: true }));
const [hexByte, hexWord] = [b, w].map((operand): Operand => ({ ...operand, style: 'hex' }));
const jb: Operand = {
  name: 'jump',
  label: 'Relative jump',
  size: 1,
  signed: true,
  words: { 0: 'firstTag', 0xff: 'previousTag' },
};
const jw: Operand = {
  name: 'jump',
  label: 'Absolute jump',
  size: 2,
  style: 'hex',
  words: { 0: 'firstTag', 0xffff: 'previousTag' },
};
const node: Operand = { ...rs, words: { 0: 'loopback', 1: 'allnodes', 2: 'allclients', 3: 'vmowner' } };

type Row = [mnemonic: string, code: number, operands: Operand[], does: string];

/** The eight forms of a calculation: bit 5 picks words, bit 6 an operand in RAM, bit 7 signed numbers. */
const calculation = (name: string, code: number, verb: string, first = rd): Row[] =>
  [b, w, sb, sw].flatMap((immediate, form): Row[] => {
    const mnemonic = `${name}.${['b', 'w', 'sb', 'sw'][form]}`;
    const opcode = code | (form & 1 ? 0x20 : 0) | (form & 2 ? 0x80 : 0);
    const does = `${verb} ${form & 2 ? 'signed' : 'unsigned'} ${form & 1 ? 'words' : 'bytes'}`;
    return [
      [mnemonic, opcode, [first, immediate], does],
      [mnemonic, opcode | 0x40, [rd, rs], does],
    ];
  });

const synchronise = (name: string, code: number, also = ''): Row[] => [
  [`${name}.us`, code, [sw], `Synchronize to a microseconds interval${also}`],
  [`${name}.ms`, code | 0x20, [sw], `Synchronize to a milliseconds interval${also}`],
  [`${name}.us`, code | 0x40, [rs], `Synchronize to a microseconds interval${also}`],
  [`${name}.ms`, code | 0x60, [rs], `Synchronize to a milliseconds interval${also}`],
];

const ROWS: Row[] = [
  ['noprogram', 0x00, [], 'No program'],
  ['readdev8.b', 0x01, [rd, ra], 'Read a byte from the current device'],
  ['readdev8.w', 0x21, [rd, ra], 'Read a word from the current device'],
  ['readdev8.n', 0x02, [rd, ra, nb], 'Read bytes from the current device'],
  ['writedev8.b', 0x03, [ra, hexByte], 'Write a byte to the current device'],
  ['writedev8.w', 0x23, [ra, hexWord], 'Write a word to the current device'],
  ['writedev8.b', 0x43, [ra, rs], 'Write a byte to the current device'],
  ['writedev8.w', 0x63, [ra, rs], 'Write a word to the current device'],
  ['writedev8.n', 0x04, [ra, rs, nb], 'Write bytes to the current device'],
  ['copy.b', 0x05, [rd, b], 'Copy a byte'],
  ['copy.w', 0x25, [rd, w], 'Copy a word'],
  ['copy.b', 0x45, [rd, rs], 'Copy a byte'],
  ['copy.w', 0x65, [rd, rs], 'Copy a word'],
  ['copy.n', 0x06, [rd, rs, nb], 'Copy bytes'],
  ...calculation('add', 0x07, 'Add'),
  ...calculation('sub', 0x08, 'Subtract'),
  ['send.n', 0x0b, [rs, nb, df], 'Send bytes as a D message'],
  ...synchronise('sync', 0x0c),
  ...synchronise('syncmi', 0x8c, ', a memory change or a sensor interrupt'),
  ['jmp.b', 0x0d, [jb], 'Relative jump'],
  ['jmp.w', 0x2d, [jw], 'Absolute jump'],
  ...calculation('cmp', 0x0e, 'Compare', rs),
  ['jmpneq', 0x0f, [jb], 'Jump if not equal'],
  ['jmpeq', 0x2f, [jb], 'Jump if equal'],
  ['jmpg', 0x4f, [jb], 'Jump if greater'],
  ['jmpgeq', 0x6f, [jb], 'Jump if greater or equal'],
  ['jmpl', 0x8f, [jb], 'Jump if less'],
  ['jmpleq', 0xaf, [jb], 'Jump if less or equal'],
  ['satoff', 0x10, [], 'Saturating mathematics off'],
  ['saton', 0x30, [], 'Saturating mathematics on'],
  ['abs.b', 0x15, [rd], 'Absolute value of a signed byte'],
  ['abs.w', 0x35, [rd], 'Absolute value of a signed word'],
  ...calculation('mul', 0x17, 'Multiply'),
  ...calculation('div', 0x18, 'Divide'),
  ['tag', 0x1d, [], 'Mark a loop TAG'],
  ['setdev', 0x1e, [da], 'Set the current device'],
  ['setnode', 0x9e, [node], 'Set the target node'],
];

export const OPERATIONS = ROWS.map(([mnemonic, code, operands, does]) => ({ mnemonic, code, operands, does }));
export type Operation = (typeof OPERATIONS)[number];
const BY_CODE = new Map(OPERATIONS.map((operation) => [operation.code, operation]));

/** Misprints of the spec's table. */
const ALIASES = new Map([
  ['jmppl', 'jmpl'],
  ['jmppeq', 'jmpleq'],
]);

export interface Instruction {
  operation: Operation;
  /** The operands' unsigned wire integers. */
  raws: number[];
  size: number;
}

export const isOpcode = (byte: number): boolean => BY_CODE.has(byte);

/** Undefined at an undefined opcode, and where operands are missing. */
export function instructionAt(code: Uint8Array, at: number): Instruction | undefined {
  const operation = BY_CODE.get(code[at]);
  if (!operation) return undefined;
  let size = 1;
  const raws = operation.operands.map((operand) =>
    fromLowFirst(code, at + (size += operand.size) - operand.size, operand.size),
  );
  return at + size <= code.length ? { operation, raws, size } : undefined;
}

export const toSigned = (raw: number, size: number): number => (raw >= 256 ** size / 2 ? raw - 256 ** size : raw);
export const operandValue = ({ signed, size }: Operand, raw: number): number => (signed ? toSigned(raw, size) : raw);

export function operandText(operand: Operand, raw: number): string {
  const { words, style, size } = operand;
  if (words?.[raw]) return words[raw];
  if (style === 'ram') return `r${hexNumber(raw).slice(2)}`;
  return style === 'hex' ? hexNumber(raw, 2 * size) : String(operandValue(operand, raw));
}

export const instructionText = ({ operation: { mnemonic, operands }, raws }: Instruction): string =>
  `${mnemonic} ${operands.map((operand, i) => operandText(operand, raws[i])).join(', ')}`.trim();

/** What `assemble` turns into the same bytes. From an undefined opcode on, the bytes are listed. */
export function disassemble(code: Uint8Array): string {
  const lines: string[] = [];
  let at = 0;
  for (let next; (next = instructionAt(code, at)); at += next.size) lines.push(instructionText(next));
  if (at < code.length) lines.push(`.byte ${Array.from(code.subarray(at), (byte) => hexNumber(byte)).join(', ')}`);
  return lines.join('; ');
}

function parseOperand({ words = {}, style, size, signed }: Operand, written: string): number[] | undefined {
  const word = Object.entries(words).find(([, each]) => each.toLowerCase() === written);
  if (word) return lowFirst(Number(word[0]), size);
  if (style === 'ram') return /^r[\da-f]{1,2}$/.test(written) ? [parseInt(written.slice(1), 16)] : undefined;
  const value = parseNumber(written);
  // Hex is a bit pattern, so it fills a signed operand too.
  const min = signed && !written.startsWith('0x') ? -(256 ** size) / 2 : 0;
  return Number.isInteger(value) && value >= min && value < min + 256 ** size ? lowFirst(value, size) : undefined;
}

function usage({ mnemonic, operands }: Operation): string {
  const range = ({ size, signed }: Operand) =>
    signed ? `${-(256 ** size) / 2}..${256 ** size / 2 - 1}` : `0..${256 ** size - 1}`;
  const forms = (operand: Operand) => [
    operand.style === 'ram' ? 'r00..rFF' : range(operand),
    ...Object.values(operand.words ?? {}),
  ];
  return `"${`${mnemonic} ${operands.map((operand) => forms(operand).join('|')).join(', ')}`.trim()}"`;
}

function assembleOne(line: string): number[] {
  const [typed, ...written] = line.toLowerCase().split(/[\s,]+/);
  const mnemonic = ALIASES.get(typed) ?? typed;
  const forms = OPERATIONS.filter((operation) => operation.mnemonic === mnemonic);
  const parse = (operands: Operand[]) => {
    const parts = operands.map((operand, i) => parseOperand(operand, written[i] ?? ''));
    return operands.length === written.length && parts.every((part) => part !== undefined) ? parts.flat() : undefined;
  };
  const fault = (cure: string) => new UsageError(`cannot have "${line.slice(0, 60)}". ${cure}`);
  if (mnemonic === '.byte') {
    const listed = parse(written.map(() => b));
    if (listed) return listed;
    throw fault('Each byte must be 0 to 255.');
  }
  for (const { code, operands } of forms) {
    const parsed = parse(operands);
    if (parsed) return [code, ...parsed];
  }
  if (forms.length > 0) throw fault(`Write ${forms.map(usage).join(' or ')}.`);
  throw fault(
    unknownName(
      'mnemonic',
      typed.slice(0, 20),
      OPERATIONS.map((operation) => operation.mnemonic),
    ),
  );
}

/** Instructions with semicolons or line breaks between them. A UsageError continues the field's name. */
export function assemble(source: string): Uint8Array {
  const lines = source.split(/[;\r\n]/).map((line) => line.trim());
  return Uint8Array.from(lines.filter(Boolean).flatMap(assembleOne));
}
