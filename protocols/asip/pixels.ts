// RGB LED strips. Firmware V1 puts a strip index first, V0 has none: the numbers outside the braces tell them apart.
import {
  decimal,
  type Hazard,
  type Layout,
  type Message,
  type MessageSpec,
  paddedHex,
  type Values,
} from '../kit/index.ts';
import { braces, count, declare, hasNumbers, some, tuple } from './fields.ts';

const colourText = (colour: number) => `#${paddedHex(colour, 6)}`;

const strip = decimal({ label: 'Strip index', max: 255 });
const pixel = decimal({ label: 'Pixel position', max: 65535 });
const first = decimal({ label: 'First pixel', max: 65535 });
const level = decimal({ max: 255 });
const rgb = { red: level, green: level, blue: level };
const colour = decimal({
  max: 0xffffffff,
  help: 'red × 65536 + green × 256 + blue. Type it as 0xRRGGBB.',
  show: (packed) => `${colourText(packed)} (${packed})`,
});

const hazard: Hazard<unknown> = {
  says: 'Firmware V1 does not check the strip index: one that the sketch does not have corrupts its memory.',
  when: (values) => values.strip !== 0,
};

const colourOf = (entry: unknown): number => {
  if (typeof entry === 'number') return entry & 0xffffff;
  const { colour: packed, red, green, blue } = entry as Record<string, number>;
  return (packed ?? (red << 16) | (green << 8) | blue) & 0xffffff;
};

/** The positions and colours that the values of any pixel request set. */
export function paintedBy(values: Values): [position: number, colour: number][] {
  const entries = (values.pixels ?? values.colours ?? (values.red === undefined ? [] : [values])) as Values[];
  return entries.map((entry, index) => [Number(entry.pixel ?? Number(values.first) + index), colourOf(entry)]);
}

function summary(values: Values): string {
  const painted = some(paintedBy(values).map(([position, packed]) => `${position} ${colourText(packed)}`));
  return values.strip === undefined ? `Pixels ${painted}` : `Strip ${values.strip}, pixels ${painted}`;
}

/** A message in both generations, V1 first. `others` are the counts of numbers that a third dialect has. */
function generations(
  name: string,
  code: string,
  numbers: number,
  values: Layout,
  specs: MessageSpec[] = [],
  others: number[] = [],
) {
  const isOther = hasNumbers(numbers, ...others);
  const [v1 = {}, v0 = v1] = specs;
  const guard = code.startsWith('@') ? {} : { hazard };
  return [
    declare(name, code, { strip, ...values } as Layout, { ...guard, ...v1, when: (content) => !isOther(content) }),
    declare(`${name} V0`, code, values, { ...v0, when: hasNumbers(numbers), help: 'Without a strip index.' }),
  ] as Message[];
}

const listed = (entry: Layout) => ({
  count: count('pixels', 'Number of fields'),
  pixels: braces(tuple({ pixel, ...entry }), { item: 'entry', default: [{ pixel: 0 }] }),
});
const pixelCount = count('colours', 'Number of pixels');

export const paint = [
  ...generations('Set pixels', 'P,P', 1, listed({ colour }), [{ summary }]),
  ...generations('Set pixels RGB', 'P,p', 1, listed(rgb), [{ summary }]),
  ...generations(
    'Set pixel sequence',
    'P,S',
    2,
    { count: pixelCount, first, colours: braces(colour, { default: [0] }) },
    [{ summary }],
    [1],
  ),
  ...generations(
    'Set pixel sequence RGB',
    'P,s',
    2,
    {
      count: pixelCount,
      first,
      colours: braces(tuple(rgb), { item: 'entry', default: [{ red: 0, green: 0, blue: 0 }] }),
    },
    [{ summary }],
  ),
  declare(
    'NeoPixel set colour',
    'P,C',
    { strip, pixel, ...rgb },
    { when: hasNumbers(5), hazard, summary, help: "The Java library's dialect. Firmware V1 takes it as Clear pixels." },
  ),
];

export const show = declare(
  'NeoPixel show',
  'P,S',
  { strip },
  { when: hasNumbers(1), hazard, help: "The Java library's dialect." },
);
export const brightness = generations('Set pixel brightness', 'P,B', 1, { brightness: level });
export const clear = generations('Clear pixels', 'P,C', 0, {}, [], [5]);
export const info = generations('Pixel info', '@P,I', 1, { pixelCount: decimal({ label: 'Number of pixels' }) });
export const getInfo = generations('Get pixel info', 'P,I', 0, {}, [{ reply: info }, { reply: info.toReversed() }]);

export const pixelMessages = [...paint, ...brightness, ...clear, ...getInfo, show];
