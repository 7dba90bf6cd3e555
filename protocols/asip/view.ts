import { deviceView, type Frame, type Panel } from '../kit/index.ts';
import * as actuators from './actuators.ts';
import * as io from './io.ts';
import * as pixels from './pixels.ts';
import { reset } from './system.ts';

const LCD_LINES = 5;
const LCD_COLUMNS = 21;
const MOST_PIXELS = 1024;

interface Board {
  /** By strip index. */
  strips: Record<number, number[]>;
  lcd: string[];
  /** By pin. */
  outputs: Record<number, boolean>;
  inputs: Record<number, boolean>;
  analog: Record<number, number>;
  servos: Record<number, number>;
}

const initial: Board = { strips: {}, lcd: [], outputs: {}, inputs: {}, analog: {}, servos: {} };

function stripAfter(before: number[], { message, values }: Frame): number[] | undefined {
  const resized = (length: number) => Array.from({ length: Math.min(length, MOST_PIXELS) }, (_, i) => before[i] ?? 0);
  if (pixels.clear.includes(message!)) return before.map(() => 0);
  if (pixels.info.includes(message!)) return resized(values.pixelCount as number);
  if (!pixels.paint.includes(message!)) return undefined;
  const painted = pixels.paintedBy(values).filter(([position]) => position < MOST_PIXELS);
  const after = resized(Math.max(before.length, ...painted.map(([position]) => position + 1)));
  for (const [position, colour] of painted) after[position] = colour;
  return after;
}

function lcdAfter(before: string[], frame: Frame): string[] | undefined {
  if (frame.valuesOf(actuators.lcdClear)) return Array<string>(LCD_LINES).fill('');
  const whole = frame.valuesOf(actuators.lcdWrite);
  const part = frame.valuesOf(actuators.lcdWriteAt);
  const bars = frame.valuesOf(actuators.lcdGraph)?.bars;
  if (!whole && !part && !bars) return undefined;
  return Array.from({ length: LCD_LINES }, (_, line) => {
    const old = before[line] ?? '';
    const bar = bars?.findLast((each) => each.line === line);
    if (bar) return '█'.repeat(Math.round((Math.min(bar.value, 100) * LCD_COLUMNS) / 100));
    if (whole?.line === line) return whole.text.slice(0, LCD_COLUMNS);
    if (part?.line !== line || part.column >= LCD_COLUMNS) return old;
    const { column, text } = part;
    return (old.padEnd(column).slice(0, column) + text + old.slice(column + text.length)).slice(0, LCD_COLUMNS);
  });
}

function update(board: Board, frame: Frame): Board {
  if (frame.valuesOf(reset)) return initial;
  const index = Number(frame.values.strip ?? 0);
  const strip = stripAfter(board.strips[index] ?? [], frame);
  if (strip) return { ...board, strips: { ...board.strips, [index]: strip } };
  const lcd = lcdAfter(board.lcd, frame);
  if (lcd) return { ...board, lcd };
  const servo = frame.valuesOf(actuators.servoWrite);
  if (servo) return { ...board, servos: { ...board.servos, [servo.servo]: servo.angle } };
  const readings = frame.valuesOf(io.analogEvent)?.readings;
  if (readings) return { ...board, analog: Object.fromEntries(readings.map((each) => [each.analogPin, each.reading])) };
  const written = frame.valuesOf(io.digitalWrite);
  if (written) return { ...board, outputs: { ...board.outputs, [written.pin]: written.value !== 'LOW' } };
  const port = frame.valuesOf(io.portData);
  if (!port) return board;
  const inputs = { ...board.inputs };
  io.pinPlaces.of(frame.context).forEach((place, pin) => {
    if (place.port === port.port) inputs[pin] = (place.mask & port.mask) !== 0;
  });
  return { ...board, inputs };
}

const lamps = (label: string, levels: Record<number, boolean>): Panel => ({
  kind: 'lamps',
  label,
  lamps: Object.entries(levels).map(([pin, high]) => ({ label: pin, colour: 0x30c050, state: high ? 'on' : 'off' })),
});

function gauges(label: string, prefix: string, values: Record<number, number>, scale: number, unit?: string): Panel {
  const max = Math.max(scale, ...Object.values(values));
  return {
    kind: 'gauges',
    label,
    gauges: Object.entries(values).map(([id, value]) => ({ label: prefix + id, value, unit, min: 0, max })),
  };
}

function show({ strips, lcd, outputs, inputs, analog, servos }: Board): Panel[] {
  const ifAny = (values: object, panel: Panel) => (Object.keys(values).length > 0 ? [panel] : []);
  return [
    ...ifAny(outputs, lamps('Digital outputs', outputs)),
    ...ifAny(inputs, lamps('Digital inputs', inputs)),
    ...ifAny(analog, gauges('Analog inputs', 'A', analog, 1023)),
    ...ifAny(servos, gauges('Servos', 'Servo ', servos, 180, '°')),
    ...Object.entries(strips).map(([index, colours]): Panel => ({ kind: 'pixels', label: `Strip ${index}`, colours })),
    ...ifAny(lcd, { kind: 'facts', label: 'LCD', facts: lcd.map((text, line) => ({ label: `Line ${line}`, text })) }),
  ];
}

export const view = deviceView({ initial, update, show });
