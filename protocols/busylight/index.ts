import { type Context, defineProtocol, type Device, deviceView, option, type Values } from '../kit/index.ts';
import { ALL_OFF, busFraming, isForeign, letterAt } from './bus-framing.ts';
import { charOf } from './codes.ts';
import { type Lamps, lampsPanel, obey, reported, snapshot, UNLIT } from './lamps.ts';
import { BUSYLIGHT_CODES, BUSYLIGHT_COLOURS, NO_LED } from './leds.ts';
import { deviceStatus, ledStatus, messages, onBus, queryDevice, queryLeds, setParameters } from './messages.ts';
import { USUAL_ADDRESS, USUAL_GLOBAL_ADDRESS } from './messages.ts';
import { commandCode, usbFraming } from './usb-framing.ts';

const isLed = (byte: number) => /\w/.test(charOf(byte));

const usb = usbFraming({
  max: 512,
  letters: '*=?FfLQqSsXx',
  selfEnding: '',
  tolerated: '*?FfSsXx',
  isLed,
  letterAt: (_, at) => at,
});

function codeOf(content: Uint8Array, context: Context): string | undefined {
  if (!onBus(context)) return commandCode(content, 0, context);
  if (content[0] >> 4 === ALL_OFF) return 'X';
  return isForeign(content[0]) ? undefined : commandCode(content, letterAt(content), context);
}

function simulate(device: Device): void {
  const codeAt = (place: number) => BUSYLIGHT_CODES[place] ?? (place < 0 ? NO_LED : String(place));
  let lamps = UNLIT;
  let steps = 0;
  let parameters: Values = { address: USUAL_ADDRESS, globalAddress: USUAL_GLOBAL_ADDRESS };

  // On the bus a unit only listens, so nothing that it does there can be seen.
  if (device.options.link === 'rs485') return;
  device.every(200, () => steps++);
  device.on(setParameters, ({ address, usbSpeed, rs485Speed, globalAddress }) => {
    parameters = { address, usbSpeed, rs485Speed, globalAddress };
  });
  device.on(queryDevice, () => {
    const port = typeof parameters.address === 'string' ? { rs485Speed: 'Disabled' } : {};
    device.send(deviceStatus, { ...parameters, ...port, hardware: '1.0.2', firmware: '2.0.0', serial: 'B300' });
  });
  device.on(queryLeds, () => {
    const { isLit, sequences } = snapshot(lamps, steps, codeAt);
    const leds = Array.from({ length: 7 }, (_, place) => (isLit(place) ? codeAt(place) : NO_LED));
    device.send(ledStatus, { leds, ...sequences });
  });
  device.onOther(({ status, message, values }) => {
    if (status === 'ok') lamps = obey(lamps, message?.code, values);
  });
}

/** The lamps by unit. A USB link has the one unit ''. */
const view = deviceView<Record<string, Lamps>>({
  initial: {},
  update(units, { message, values }) {
    if (values.flasher) return { '': reported(values) };
    if (message?.isFallback) return units;
    const listed = (values.targets ?? [values.target ?? '']) as unknown[];
    const isGlobal = listed.length === 0 || (!values.targets && values.target === USUAL_GLOBAL_ADDRESS);
    const next = { ...units };
    for (const unit of isGlobal ? Object.keys({ ...units, all: UNLIT }) : listed.map(String)) {
      next[unit] = obey(units[unit] ?? units.all ?? UNLIT, message?.code, values);
    }
    return next;
  },
  show: (units) =>
    Object.entries(Object.keys(units).length > 0 ? units : { '': UNLIT }).map(([unit, lamps]) => ({
      ...lampsPanel(lamps, BUSYLIGHT_COLOURS),
      label: unit === '' ? 'LEDs' : unit === 'all' ? 'Other units' : `Unit ${unit}`,
    })),
});

export const busylight = defineProtocol({
  id: 'busylight',
  name: 'MadScienceZone Busylight',
  description: 'A status light on a USB serial port or an RS-485 bus',
  link: { serial: { baud: 9600 } },
  options: { link: option('The framing that is composed and expected', ['usb', 'rs485']) },
  // Units never talk on the bus, so whatever is heard there is the host.
  directed: ({ link }) => (link === 'rs485' ? false : undefined),
  framing: ({ link }) => (link === 'rs485' ? busFraming(isLed) : usb),
  surplus: 'malformed',
  codeOf,
  messages,
  pairing: { maxOpen: 8, unanswered: ({ context }) => onBus(context) },
  simulate,
  view,
  assumptions: [
    'Colours are named as in the standard unit. Any other letter is a valid LED of a custom unit.',
    'Lower-case commands, ESC in place of `$` and `X` for no sequence are accepted, and are composed in the usual spelling.',
    'On USB, a complete command without ^D is sound once the line pauses after it, as firmware 1 has it. At the end of the input it is truncated.',
    `The bus does not tell which address is the global one. ${USUAL_GLOBAL_ADDRESS} is assumed, for the hazard and for the view.`,
    'The simulated unit has seven LEDs. It answers on USB only, as real ones do.',
  ],
});
