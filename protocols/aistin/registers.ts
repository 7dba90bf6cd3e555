// The register sets of the software devices.
import { hexNumber, integer, type IntegerField, type IntegerSpec, type Slot } from '../kit/index.ts';
import { hexPairs } from './hex.ts';

export const [MASTER, ANALOG, VM, PROGRAM, RAM, STORED_PROGRAM, APPLICATION] = [
  0x80, 0x81, 0x8d, 0x8e, 0x8f, 0x90, 0x91,
];

export interface Register {
  address: number;
  size: number;
  /** `id` is bytes shown as hex, and `devices` a list of any length behind one address. */
  type: 'number' | 'string' | 'id' | 'devices' | 'program' | 'ram' | 'reserved';
  writable: boolean;
  /** Its label is the spec's name; its name is that without brackets, for filters. */
  slot: Slot;
  about?: string;
  number?: IntegerField;
}

type Access = 'R' | 'RW';
type Detail = IntegerSpec & { about?: string };

function block(type: Register['type'], address: number, size: number, access: Access, label: string, about?: string) {
  const name = label.replace(/\[(\d+).*/, '$1').replace(/(?<=[a-z])U?ID/, (id) => id[0] + id.slice(1).toLowerCase());
  return { address, size, type, writable: access === 'RW', slot: { name, label }, about } as Register;
}

const numeric =
  (size: number) =>
  (address: number, access: Access, label: string, { about, ...spec }: Detail = {}): Register => ({
    ...block('number', address, size, access, label, about),
    number: integer<IntegerSpec>(hexPairs(size), { hex: !!spec.names, ...spec }),
  });
const [byte, word, long] = [1, 2, 4].map(numeric);
const reserved = (address: number, size = 1, label = 'reserved') => block('reserved', address, size, 'R', label);

const hex = { hex: true };
/** 0x0104 is 1.0.4. */
export const versionText = (code: number): string =>
  [code >> 8, (code >> 4) & 0xf, code & 0xf].map((part) => part.toString(16)).join('.');
const version = { show: (code: number) => `${versionText(code)} (${hexNumber(code, 4)})` };
const channels = {
  names: {
    0: 'No messaging',
    2: 'Serial channel 0 (USB)',
    4: 'Serial channel 1 (Bluetooth)',
    6: 'Serial channels 0 and 1',
  },
};
const deviceState = byte(0x04, 'R', 'deviceState', { names: { 0: 'Stopped', 1: 'Running' } });
const debugLevel = byte(0x06, 'RW', 'debugLevel', { names: { 0: 'No debug messages', 1: 'Show debug messages' } });

const header = (access: Access = 'R') => [
  byte(0x00, access, 'deviceAddress', hex),
  byte(0x01, access, 'regsVersion', {
    show: (code) => hexNumber(code) + (code >= 0x80 ? ' (with control bytes)' : ''),
  }),
  word(0x02, access, 'regsSize', { unit: 'bytes' }),
];

const master = () => [
  ...header(),
  deviceState,
  byte(0x05, 'RW', 'deviceControl', { names: { 1: 'Reset to defaults', 2: 'Stop', 3: 'Run' }, default: 'Run' }),
  debugLevel,
  reserved(0x07),
  word(0x08, 'R', 'softwareVersion', version),
  word(0x0a, 'R', 'arduinoVersion', version),
  word(0x0c, 'R', 'hardwareVersion', version),
  block('id', 0x0e, 6, 'RW', 'boardUID'),
  block('string', 0x14, 13, 'RW', 'nodeID'),
  reserved(0x21),
  byte(0x22, 'RW', 'i2cBaseAddress', hex),
  byte(0x23, 'RW', 'virtualI2cBaseAddr', hex),
  long(0x24, 'RW', 'datetime', { unit: 's', about: 'real time clock' }),
  reserved(0x28, 2),
  long(0x2a, 'RW', 'usCounter', { unit: 'µs', about: 'microseconds counter' }),
  byte(0x2e, 'RW', 'messageBeginChar', { show: (code) => `"${String.fromCharCode(code)}" (${hexNumber(code)})` }),
  byte(0x2f, 'RW', 'positiveAck', { names: { 0: 'No positive acknowledgment', 1: 'Always send acknowledgment' } }),
  byte(0x30, 'RW', 'messageFields', {
    names: { 0: 'No optional fields', 1: 'Include location', 2: 'Include senderID', 3: 'Include both' },
  }),
  byte(0x31, 'RW', 'includeTimestamp', {
    names: { 0x00: 'No timestamp', 0x01: 'Timestamp before data', 0x81: 'Timestamp after data' },
  }),
  byte(0x32, 'RW', 'dataEncoding', { names: { 0: 'Hex, no spaces' } }),
  byte(0x33, 'RW', 'commChannels', { ...channels, default: 6 }),
  byte(0x34, 'RW', 'outputChannels', channels),
  byte(0x35, 'RW', 'forwardChannels', channels),
  byte(0x36, 'RW', 'nonipxChannels', channels),
  byte(0x37, 'RW', 'debugChannels', channels),
  block('devices', 0x38, 1, 'R', 'scanForDevices'),
  reserved(0x39),
  reserved(0x3a, 4),
  reserved(0x3e, 4),
  byte(0x42, 'RW', 'powerSaveMode', {
    names: { 0: 'No power save', 1: 'Basic power saving', 2: 'Advanced power saving' },
  }),
  byte(0x43, 'RW', 'powerControl', {
    names: {
      0: 'Sensors and radio off',
      1: 'Sensors on, radio off',
      2: 'Sensors off, radio on',
      3: 'Sensors and radio on',
    },
    default: 3,
  }),
  byte(0x44, 'R', 'latestErrorCode', hex),
  byte(0x45, 'R', 'detectedConnections', { names: { 0: 'No connections', 2: 'USB connection detected' } }),
];

const CHANNEL_USES: Record<number, string> = { 5: 'USB voltage', 6: 'battery voltage', 7: "sensors' current" };

const analogInputs = () => [
  ...header(),
  byte(0x04, 'R', 'numAdcChannels'),
  reserved(0x05),
  ...Array.from({ length: 14 }, (_, channel) =>
    word(0x06 + 2 * channel, 'R', `analogInputs[${channel}]`, { about: CHANNEL_USES[channel] ?? `channel ${channel}` }),
  ),
];

const virtualMachine = () => [
  ...header(),
  deviceState,
  byte(0x05, 'RW', 'deviceControl', {
    names: {
      0x01: 'Reset',
      0x02: 'Stop',
      0x03: 'Continue',
      0x04: 'Start program',
      0x10: 'Start programming',
      0x12: 'Set autostart off',
      0x13: 'Set autostart on',
    },
    default: 'Stop',
    show: (code) => (code === 4 ? 'Start or restart program (0x04)' : undefined),
  }),
  debugLevel,
  byte(0x07, 'R', 'vmControl', { names: { 0: 'Do not auto-start', 1: 'Auto-start after reset' } }),
  word(0x08, 'R', 'programMemSize', { unit: 'bytes' }),
  word(0x0a, 'R', 'ramSize', { unit: 'bytes' }),
  byte(0x0c, 'RW', 'outputChannels', channels),
  byte(0x0d, 'RW', 'outputOptions', { names: { 0: 'Plain data', 1: 'Real time clock on start and stop' } }),
  byte(0x0e, 'R', 'condition', hex),
  reserved(0x0f),
  word(0x10, 'R', 'pc', { hex: true, about: 'program counter' }),
  word(0x12, 'R', 'firstTag', hex),
  word(0x14, 'R', 'prevTag', hex),
  long(0x16, 'R', 'vmStartDatetime', { unit: 's' }),
  long(0x1a, 'R', 'vmStartTime', { unit: 'µs' }),
  reserved(0x1e, 4, 'internal'),
  reserved(0x22, 4),
  reserved(0x26, 1, 'internal'),
  reserved(0x27),
  reserved(0x28, 1, 'internal'),
  reserved(0x29),
  block('string', 0x2a, 13, 'RW', 'ownerNodeID'),
];

export const CODE_START = 0x08;

// The spec marks the header read-only, but every upload writes it.
const program = () => [
  ...header('RW'),
  byte(0x04, 'RW', 'programUID[0]', { hex: true, about: "the application's device address" }),
  byte(0x05, 'RW', 'programUID[1]', { hex: true, about: 'its register set version' }),
  word(0x06, 'RW', 'programUID[2-3]', { unit: 'bytes', about: 'its register set size' }),
  block('program', CODE_START, 0xf8, 'RW', 'program'),
];

const ram = () => [...header(), block('ram', 0x04, 0x7c, 'RW', 'ram')];

export class RegisterSet {
  private listed: Register[] | undefined;
  private byAddress: (Register | undefined)[] | undefined;

  constructor(
    private readonly list: () => Register[],
    /** The register that the composer starts with. */
    readonly usual: number,
  ) {}

  get registers(): Register[] {
    return (this.listed ??= this.list());
  }

  /** The register that has a byte at this address. */
  holding(address: number): Register | undefined {
    this.byAddress ??= this.registers.flatMap((register) => Array<Register>(register.size).fill(register));
    return this.byAddress[address];
  }

  /** The register that starts at this address. Program and RAM can be entered anywhere. */
  at(address: number): Register | undefined {
    const found = this.holding(address);
    return found?.address === address || found?.type === 'program' || found?.type === 'ram' ? found : undefined;
  }
}

export const REGISTER_SETS = {
  master: new RegisterSet(master, 0x06),
  analogInputs: new RegisterSet(analogInputs, 0x06),
  virtualMachine: new RegisterSet(virtualMachine, 0x05),
  program: new RegisterSet(program, CODE_START),
  ram: new RegisterSet(ram, 0x04),
  /** Every software device begins with these. */
  other: new RegisterSet(header, 0),
  i2c: new RegisterSet(() => [], 0),
};

export function registersOf(device: number): RegisterSet {
  if (device < MASTER) return REGISTER_SETS.i2c;
  if (device === MASTER) return REGISTER_SETS.master;
  if (device === ANALOG) return REGISTER_SETS.analogInputs;
  if (device === VM) return REGISTER_SETS.virtualMachine;
  if (device === PROGRAM || device === STORED_PROGRAM) return REGISTER_SETS.program;
  return device >= RAM && device <= 0xef ? REGISTER_SETS.ram : REGISTER_SETS.other;
}

export const DEVICE_NAMES: Record<number, string> = {
  [MASTER]: 'Master',
  [ANALOG]: 'Analog Inputs',
  [VM]: 'Virtual Machine',
  [PROGRAM]: 'VM Program',
  [RAM]: 'VM RAM',
  [STORED_PROGRAM]: 'Stored VM Program',
  [APPLICATION]: 'Anonymous application RAM',
};

export function deviceName(device: number): string {
  if (device < MASTER) return 'I2C device';
  const isRam = registersOf(device) === REGISTER_SETS.ram;
  return DEVICE_NAMES[device] ?? (isRam ? `${device < 0xa0 ? 'iProtoXi' : 'User'} application RAM` : 'Software device');
}
