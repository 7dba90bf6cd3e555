// The lines under a message's data: one a register, or one an instruction.
import { hexNumber, integer, type Look, named, type NamedField, Node } from '../kit/index.ts';
import { printable, type Reader, signed, type Slot, slotFor, toHex, toLatin1 } from '../kit/index.ts';
import { beforeZero, bytesAhead, hexPairs } from './hex.ts';
import { FORMATS, type Instruction, instructionAt, instructionText, isOpcode, OPERATIONS } from './instructions.ts';
import { operandText, operandValue } from './instructions.ts';
import { deviceField, type Place, registerName } from './location.ts';
import { type Register, REGISTER_SETS, registersOf } from './registers.ts';

const FLOAT_FORMAT = FORMATS[0x12];
const TEXT: Look = { info: { kind: 'text' }, show: ({ value }) => printable(String(value)) };
const NUMBER: Look = { info: { kind: 'number' }, show: ({ value }) => String(value) };

const hexByte = integer(hexPairs(1), { hex: true });
const mantissa = integer(signed(hexPairs(3)));
const exponent = integer(signed(hexPairs(1)));
const SLOTS = {
  byte: slotFor('byte'),
  reading: slotFor('reading'),
  mantissa: slotFor('mantissa'),
  exponent: slotFor('exponent'),
  instruction: slotFor('instruction'),
  opcode: slotFor('opcode'),
  undecoded: slotFor('undecoded'),
};

/** Adds a node for the next so many bytes of data. */
function take(reader: Reader, size: number, slot: Slot, look: Look, raw?: number, value?: number | string): Node {
  const at = reader.pos;
  reader.pos += 2 * size;
  return reader.add(slot, look, at, raw, value);
}

function readInstruction(reader: Reader, instruction: Instruction): void {
  const { operation, raws, size } = instruction;
  const { nodes, pos } = reader;
  const line = take(reader, size, SLOTS.instruction, TEXT, undefined, instructionText(instruction));
  reader.pos = pos;
  reader.nodes = line.children = [];
  const opcode = take(reader, 1, SLOTS.opcode, NUMBER, operation.code, operation.code);
  opcode.text = `${operation.mnemonic} (${hexNumber(operation.code)}): ${operation.does}`;
  operation.operands.forEach((operand, i) => {
    const raw = raws[i];
    const format = operand.name === 'df' && FORMATS[(raw & 0x1f) as keyof typeof FORMATS];
    const written = operandText(operand, raw);
    take(reader, operand.size, operand, NUMBER, raw, operandValue(operand, raw)).text = format
      ? `${format} (${written})`
      : written;
  });
  reader.nodes = nodes;
}

function readProgram(reader: Reader): void {
  const code = bytesAhead(reader);
  let at = 0;
  for (let next; (next = instructionAt(code, at)); at += next.size) readInstruction(reader, next);
  if (at === code.length) return;
  const why = isOpcode(code[at]) ? 'lacks operands on this line' : 'is undefined';
  const rest = take(reader, code.length - at, SLOTS.undecoded, TEXT, undefined, toHex(code.subarray(at)));
  reader.warn(`Opcode ${hexNumber(code[at])} ${why}, so disassembly stops there.`, rest);
}

/** Reads one whole register, and returns false where the data does not hold one. */
function readRegister(reader: Reader, { type, size, slot, number }: Register, isFirst: boolean): boolean {
  const room = reader.left >> 1;
  if (number && size <= room) number.read(reader, slot);
  else if (type === 'program') readProgram(reader);
  else if (type === 'devices' && isFirst) while (reader.left > 0) deviceField.read(reader, slot);
  else if (type === 'string' || ((type === 'id' || type === 'reserved') && size <= room)) {
    const held = bytesAhead(reader).subarray(0, size);
    take(reader, held.length, slot, TEXT, undefined, type === 'string' ? toLatin1(beforeZero(held)) : toHex(held, ''));
  } else return false;
  return true;
}

/** Reads all that is left, which must be pairs of hex digits. */
export function readHexData(reader: Reader, place: Place | undefined, format: unknown): void {
  while (format === FLOAT_FORMAT && reader.left >= 8) {
    mantissa.read(reader, SLOTS.mantissa);
    exponent.read(reader, SLOTS.exponent);
    place &&= { ...place, register: place.register + 4 };
  }
  const start = reader.pos;
  const set = registersOf(place?.device ?? 0);
  while (reader.left > 0) {
    const address = (place?.register ?? 0) + (reader.pos - start) / 2;
    const register = set.at(address);
    if (register && readRegister(reader, register, reader.pos === start)) continue;
    const isRam = register?.type === 'ram';
    const label = isRam
      ? `RAM ${hexNumber(address)}`
      : (registerName(set, address) ?? `Register ${hexNumber(address)}`);
    hexByte.read(reader, place ? { name: isRam ? 'ram' : SLOTS.byte.name, label } : SLOTS.byte);
  }
}

const NUMBERS = /^-?\d{1,15}(\.\d+)?([ ,]-?\d{1,15}(\.\d+)?)*[ ,]?$/;

/** The registers that a string stands for: one, or one for each of its numbers. */
export function nodesOfText({ at, size, value }: Node, place: Place | undefined, format: unknown): Node[] | undefined {
  const written = String(value);
  const set = registersOf(place?.device ?? 0);
  let address = place?.register ?? 0;
  const first = set.at(address);
  const isDecimal =
    first?.number || first?.type === 'ram' ? format !== FORMATS[0x02] : String(format).startsWith('Decimal');
  if (!isDecimal || !NUMBERS.test(written)) return first && [new Node(first.slot, TEXT, at, size, undefined, written)];
  return Array.from(written.matchAll(/[^ ,]+/g), ({ 0: digits, index }) => {
    const register = set.at(address);
    address += String(format).includes('16-bit') ? 2 : (register?.size ?? 1);
    const number = Number(digits);
    const raw = Number.isInteger(number) && number >= 0 ? number : undefined;
    const [slot, look] = register?.number ? [register.slot, register.number.look] : [SLOTS.reading, NUMBER];
    return new Node(slot, raw === undefined ? NUMBER : look, at + index, digits.length, raw, number);
  });
}

/** Every name that can appear under the data, for filters and the docs. */
export function describeTree(): NamedField[] {
  const registers = Object.values(REGISTER_SETS).flatMap((set) => set.registers);
  const numbers = [SLOTS.byte, SLOTS.reading, SLOTS.mantissa, SLOTS.exponent, SLOTS.opcode];
  const operands = OPERATIONS.flatMap((operation) => operation.operands);
  const isText = ({ type }: Register) => type !== 'ram' && type !== 'devices';
  const fields = [
    ...registers
      .filter(({ type }) => type !== 'program')
      .map((each) =>
        named(each.slot, { ...(each.number?.info ?? { kind: isText(each) ? 'text' : 'number' }), help: each.about }),
      ),
    named(SLOTS.instruction, { kind: 'text' }),
    ...[...numbers, ...operands].map((slot) => named(slot, { kind: 'number' })),
  ];
  const byName = new Map<string, NamedField>();
  for (const field of fields) {
    // deviceControl has other commands in each set.
    const names = [...(byName.get(field.name)?.names ?? []), ...(field.names ?? [])];
    const unique = [...new Map(names.map((each) => [each.name, each])).values()];
    byName.set(field.name, {
      ...field,
      names: unique.length > 0 ? unique : undefined,
      default: undefined,
      readOnly: true,
    });
  }
  return [...byName.values()];
}
