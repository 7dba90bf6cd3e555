import { type IntegerType, list, u16be, u32be, u8, type Values } from '../../kit/index.ts';
import { deviceId, opaque } from '../declare.ts';

const { command } = deviceId(0x1a);

/** An RVR's mask has three bits for each of these, red first. */
export const RVR_LIGHTS = [
  'Right headlight',
  'Left headlight',
  'Left status',
  'Right status',
  'Battery door rear',
  'Battery door front',
  'Power button front',
  'Power button rear',
  'Left brake',
  'Right brake',
];
/** A Mini's mask has the aiming light in bit 0, and then three bits for each of these. */
export const MINI_LIGHTS = ['Body', 'User'];

const channelsOf = (lights: string[]) =>
  lights.flatMap((light) => ['red', 'green', 'blue'].map((colour) => `${light.toLowerCase()} ${colour}`));

/** The bits that are set in a command's mask, in the order of its levels. */
export function bitsIn({ mask }: Values): number[] {
  const bits = [];
  for (let bit = 0; bit < 32; bit++) if ((Number(mask) >>> bit) & 1) bits.push(bit);
  return bits;
}

function setAllLeds(cid: number, width: number, type: IntegerType, usual: number, model = '', names: string[] = []) {
  return command(cid, `Set all LEDs ${width}-bit`, {
    mask: type({ hex: true, default: usual, help: model && `${model} bits, from bit 0: ${names.join(', ')}.` }),
    levels: list(u8(), {
      count: (values) => bitsIn(values).length,
      help: 'One for each bit that is set in the mask, the lowest first.',
      itemLabel(index, values) {
        const bit = bitsIn(values)[index];
        return `Bit ${bit}${bit in names ? ` (${model} ${names[bit]})` : ''}`;
      },
    }),
  });
}

export const setMiniLeds = setAllLeds(0x0e, 16, u16be, 0x0e, 'Mini', ['aiming light', ...channelsOf(MINI_LIGHTS)]);
export const setRvrLeds = setAllLeds(0x1a, 32, u32be, 0x3f, 'RVR', channelsOf(RVR_LIGHTS));

const playback = u8({ names: { 0: 'Immediately', 1: 'Only if not playing', 2: 'After the current sound' } });
const colour = { red: u8(), green: u8(), blue: u8() };

export const io = [
  command(0x07, 'Play audio', { sound: u16be(), mode: playback }),
  command(0x08, 'Set volume', { volume: u8() }),
  command(0x0a, 'Stop audio', {}),
  setMiniLeds,
  setRvrLeds,
  setAllLeds(0x1c, 8, u8, 0x07),
  command(0x2d, 'Set matrix pixel', { x: u8(), y: u8(), ...colour }),
  command(0x2f, 'Set matrix one colour', colour),
  command(0x3b, 'Set matrix scroll text', opaque),
  command(0x42, 'Set matrix character', opaque),
  command(0x4e, 'Release LED requests', {}),
];
