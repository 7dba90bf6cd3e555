import { bytes, defineProtocol, derived, fromHex, message, toDottedAscii, toHex, whole } from '../kit/index.ts';

const LONGEST_ROW = 4096;

const data = message(
  'Data',
  undefined,
  { data: bytes({ min: 1 }), text: derived((values) => toDottedAscii(fromHex(values.data as string))) },
  {
    summary(_, { wire }) {
      const shown = wire.subarray(0, 32);
      return `${toHex(shown)}${wire.length > shown.length ? ' …' : ''}  |${toDottedAscii(shown)}|`;
    },
  },
);

export const raw = defineProtocol({
  id: 'raw',
  name: 'Raw bytes',
  description: 'Timestamped reads as hex and text, for a bus that is not yet understood',
  link: { serial: { baud: 115200 } },
  framing: { max: LONGEST_ROW, datagram: true, cut: (_, at, end) => whole(Math.min(end - at, LONGEST_ROW)) },
  messages: [data],
  simulate: (device) => device.on(data, (values) => device.send(data, { data: values.data })),
  assumptions: [
    `Each read is a row; a read of more than ${LONGEST_ROW} bytes is several.`,
    'The simulated device echoes.',
  ],
});
