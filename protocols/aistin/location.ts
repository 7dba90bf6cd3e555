// `@DaRa`, `@DaRaNb` or `@DaRaraNb`: the length tells which.
import { decimal, dynamic, type Field, hexDigit, hexNumber, inline, integer } from '../kit/index.ts';
import { type IntegerField, type IntegerSpec, optional, parseNumber, plural, type Reader } from '../kit/index.ts';
import { failExpecting, inferred, spelling, type Values } from '../kit/index.ts';
import { hexPairs } from './hex.ts';
import {
  DEVICE_NAMES,
  deviceName,
  MASTER,
  PROGRAM,
  REGISTER_SETS,
  type RegisterSet,
  registersOf,
} from './registers.ts';

export interface Place {
  device: number;
  register: number;
}

export const deviceField = integer(hexPairs(1), {
  names: DEVICE_NAMES,
  min: 0,
  max: 0xff,
  hex: true,
  default: MASTER,
  help: 'Addresses below 0x80 are I2C hardware.',
  show: (device) => `${deviceName(device)} (${hexNumber(device)})`,
});

/** `datetime (real time clock)`, `nodeID + 3`, or undefined where there is no register. */
export function registerName(set: RegisterSet, address: number): string | undefined {
  const register = set.holding(address);
  if (!register) return undefined;
  const { slot, about } = register;
  if (address > register.address) return `${slot.label} + ${address - register.address}`;
  return about ? `${slot.label} (${about})` : slot.label;
}

const registerFields = [new Map<RegisterSet, IntegerField>(), new Map<RegisterSet, IntegerField>()];

function registerField(set: RegisterSet, wide: boolean): IntegerField {
  const made = registerFields[Number(wide)];
  if (made.has(set)) return made.get(set)!;
  const inUse = set.registers.filter(({ type }) => type !== 'reserved');
  const field = integer<IntegerSpec>(hexPairs(wide ? 2 : 1), {
    names: Object.fromEntries(inUse.map(({ address, slot }) => [address, slot.label])),
    min: 0,
    hex: true,
    default: set.usual,
    help: "A number, or the name of one of the device's registers.",
    show(address) {
      const name = registerName(set, address);
      return name && `${hexNumber(address)}: ${name}`;
    },
  });
  made.set(set, field);
  return field;
}

const deviceOf = ({ device }: Values): number => deviceField.toInteger(device ?? MASTER);
const registerFieldOf = (values: Values) => registerField(registersOf(deviceOf(values)), values.addressBits === 16);

/** The numbers behind a message's `device` and `register`, where it has them. */
export function placeOf(values: Values): Place | undefined {
  if (values.register === undefined) return undefined;
  return { device: deviceOf(values), register: registerFieldOf(values).toInteger(values.register) };
}

/** The place in a frame that has not been decoded. */
export function placeIn(content: Uint8Array): Place | undefined {
  const at = content.indexOf(0x40) + 1;
  const length = at > 0 ? digitsFrom(content, at, content.length) : 0;
  const byte = (index: number) => hexDigit(content[at + 2 * index]) * 16 + hexDigit(content[at + 2 * index + 1]);
  return length < 4 ? undefined : { device: byte(0), register: byte(1) + (length === 8 ? 256 * byte(2) : 0) };
}

export function digitsFrom(bytes: Uint8Array, from: number, end: number): number {
  let at = from;
  while (at < end && hexDigit(bytes[at]) >= 0) at++;
  return at - from;
}

const digitsAhead = ({ bytes, pos, end }: Reader) => digitsFrom(bytes, pos, end);

function widthOf(reader: Reader): number | undefined {
  const length = digitsAhead(reader);
  if (length === 8) return 16;
  if (length === 4 || length === 6 || (reader.partial && length === reader.left)) return undefined;
  const isCutByText = /\w/.test(String.fromCharCode(reader.bytes[reader.pos + length]));
  if (isCutByText) return failExpecting(reader, 'a location of hex digits');
  return reader.fail(`The location has ${plural(length, 'hex digit')}, but must have 4, 6 or 8.`);
}

const addressBits = spelling(
  optional(decimal({ min: 16, max: 16, help: '16 for a register address of two bytes. It has one otherwise.' })),
  widthOf,
  ({ register }) => (parseNumber(register) > 0xff ? 16 : undefined),
);

/** A program is meant for program memory unless the user says otherwise. */
const device = inferred(deviceField, ({ program }) => (program === undefined ? undefined : PROGRAM));

const register: Field<string | number, 'value'> = {
  ...dynamic(integer(hexPairs(2), { hex: true }), registerFieldOf),
  describe: (slot) => registerField(REGISTER_SETS.master, true).describe(slot),
};

/** `count` describes Nb, whose meaning differs from message to message. */
export function location(count: IntegerSpec) {
  const needed = integer(hexPairs(1), { label: 'Number of bytes', ...count });
  const maybe = optional(needed, (reader) => digitsAhead(reader) > 0);
  return inline({
    addressBits,
    device,
    register,
    count: dynamic(maybe, (values) => (values.addressBits === 16 ? needed : maybe)),
  });
}
