// The strips as the LEDs show them, and the buffer where it is ahead of them.
import { type Colour, deviceView, type Frame, type Panel, type Values } from '../kit/index.ts';
import { AUTO_SHOW, BRIGHTNESS, controlIn } from './controls.ts';
import { completesFrame, hello, pixelCommands, pixelResponse, reset, setStrip, show } from './messages.ts';
import { strokesOf } from './pixels.ts';

/** Shown until the device or the traffic tells a strip's length. */
const USUAL_LENGTH = 60;
const LONGEST = 4096;

/** Pixels past the end of `colours` have the colour `rest`. */
interface Picture {
  colours: Colour[];
  rest: Colour;
}

/** By strip id. */
type Pictures = Record<number, Picture>;

interface Controller {
  lengths: Record<number, number>;
  buffers: Pictures;
  shown: Pictures;
  autoShow: boolean;
  brightness?: unknown;
  /** The last picture of a whole device, for strips that nothing else has named. */
  all: Picture;
}

const DARK: Picture = { colours: [], rest: 0 };
const INITIAL: Controller = { lengths: {}, buffers: {}, shown: {}, autoShow: false, all: DARK };

/** White adds to all three channels. */
function colourOf(color: string): Colour {
  const channel = (index: number) => parseInt(color.slice(1 + 2 * index, 3 + 2 * index) || '0', 16);
  return [0, 1, 2].reduce((colour, index) => colour * 256 + Math.min(255, channel(index) + channel(3)), 0);
}

function painted(picture: Picture, values: Values): Picture {
  const colours = [...picture.colours];
  for (const { from, to, color } of strokesOf(values)) {
    if (to === Infinity) return { colours: [], rest: colourOf(color) };
    while (colours.length < Math.min(to, LONGEST)) colours.push(picture.rest);
    colours.fill(colourOf(color), from, to);
  }
  return { colours, rest: picture.rest };
}

const idsOf = ({ lengths, buffers }: Controller) => Object.keys({ 0: 0, ...lengths, ...buffers }).map(Number);

function paint(state: Controller, { message, values }: Frame): Controller {
  const isAll = typeof values.strip !== 'number';
  const ids = isAll ? idsOf(state) : [values.strip as number];
  const buffers = { ...state.buffers };
  for (const id of ids) buffers[id] = painted(buffers[id] ?? state.all, values);
  const shown = state.autoShow && completesFrame(message, values) ? buffers : state.shown;
  return { ...state, buffers, shown, all: isAll ? buffers[0] : state.all };
}

function learn(state: Controller, { message, values, context }: Frame): Controller {
  const strips = message === setStrip ? [values] : ((values.strips ?? []) as Values[]);
  const lengths = strips.map(({ strip, pixelCount }) => [strip, pixelCount]);
  if (values.stripCount === 1 && values.totalPixels) lengths.push([0, values.totalPixels]);
  const listed = (values.controls ?? []) as Values[];
  const given = values.value === undefined ? [] : [{ ...controlIn(context, values.control), current: values.value }];
  const current = (id: number, name: RegExp) =>
    [...listed, ...given].find((each) => each.control === id && name.test(String(each.name)))?.current;
  return {
    ...state,
    lengths: { ...state.lengths, ...Object.fromEntries(lengths) },
    autoShow: !!(current(AUTO_SHOW, /auto.?show/i) ?? state.autoShow),
    brightness: current(BRIGHTNESS, /bright/i) ?? values.brightness ?? state.brightness,
  };
}

export const view = deviceView<Controller & { before?: Controller }>({
  initial: INITIAL,
  update({ before, ...state }, frame) {
    const { message, request, values } = frame;
    // A refused command is taken back.
    if (values.failed !== undefined) return request && before && request.n === frame.n - 1 ? before : state;
    if (message === show) return { ...state, shown: state.buffers };
    if (message === reset) return { ...INITIAL, lengths: state.lengths };
    if (message === hello && !request) return learn({ ...INITIAL, lengths: state.lengths }, frame);
    if (message === pixelResponse) return state;
    const isPainting = pixelCommands.some((command) => command === message);
    return { ...(isPainting ? paint(state, frame) : learn(state, frame)), before: state };
  },
  show(state) {
    const panels = idsOf(state).flatMap((id): Panel[] => {
      const [shown, buffer] = [state.shown[id] ?? DARK, state.buffers[id] ?? DARK];
      const known = state.lengths[id] ?? (Math.max(shown.colours.length, buffer.colours.length) || USUAL_LENGTH);
      const panel = (label: string, { colours, rest }: Picture): Panel => ({
        kind: 'pixels',
        label,
        colours: Array.from({ length: Math.min(known, LONGEST) }, (_, index) => colours[index] ?? rest),
      });
      const waiting = buffer === shown ? [] : [panel(`Strip ${id}, waiting for SHOW`, buffer)];
      return [panel(`Strip ${id}`, shown), ...waiting];
    });
    const facts = [
      { label: 'Brightness', text: state.brightness === undefined ? 'not seen' : `${state.brightness} of 255` },
      { label: 'Auto Show', text: state.autoShow ? 'on' : 'off' },
    ];
    return [...panels, { kind: 'facts', label: 'Controls', facts }];
  },
});
