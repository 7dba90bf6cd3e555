// Command bytes. A message's code is its name here, because the two command sets number them differently.
import type { Options } from '../kit/index.ts';

const SPEC: Record<number, string> = {
  0x00: 'OK',
  0x01: 'ERR',
  0x02: 'END',
  0x03: 'PING',
  0x04: 'LOCALIZATION',
  0x05: 'DEVS_STATUS',
  0x06: 'LOCATION_STATUS',
  0x07: 'HELLO',
  0x08: 'ASK_IF_READY',
  0x09: 'SYSTEM_READY',
  0x0a: 'SYSTEM_BUSY',
  0x0b: 'DEVS_STATUS_ALL',
  0xaa: 'SET',
  0xab: 'INCREASE',
  0xac: 'DECREASE',
  0xad: 'DIM',
  0xae: 'STATUS',
  0xca: 'SLEEP',
  0xcb: 'WAKE',
  0xcc: 'SAMPLE',
  0xcd: 'SET_DYNAMICS',
  0xce: 'GET_GAIN',
  0xcf: 'GET_PRESCALER',
};

const DMX_FORK: Record<number, string> = {
  ...SPEC,
  0x04: 'ONLINE',
  0x06: 'LOCALIZATION',
  0x0b: 'LOCATION_STATUS',
  0x0c: 'DEVS_STATUS_ALL',
  0x0d: 'DMX',
};

export const COMMAND_SETS = [SPEC, DMX_FORK];
export const commandsOf = ({ commandSet }: Options) => (commandSet === 'dmxFork' ? DMX_FORK : SPEC);
export const commandIn = (content: Uint8Array, options: Options): string | undefined => commandsOf(options)[content[7]];
