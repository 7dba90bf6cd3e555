// The answers to ? and Q, in each form that firmware has sent them.
import { type Context, list, message } from '../kit/index.ts';
import { replyHeader, replyIn } from '../busylight/bus.ts';
import { byteOf, DOLLAR, letters, number, oneOf, speeds, upTo, versions } from '../busylight/codes.ts';
import { unitStatus, unitSummary } from '../busylight/commands.ts';
import { type Palette, plainStatus, separatedStatus, statusSummary } from '../busylight/leds.ts';
import { column, planes, WIDTH } from './pictures.ts';

export const SIGN: Palette = {
  codes: 'WBbRrYyG',
  colours: ['white', 'blue', 'blue', 'red', 'red', 'yellow', 'yellow', 'green'],
};
export const LED_COUNT = 8;

export const ledPlace = number(7, {
  show: (place) => `L${place} ${SIGN.colours[place] ?? 'is no LED'}`,
  help: '0 white, 1 and 2 blue, 3 and 4 red, 5 and 6 yellow, 7 green. Later signs take letters too.',
});

export const parameters = (inReply: boolean) => ({
  address: number(63, { default: 'Disabled', help: 'Disabled turns RS-485 off.' }, { '*': 'Disabled' }),
  ...speeds({ inReply }),
});

const ON_USB = { from: 'device', onlyWith: { link: 'usb' } } as const;

export const ledStatus = message('LED status', 'reply L', plainStatus(LED_COUNT, SIGN.colours, ledPlace), {
  ...ON_USB,
  when: (content) => !content.includes(DOLLAR),
  summary: (values) => statusSummary(values, SIGN),
});

export const laterLedStatus = message(
  'LED status of later firmware',
  'reply L',
  { bus: replyHeader, ...separatedStatus(LED_COUNT, SIGN) },
  {
    from: 'device',
    when: (content, context) => replyIn(content, context).includes(DOLLAR),
    summary: (values) => statusSummary(values, SIGN),
  },
);

const model = letters({ M: '64x8 matrix', L: 'Legacy', C: '64x8 colour matrix' }, { strict: false });
const identity = { reply: oneOf('Q', 'Reply'), model };
const settings = { parametersTag: oneOf('=', 'Parameters tag'), ...parameters(true) };
const pictureTag = oneOf('M', 'Picture tag');
const picture = { pictureTag, columns: upTo('=', list(column, { min: WIDTH, max: WIDTH, strict: true })) };

/** Which reply to Q this is, by where its `=` and its `V` are. */
function formOf(content: Uint8Array, context: Context): 'spec' | 'reordered' | 'planes' {
  const reply = replyIn(content, context);
  if (reply[2] === byteOf('=')) return reply[6] === byteOf('V') ? 'reordered' : 'planes';
  return reply[1] === byteOf('0') && reply[3] === byteOf('=') ? 'planes' : 'spec';
}
const inForm = (form: ReturnType<typeof formOf>) => ({
  when: (content: Uint8Array, context: Context) => formOf(content, context) === form,
  summary: unitSummary,
});

export const signStatus = message(
  'Readerboard status',
  'reply Q',
  { ...identity, ...versions, ...picture, ...settings },
  {
    ...ON_USB,
    ...inForm('spec'),
    help: 'Firmware 0.0.0 sends it without its parameters and with a picture that cannot be read, which is malformed.',
  },
);

const reorderedSignStatus = message(
  'Readerboard status of later firmware',
  'reply Q',
  { ...identity, ...settings, ...versions, ...picture },
  { ...ON_USB, ...inForm('reordered') },
);

export const planesStatus = message(
  'Readerboard status with colour planes',
  'reply Q',
  { bus: replyHeader, ...unitStatus(model, LED_COUNT, SIGN), pictureTag, ...planes },
  { from: 'device', ...inForm('planes'), help: 'From firmware of 2024 on.' },
);

export const LED_REPLIES = [ledStatus, laterLedStatus];
export const SIGN_REPLIES = [signStatus, reorderedSignStatus, planesStatus];
