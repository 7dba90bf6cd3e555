// API and shell, system info, connection and factory test.
import { int64, list, text, u16be, u32be, u8 } from '../../kit/index.ts';
import { deviceId, opaque, string } from '../declare.ts';
import { DEVICES, ERRORS } from '../header.ts';

export const FACTORY_HAZARD = 'Firmware and factory commands can leave the robot unusable.';

const api = deviceId(0x10).command;
const info = deviceId(0x11).command;
const connection = deviceId(0x19).command;
const factory = deviceId(0x1f).command;

const version = { major: u16be(), minor: u16be(), revision: u16be() };
const device = u8({ hex: true, names: DEVICES });

export const system = [
  api(0x00, 'Echo', opaque, { returns: opaque }),
  api(0x01, 'Get API protocol version', {}, { returns: { major: u8(), minor: u8() } }),
  api(0x02, 'Send command to shell', string('line'), {
    returns: opaque,
    hazard: "Runs a command in the robot's debug shell, which can change anything in it.",
  }),
  api(0x05, 'Get supported DIDs', {}, { returns: { devices: list(device) } }),
  api(0x06, 'Get supported CIDs', { device }, { returns: { commands: list(u8({ hex: true })) } }),
  api(0x09, 'Generate API error', { code: u8({ hex: true, names: ERRORS }) }),

  info(0x00, 'Get main application version', {}, { returns: version }),
  info(0x01, 'Get bootloader version', {}, { returns: version }),
  info(0x03, 'Get board revision', {}, { returns: { revision: u8() } }),
  info(0x06, 'Get MAC address', {}, { returns: { macAddress: text({ pad: 0 }) } }),
  info(0x12, 'Get model number', {}, { returns: opaque }),
  info(0x13, 'Get stats ID', {}, { returns: { statsId: u16be() } }),
  info(0x1f, 'Get processor name', {}, { returns: string('processorName') }),
  info(0x28, 'Get three-character SKU', {}, { returns: { sku: text({ pad: 0, label: 'SKU' }) } }),
  info(0x2b, 'Write configuration block', opaque, { hazard: "Overwrites the robot's stored configuration." }),
  info(0x2e, 'Erase configuration block', opaque, { hazard: "Erases the robot's stored configuration." }),
  info(0x38, 'Get SKU', {}, { returns: string('sku', 'SKU') }),
  info(0x39, 'Get core up time', {}, { returns: { upTime: int64('big', { unit: 'ms' }) } }),

  connection(0x03, 'Set Bluetooth name', string('name')),
  connection(0x04, 'Get Bluetooth name', {}, { returns: string('name') }),
  connection(0x05, 'Get advertising name', {}, { returns: string('name') }),

  factory(0x14, 'Enter factory mode', { challenge: u32be({ hex: true }) }, { hazard: FACTORY_HAZARD }),
  factory(0x27, 'Get chassis ID', {}, { returns: opaque, hazard: FACTORY_HAZARD }),
];
