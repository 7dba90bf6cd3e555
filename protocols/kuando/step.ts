// One of a report's seven steps: a command, a colour, its timing and a sound.
import { bit, bits, bitsAt, choice, type Field, group, hexNumber, list, type Look, remark } from '../kit/index.ts';
import { type Slot, u8, type Values, type ValuesOf } from '../kit/index.ts';

export const STEP_SIZE = 8;
export const STEPS = 7;

export const COMMANDS = { 1: 'Jump', 8: 'Keep alive', 2: 'Reset device', 4: 'Start bootloader', 0: 'None' } as const;
const TONES = {
  0: 'Twinkling',
  1: 'Open Office',
  2: 'Quiet',
  3: 'Funky',
  4: 'Fairy Tale',
  5: 'Kuando Train',
  6: 'Telephone Nordic',
  7: 'Telephone Original',
  8: 'Telephone Pick Me Up',
  9: 'Instant message 1',
  10: 'Instant message 2',
  11: 'Buzz',
} as const;

export const next = bitsAt(2, 0, { label: 'Jump to step', max: STEPS - 1 });
export const timeout = bitsAt(3, 0, { unit: 's', default: 15, help: 'How long the light stays on with no report.' });

const intensity = u8({ unit: '%', max: 100, help: 'Some software sends up to 255, which needs `unchecked`.' });
const seconds = { scale: 0.1, unit: 's' };

/** All of a step but its command. */
export const effect = {
  repeat: u8({ default: 1, help: 'How many times the step runs. 0, with no times, is also a steady light.' }),
  red: intensity,
  green: intensity,
  blue: intensity,
  onTime: u8({ ...seconds, default: 0.1 }),
  offTime: u8({ ...seconds, help: '0 is a steady light.' }),
  ringtone: bits(u8(), {
    changeAudio: bit(7, {
      default: true,
      help: 'If clear, tone and volume are ignored and a playing tone goes on.',
    }),
    tone: bitsAt(6, 3, { names: TONES, help: 'It repeats until it is silenced.' }),
    volume: bitsAt(2, 0, { help: '0 silences, and 7 is the loudest.' }),
  }),
};

const isCommand = (cmd: number) => cmd === 0 || cmd === 0x20 || cmd === 0x40 || cmd >> 3 === 2 || cmd >> 4 === 8;
const command = bitsAt(7, 4, { names: COMMANDS, default: 'Jump' });

/** The step's cmd byte in hex, if it is no known command. */
function unknownCmd(step: Values): string | undefined {
  const cmd = command.toInteger(step.command) * 16 + Number(step.cmdSpare ?? 0) + Number(step.next ?? 0);
  return isCommand(cmd) ? undefined : hexNumber(cmd);
}

export const anyStep = {
  cmd: bits(u8(), { command, argument: choice('command', { Jump: { next }, 'Keep alive': { timeout } }) }),
  known: remark((values) => unknownCmd(values) && `The cmd byte ${unknownCmd(values)} is no known command.`),
  ...effect,
};

export type Step = ValuesOf<typeof anyStep>;

export const isZero = (bytes: Uint8Array, from: number, to: number): boolean =>
  bytes.subarray(from, to).every((byte) => byte === 0);

const UNUSED: Look = { info: { kind: 'bytes', readOnly: true }, show: () => 'unused' };

/** Bytes that the message's code has already shown to be zero. */
export const unused = (size: number, label: string): Field<never, 'none'> => ({
  mode: 'none',
  size,
  label,
  read(reader, slot) {
    if (!reader.need(size, slot)) return undefined;
    reader.pos += size;
    return void reader.add(slot, UNUSED, reader.pos - size);
  },
  write: (writer) => void writer.push(new Uint8Array(size)),
  describe: () => [],
});

const usedSteps = list(group(anyStep), {
  max: STEPS,
  default: [
    { next: 1, red: 100, onTime: 0.5 },
    { next: 0, blue: 100, onTime: 0.5 },
  ] as Partial<Step>[] as Step[],
  help: 'Up to seven. The rest are sent as zeros.',
});
const UNUSED_STEPS: Slot = { name: 'unusedSteps', label: 'Unused steps' };

/** The room of seven steps. Those that are zero at its end are no part of the value. */
export const steps: Field<Step[], 'value'> = {
  ...usedSteps,
  size: STEPS * STEP_SIZE,
  read(reader, slot) {
    const { bytes, pos, end } = reader;
    const last = Math.min(end, pos + STEPS * STEP_SIZE);
    let used = pos + STEPS * STEP_SIZE;
    while (used > pos && isZero(bytes, used - STEP_SIZE, used)) used -= STEP_SIZE;
    reader.end = Math.min(used, last);
    const value = usedSteps.read(reader, slot);
    reader.end = end;
    if (reader.failed || used >= last) return value;
    reader.pos = last;
    reader.add(UNUSED_STEPS, UNUSED, used);
    return value;
  },
  write(writer, slot, input) {
    // Random values get two steps at least, since a single one would be the message "Set light".
    const value = usedSteps.write(writer, slot, input ?? (writer.fill && [null, null, null]));
    const spare = STEPS - (value?.length ?? 0);
    if (spare < 0 && writer.unchecked) writer.errors.push(`steps must have at most ${STEPS} items.`);
    writer.push(new Uint8Array(Math.max(0, spare) * STEP_SIZE));
    return value;
  },
};

/** The steps in the values of any output report. */
export const stepsOf = (values: Values): Step[] =>
  (values.steps as Step[] | undefined) ?? ('red' in values ? [{ command: 'Jump', ...values } as Step] : []);

export function soundOf({ changeAudio, tone, volume }: Step): string | undefined {
  if (!changeAudio) return undefined;
  return volume === 0 ? 'silent' : `${typeof tone === 'number' ? `tone ${tone}` : tone} at volume ${volume}`;
}

/** `red 80 %, 1.5 s on 0.5 s off ×5, jump to step 2` */
export function describeStep(step: Step, isAlone: boolean): string {
  if (step.command === 'Keep alive') return `keep alive for ${step.timeout} s`;
  const unknown = unknownCmd(step);
  if (!unknown && (step.command === 'Reset device' || step.command === 'Start bootloader'))
    return step.command.toLowerCase();
  const colour = (['red', 'green', 'blue'] as const).filter((name) => step[name] > 0);
  const steady = isAlone ? 'steady' : `${step.onTime} s ×${step.repeat}`;
  return [
    colour.map((name) => `${name} ${step[name]} %`).join(' ') || 'dark',
    step.offTime > 0 ? `${step.onTime} s on ${step.offTime} s off ×${step.repeat}` : steady,
    soundOf(step),
    unknown ? `unknown command ${unknown}` : step.next !== undefined && `jump to step ${step.next}`,
  ]
    .filter(Boolean)
    .join(', ');
}
