import { datagram, defineProtocol, deviceView, type Duty, envelope, lengthOf, literal } from '../kit/index.ts';
import { option, sized, u8, type Values } from '../kit/index.ts';
import * as messages from './messages.ts';
import { pinNames } from './pins.ts';
import { simulate } from './simulator.ts';

const TILDE = 0x7e;
const LONGEST_DATAGRAM = 4096;
/** The example sketch takes 100 ms of silence as the end of a request. */
const PAUSE_MS = 120;

const bare = datagram({ max: LONGEST_DATAGRAM });
const wrapped = sized({ sync: [TILDE], header: 2, max: 2 + 255, size: (bytes, at) => 2 + bytes[at + 1] });
const tilde = { start: literal([TILDE]), length: lengthOf({}, u8({ unit: 'bytes' })) };

const binaryMode: Duty = {
  name: 'startbin',
  label: 'Put the library’s example sketch into binary mode, and pause between requests',
  run(host) {
    if (!messages.isLibrary(host) || host.options.envelope !== 'none') return;
    let binary = false;
    let paused = Promise.resolve();
    // The duty's own timers end with it, and would leave a send waiting for ever.
    const pause = () => (paused = new Promise((resolve) => setTimeout(resolve, PAUSE_MS)));
    host.prepare(async (message) => {
      if (!binary && message !== messages.startBinary && message !== messages.textMode) {
        binary = true;
        await host.send(messages.startBinary);
        void pause();
      }
      await paused;
      return undefined;
    });
    host.onSent(({ message }) => {
      binary = message !== messages.textMode;
      void pause();
    });
  },
};

/** What is known of each pin, by its ID. */
const view = deviceView<Record<number, Values>>({
  initial: {},
  update(pins, frame) {
    const told = frame.valuesOf(messages.value) ?? frame.valuesOf(messages.metadata);
    if (!told) return pins;
    const next = { ...pins };
    for (const each of told.pins) next[each.pin as number] = { ...next[each.pin as number], ...each };
    return next;
  },
  show: (pins) => [
    {
      kind: 'facts',
      label: 'Pins',
      facts: Object.values(pins).map(({ pin, name = 'Pin', type, value = 'not read' }) => ({
        label: `${name} (${pin}, ${type})`,
        text: String(value),
      })),
    },
  ],
});

export const ssdp = defineProtocol({
  id: 'ssdp',
  name: 'SSDP',
  description: 'Simple Sequential Data Protocol for Arduino sensor devices (not UPnP)',
  link: { serial: { baud: 115200 } },
  options: {
    envelope: option('Each read is one message, or each comes after 7E and a length byte', ['none', 'tilde']),
    dialect: option('Replies as the paper has them, or as its author’s Arduino library sends them', [
      'paper',
      'library',
    ]),
    dateTimeOrder: option('The byte order of Time16 and Date16', ['little', 'big']),
  },
  framing: (options) => (options.envelope === 'tilde' ? wrapped : bare),
  frame: (body) => ({
    frame: envelope((_, { options }) => options.envelope === 'tilde', 'envelope is tilde', tilde, body),
  }),
  surplus: 'malformed',
  messages: [
    messages.version,
    messages.info,
    messages.infoByIndex,
    messages.query,
    messages.set,
    messages.startBinary,
    messages.textMode,
  ],
  pairing: { errors: [messages.error] },
  memory: pinNames,
  duties: [binaryMode],
  simulate,
  view,
  assumptions: [
    `Without an envelope, each read is one message of at most ${LONGEST_DATAGRAM} bytes.`,
    'Type codes and byte order are those of the author’s library. Strings are one byte a character.',
    'The version and the pin count are composed with the header #. They are also read under @, where they cannot be pin values.',
    'Values answer a query when their first pin was asked for. Pin 255 gets a remark.',
    'In the library dialect, a reply with no request waiting is read as metadata or values where it fits.',
    'The simulated device has pins 1 to 14, with every type among them, and reports every 2 seconds. Its error codes are its own: 01 for a bad command, 02 for unknown pins.',
    'In the library dialect it only answers, and has the library’s faults in Query: some types are left out, Bool reads true, and UInt16 comes as Int16.',
  ],
});
