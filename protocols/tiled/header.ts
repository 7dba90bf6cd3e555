import { checksum, constant, derived, dynamic, type Field, type Layout, lengthOf, literal } from '../kit/index.ts';
import { type Message, sized, u16be, u8, XOR8 } from '../kit/index.ts';
import { COMMAND_SETS, commandsOf } from './codes.ts';
import { STANDARD_LENGTH } from './messages.ts';

const START = 0xa4;
export const FIRST_ARDUINO = 0x00d0;
const ALL_DEVICES = 0x00ff;
const USER_CLIENT = 0xff00;

export const framing = sized({
  sync: [START],
  header: 2,
  max: 257,
  size: (bytes, at) =>
    bytes[at + 1] < STANDARD_LENGTH
      ? `A length of ${bytes[at + 1]} cannot start a frame: the least is ${STANDARD_LENGTH}.`
      : bytes[at + 1] + 2,
});

function addressing(usualDestination: number, usualProtocol: string): Layout {
  return {
    destination: u16be({
      hex: true,
      min: 0,
      names: { [ALL_DEVICES]: 'All devices', 0xeeef: 'Tracker', [USER_CLIENT]: 'User client' },
      default: usualDestination,
      help: 'Arduinos are 0x00D0, 0x00D1 and so on.',
    }),
    protocolId: u16be({
      label: 'Protocol',
      hex: true,
      min: 0,
      quiet: true,
      names: { 0x0000: 'Protocol Back', 0xf000: 'Protocol Front', 0xf001: 'Protocol Front User' },
      default: usualProtocol,
    }),
    side: derived(({ protocolId }) =>
      protocolId === 'Protocol Back' || Number(protocolId) < 0x8000 ? 'backend' : 'frontend',
    ),
  };
}

const BACKEND = addressing(FIRST_ARDUINO, 'Protocol Back');
const FRONTEND = addressing(USER_CLIENT, 'Protocol Front');
const SMART_CLIENT = addressing(USER_CLIENT, 'Protocol Front User');

/** The defaults of the commands that are not meant for an Arduino. */
const ADDRESSING: Record<string, Layout> = {
  LOCALIZATION: FRONTEND,
  DEVS_STATUS: FRONTEND,
  LOCATION_STATUS: FRONTEND,
  DEVS_STATUS_ALL: FRONTEND,
  ASK_IF_READY: SMART_CLIENT,
  SYSTEM_READY: SMART_CLIENT,
  SYSTEM_BUSY: SMART_CLIENT,
};

const expectedResponse = u8({
  names: { 0: 'Quick Response', 1: 'Wait Response', 2: 'Repeated Response' },
  quiet: true,
  help: 'Quick: nothing follows this frame. Wait: one more follows. Repeated: several follow.',
});

function commandByte({ code }: Message): Field {
  if (code === undefined) return u8({ hex: true, default: 0x80 });
  const bySet = new Map(
    COMMAND_SETS.flatMap((names) => {
      const byte = Object.keys(names).find((key) => names[Number(key)] === code);
      return byte ? [[names, constant(u8({ hex: true, names }), Number(byte))] as const] : [];
    }),
  );
  const [typical] = bySet.values();
  return { ...dynamic(typical, (_, { options }) => bySet.get(commandsOf(options)) ?? typical), size: 1 };
}

export const frame = (body: Field, message: Message): Layout => ({
  start: literal([START]),
  length: lengthOf({}, u8()),
  ...(ADDRESSING[String(message.code)] ?? BACKEND),
  expectedResponse,
  command: commandByte(message),
  body,
  checksum: checksum(XOR8, u8()),
});
