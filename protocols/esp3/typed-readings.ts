// Composes the data bytes of a 4BS telegram from readings in their units.
import {
  type Field,
  type FieldInfo,
  leaf,
  named,
  nameKey,
  parseNumber,
  quoted,
  UsageError,
  type Writer,
} from '../kit/index.ts';
import { isWide, profileOfSender, PROFILES, type Quantity } from './profiles.ts';

const LEARN_BIT = 0x08;

/** A value that has no bytes of its own and is never read: `apply` turns it into the values of the fields after it. */
function shortcut<T extends string | number>(
  info: FieldInfo,
  apply: (input: unknown, writer: Writer) => T,
): Field<never, 'none'> {
  const offered = { ...info, optional: true };
  const field = leaf<T>({}, { info: offered, size: 0, decode: () => undefined, parse: apply, encode: () => [] });
  return {
    mode: 'none',
    size: 0,
    read: () => undefined,
    write(writer, slot, input) {
      writer.scope.used.add(slot.name);
      if (input === undefined) writer.control(slot, offered);
      else field.write(writer, slot, input);
      return undefined;
    },
    describe: (slot) => [named(slot, offered)],
  };
}

const NAMES = [...PROFILES.keys()] as string[];
const profileNamed = (input: unknown) => NAMES.find((name) => nameKey(name) === nameKey(String(input)));

const reading = (quantity: Quantity, unit: string) =>
  shortcut(
    { kind: 'number', unit, help: 'Sets the data bytes as the profile has them.' },
    (input, { scope: { given }, context }) => {
      const name = profileNamed(given.profile ?? profileOfSender(parseNumber(given.sender ?? 0), context));
      if (!name) throw new UsageError('needs a known profile. Give one, such as profile=A5-02-05.');
      const scale = PROFILES.get(name)![quantity];
      if (!scale) throw new UsageError(`is not part of profile ${name}.`);
      const { first, last, steps, byte, flag = 0 } = scale;
      const [value, min, max] = [parseNumber(input), Math.min(first, last), Math.max(first, last)];
      if (!(value >= min && value <= max))
        throw new UsageError(`must be ${min} to ${max} ${unit} in profile ${name}, not ${quoted(input)}.`);

      const raw = Math.round(((value - first) / (last - first)) * steps);
      given[byte] = raw & 0xff;
      if (isWide(scale)) given.db2 = raw >> 8;
      given.db0 = parseNumber(given.db0 ?? 0) | LEARN_BIT | flag;
      return value;
    },
  );

/** Goes before the data bytes. */
export const typedReadings = {
  profile: shortcut(
    {
      kind: 'text',
      choices: NAMES,
      help: 'For the readings. Left out, it is the one that the sender announced, else the option profile4bs.',
    },
    (input) => {
      const name = profileNamed(input);
      if (!name)
        throw new UsageError(
          `must be A5-02-xx or A5-04-01, not ${quoted(input)}. For any other profile, give db3 to db0.`,
        );
      return name;
    },
  ),
  temperature: reading('temperature', '°C'),
  humidity: reading('humidity', '%'),
};
