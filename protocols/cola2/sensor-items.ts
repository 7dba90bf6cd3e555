// The simulated sensor's variables and methods.
import { type Frame, Reader, type Values } from '../kit/index.ts';
import type { ErrorName } from './error-codes.ts';
import { type Order, tryReading } from './fields.ts';
import { IDENTITY } from './identity.ts';
import { type Item, lookup, STANDARD } from './items.ts';
import { sopasType } from './sopas-types.ts';

export class Refusal extends Error {
  constructor(readonly error: ErrorName) {
    super(error);
  }
}

export function refuse(error: ErrorName): never {
  throw new Refusal(error);
}

/** The data of a request, read as the type that the device expects. */
export function dataOf({ content, context, nodes, values }: Frame, type: string): unknown {
  const reader = new Reader(content.bytes, context);
  reader.pos = nodes.find(({ slot }) => slot.name === 'type')!.at;
  const trial = tryReading(reader, sopasType(type, values.byteOrder as Order));
  if (trial.isMalformed) refuse('BUFFER_UNDERFLOW');
  return trial.left > 0 ? refuse('INVALID_DATA') : trial.values.value;
}

interface Variable extends Item {
  value: unknown;
  /** Left out where it is read-only. */
  check?(value: unknown): ErrorName | false;
}

const isName = (value: unknown) => String(value).length > 32 && 'FLEX_OUT_OF_BOUNDS';

export function variables() {
  const standard: Values = {
    DeviceIdent: { name: IDENTITY.cidName, version: '1.4.0' },
    ApplicationSpecificName: IDENTITY.applicationSpecificName,
    SerialNumber: IDENTITY.serialNumber,
    FirmwareVersion: IDENTITY.firmwareVersion,
    CidChecksum: Array.from({ length: 16 }, (_, i) => (i * 73 + 19) % 256),
    CidName: IDENTITY.cidName,
    CidVersion: { major: 1, minor: 4, micro: 0 },
    TypeCode: IDENTITY.typeCode,
    OrderNumber: IDENTITY.orderNumber,
    DeviceState: 'Normal operation',
    RequiredUserAction: [],
    DeviceName: IDENTITY.deviceName,
    ProjectName: IDENTITY.projectName,
  };
  const writable = ['ApplicationSpecificName', 'DeviceName', 'ProjectName'];
  return lookup<Variable>([
    ...STANDARD.variable
      .filter(({ name }) => name in standard)
      .map((item) => ({
        ...item,
        value: standard[item.name],
        check: writable.includes(item.name) ? isName : undefined,
      })),
    { index: 0x20, name: 'Temperature', aliases: [], data: ['Int'], value: 256 },
    {
      index: 0x23,
      name: 'Angle',
      aliases: [],
      data: ['UInt'],
      value: 0,
      check: (value) => Number(value) > 3600 && 'LOCALCONDITIONFAILED',
    },
    {
      index: 0x24,
      name: 'Offsets',
      aliases: [],
      data: ['Real[]'],
      value: [0.5, -1.25],
      check: (value) => (value as unknown[]).length > 200 && 'FLEX_OUT_OF_BOUNDS',
    },
  ]);
}

interface Method extends Item {
  /** Set where it is asynchronous. */
  takesMs?: number;
  run(parameters: unknown): unknown;
}

const standardMethod = (name: string) => STANDARD.method.find((item) => item.name === name)!;

export const methodFor = lookup<Method>([
  { ...standardMethod('FindMe'), run: () => undefined },
  { ...standardMethod('SetAccessMode'), run: () => true },
  { ...standardMethod('SetPassword'), run: () => refuse('METHODIN_ACCESSDENIED') },
  {
    index: 0x20,
    name: 'iCalcTax',
    aliases: [],
    data: ['UInt'],
    result: ['UInt'],
    run: (cents) => Math.round(Number(cents) * 0.19),
  },
  {
    index: 0x21,
    name: 'bTestRam',
    aliases: [],
    data: ['{start: UInt, end: UInt}'],
    result: ['Bool'],
    takesMs: 100,
    run: () => true,
  },
]);
