// The packets that pass through the air, in either direction, apart from ERP2.
import { bit, bits, bitsAt, bytes, choice, type Field, group, list, region, remark, u16be, u8 } from '../kit/index.ts';
import { hexNumber, summarise } from '../kit/index.ts';
import { destination, deviceId, MANUFACTURER, optionalData, RORGS, rssi, signal } from './fields.ts';
import { packet } from './packet.ts';
import { readings } from './profiles.ts';
import { response } from './responses.ts';
import { erp1Rocker, payloads, telegramSummary, TRANSMITS } from './telegrams.ts';

const rorg = {
  rorg: u8({ label: 'RORG (Choice)', names: RORGS, hex: true, default: 'RPS' }),
  known: remark((values) => typeof values.rorg === 'number' && `${hexNumber(values.rorg)} is no known RORG.`),
};
const statusByte = u8({ label: 'Status' });
const repeaterHops = bitsAt(3, 0);

const telegram = {
  ...rorg,
  // The sender and the status are the last five bytes, however long the payload is.
  userData: region({ byRorg: choice('rorg', payloads(erp1Rocker, 14)) }, { name: 'payloadSurplus' }),
  sender: deviceId('Sender ID'),
  control: choice('rorg', {
    RPS: {
      radioStatus: bits(statusByte, {
        t21: bit(5, { label: 'T21', default: true }),
        nu: bit(4, {
          label: 'NU',
          default: (values) => 'button' in values,
          help: 'Set where the telegram names a button.',
        }),
        repeaterHops,
      }),
    },
    default: { radioStatus: bits(statusByte, { repeaterHops }) },
  }),
  meaning: choice('rorg', { '4BS': readings }),
};

export const subTelNum = u8({ label: 'SubTelNum', default: 3, help: 'The number of subtelegrams: 3 when sending.' });
export const securityLevel = u8({
  names: { 0: 'none', 1: 'obsolete', 2: 'decrypted', 3: 'authenticated', 4: 'decrypted and authenticated' },
});
const reception = { subTelNum, destination, rssi, securityLevel };
export const ON_AIR = { reply: response, hazard: TRANSMITS, summary: telegramSummary };

export const radio = packet('RADIO', telegram, {
  ...ON_AIR,
  help: 'A radio telegram; later revisions call it RADIO_ERP1. Sender ID 0 sends with the chip ID.',
  optional: { more: optionalData(reception) },
});

const subTelegram = group({
  tick: u8({ label: 'Tick SubTel', unit: 'ms' }),
  subRssi: signal('dBm SubTel'),
  subStatus: u8({ label: 'Status SubTel', hex: true }),
});
const subTelegramList = list(subTelegram, { label: 'Subtelegrams', item: 'subtelegram' });
/** Optional data may end anywhere, so a part of a record is only surplus. */
const subTelegrams: Field = {
  ...subTelegramList,
  read(reader, slot) {
    reader.count = Math.floor(reader.left / subTelegram.size!);
    return subTelegramList.read(reader, slot);
  },
};

export const radioSubTel = packet('RADIO_SUB_TEL', telegram, {
  ...ON_AIR,
  optional: {
    more: optionalData({ ...reception, timestamp: u16be({ label: 'TimeStamp', unit: 'ms' }), subTelegrams }, 5),
  },
});

const FUNCTIONS = {
  0x001: 'Unlock',
  0x002: 'Lock',
  0x003: 'Set code',
  0x004: 'Query ID',
  0x005: 'Action',
  0x006: 'Ping',
  0x007: 'Query function',
  0x008: 'Query status',
  0x604: 'Query ID answer',
  0x606: 'Ping answer',
  0x607: 'Query function answer',
  0x608: 'Query status answer',
  0x704: 'Query ID answer extended',
} as const;

export const remoteManagement = packet(
  'REMOTE_MAN_COMMAND',
  {
    function: u16be({ names: FUNCTIONS, hex: true, max: 0xfff, default: 'Query ID' }),
    manufacturer: u16be(MANUFACTURER),
    data: bytes({ label: 'Message data', max: 511 }),
  },
  {
    reply: response,
    optional: {
      more: optionalData({
        destination,
        source: deviceId('Source ID'),
        rssi,
        sendWithDelay: u8({ names: { 0: 'no', 1: 'yes' }, quiet: true }),
      }),
    },
    summary: (_, { nodes }) => summarise(nodes).replace(/^Function /, ''),
    hazard: {
      says: 'Locks remote devices or changes their code, which can lock their owner out.',
      when: (values, { from }) => from !== 'device' && (values.function === 'Lock' || values.function === 'Set code'),
    },
  },
);

// Later revisions.

export const radioMessage = packet(
  'RADIO_MESSAGE',
  { ...rorg, payload: bytes({ label: 'Message data' }) },
  {
    ...ON_AIR,
    optional: { more: optionalData({ destination, sender: deviceId('Source ID'), rssi, securityLevel }, 3) },
  },
);

export const radio802 = packet(
  'RADIO_802_15_4',
  { macFrame: bytes({ label: 'MAC frame', min: 1, strict: true, help: 'Without its FCS.' }) },
  { reply: response, hazard: TRANSMITS, optional: { more: optionalData({ rssi }) } },
);
