import { type Colour, deviceView } from '../kit/index.ts';
import { deviceInfo } from './messages.ts';
import { describeStep, soundOf, type Step, stepsOf } from './step.ts';

interface Light {
  /** The steps that play, in their order. */
  playing: Step[];
  sound: string;
  mode: 'Running' | 'Bootloader';
  device?: string;
}

const DARK: Light = { playing: [], sound: 'silent', mode: 'Running' };

/** Follows the jumps from step 0 until they loop or run out. */
function played(steps: Step[]): Step[] {
  const order = new Set<Step>();
  for (let step: Step | undefined = steps[0]; step && !order.has(step); step = steps[step.next ?? -1]) order.add(step);
  return [...order];
}

function colourOf({ red, green, blue }: Step): Colour {
  // A value above 100 shows that the sender's scale ends at 255.
  const full = Math.max(red, green, blue) > 100 ? 255 : 100;
  return [red, green, blue].reduce((colour, part) => colour * 256 + Math.round((part * 255) / full), 0);
}

const lamp = (label: string, colour: Colour, blinks: boolean) =>
  ({ label, colour, state: colour === 0 ? 'off' : blinks ? 'blinking' : 'on' }) as const;

export const view = deviceView<Light>({
  initial: DARK,
  update(light, frame) {
    if (frame.message === deviceInfo) return { ...light, device: deviceInfo.summary!(frame.values, frame) };
    const playing = played(stepsOf(frame.values));
    const command = playing[0]?.command ?? frame.message?.name;
    if (command === 'Keep alive') return light;
    const mode = command === 'Start bootloader' ? 'Bootloader' : 'Running';
    if (mode === 'Bootloader' || command === 'Reset device') return { ...light, ...DARK, mode };
    return { ...light, mode, playing, sound: playing.map(soundOf).findLast(Boolean) ?? light.sound };
  },
  show({ playing, sound, mode, device }) {
    const colours = playing.map(colourOf);
    const blinks = new Set(colours).size > 1 || playing.some(({ offTime }) => offTime > 0);
    const facts = [
      ...playing.map((step, index) => ({
        label: index === 0 ? 'Plays' : 'Then',
        text: describeStep(step, playing.length === 1),
      })),
      { label: 'Sound', text: sound },
      { label: 'Mode', text: mode },
      ...(device ? [{ label: 'Device', text: device }] : []),
    ];
    const lamps =
      playing.length > 1
        ? playing.map((step, index) => lamp(index === 0 ? 'First' : 'Then', colours[index], step.offTime > 0))
        : [];
    return [
      { kind: 'lamps', label: 'Light', lamps: [lamp('Light', colours.find(Boolean) ?? 0, blinks)] },
      ...(lamps.length > 0 ? [{ kind: 'lamps', label: 'Steps', lamps } as const] : []),
      { kind: 'facts', label: 'State', facts },
    ];
  },
});
