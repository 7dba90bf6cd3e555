// The standard variables and methods, and the types that the user gives to other items.
import { type OptionInfo, type Options, parseNumber, UsageError, type Values } from '../kit/index.ts';
import { sopasType, TYPE_SYNTAX } from './sopas-types.ts';

export type Kind = 'variable' | 'method' | 'event';

/** The types that an item's data may have, the usual one first. */
export interface Types {
  /** A variable's value, a method's parameters or an event's data. */
  data?: string[];
  result?: string[];
}

export interface Item extends Types {
  index: number;
  name: string;
  /** Its communication names. */
  aliases: string[];
}

const item = (index: number, name: string, aliases: string[] = [], data?: string[], result?: string[]): Item => ({
  index,
  name,
  aliases,
  data,
  result,
});
const STRING = ['FlexString'];

export const STANDARD: Record<Kind, Item[]> = {
  variable: [
    item(0x00, 'DeviceIdent', [], ['{name: FlexString, version: FlexString}']),
    item(0x01, 'SOPASVersion'),
    item(0x02, 'ApplicationSpecificName', ['AppNam', 'LocationName'], STRING),
    item(0x03, 'SerialNumber', ['SerNum'], STRING),
    item(0x04, 'FirmwareVersion', ['FrmVer'], STRING),
    item(0x05, 'ProcIndex'),
    item(0x06, 'SopasInfo'),
    item(0x07, 'SubDevices'),
    item(0x08, 'FirmwareDownloadAlgorithm'),
    item(0x09, 'CidChecksum', ['CidChk', 'CIDChecksum'], ['UInt[16]', 'USInt[16]']),
    item(0x0a, 'AdditionalTimeout'),
    item(0x0b, 'CidName', ['CidNam'], STRING),
    item(
      0x0c,
      'CidVersion',
      ['CidVer', 'CidV'],
      [
        '{major: UInt, minor: UInt, micro: UInt}',
        '{major: UInt, minor: UInt, patch: UInt, build: UDInt, classifier: Enum8}',
      ],
    ),
    item(0x0d, 'TypeCode', ['TypCod'], STRING),
    item(0x0e, 'OrderNumber', ['OrdNum'], STRING),
    item(0x0f, 'DeviceState', ['DevSta'], ['DeviceState']),
    // Safety scanners have eight bits, with meanings of their own.
    item(0x10, 'RequiredUserAction', ['ReqAct'], ['RequiredUserAction', 'SCont']),
    item(0x11, 'DeviceName', ['DevNam'], STRING),
    item(0x12, 'ProjectName', ['PrjNam'], STRING),
  ],
  method: [
    item(0x00, 'SetAccessMode', [], ['{userLevel: SInt, password: DCont}'], ['Bool']),
    item(0x03, 'GetDescription'),
    item(0x04, 'SetPassword', ['sPaswd']),
    item(0x05, 'CheckPassword'),
    item(0x06, 'GetPDOConfigChks'),
    item(0x07, 'GetItemDescriptor'),
    item(0x0c, 'ObtainAccess'),
    item(0x0d, 'ReleaseAccess', ['rA']),
    item(0x0e, 'FindMe', ['findMe'], ['Seconds']),
  ],
  event: [],
};

/** Finds the item that a telegram's `index` or `name` stands for. A standard index is decoded as its item's name. */
export function lookup<T extends Pick<Item, 'index' | 'name' | 'aliases'>>(
  items: T[],
): (values: Values) => T | undefined {
  const known = new Map(
    items.flatMap((each) => [each.index, each.name, ...each.aliases].map((key): [unknown, T] => [key, each])),
  );
  return ({ index, name }) => known.get(index ?? name);
}

export const standardItem = {
  variable: lookup(STANDARD.variable),
  method: lookup(STANDARD.method),
  event: lookup(STANDARD.event),
};

export const BYTES = 'bytes';

export const dataTypeOption: OptionInfo = {
  help: `How to read the data of items that are not standard: one type for all, or a list such as "Temperature: Int; 35: Real[3]; method 12: Int -> Bool; event 2: String". ${TYPE_SYNTAX}`,
  choices: [BYTES, 'Bool', 'USInt', 'UInt', 'UDInt', 'SInt', 'Int', 'DInt', 'Real', 'LReal', 'FlexString'],
  default: BYTES,
  freeText: true,
};

const ENTRY = /^(?:(?:(variable|method|event)\s+)?([^\s:{]+)\s*:)?(.*)$/s;
const ANY = '*';

function parseChosen(option: string): Map<string, Types> {
  const chosen = new Map<string, Types>();
  for (const entry of option.split(';').filter((each) => each.trim() !== '')) {
    const [, kind, key = ANY, types] = ENTRY.exec(entry.trim())!;
    const [data, result] = types
      .split('->', 2)
      .map((type) => (type.trim() === '' || type.trim() === BYTES ? [] : [type.trim()]));
    try {
      for (const type of [...data, ...(result ?? [])]) sopasType(type, 'big');
    } catch (error) {
      throw error instanceof UsageError
        ? new UsageError(`In the option dataType, "${types.trim().slice(0, 60)}" ${error.message}`)
        : error;
    }
    // Names are unique in a device, but each kind of item has indexes of its own.
    const index = parseNumber(key);
    const place = Number.isNaN(index) ? key : `${kind ?? (result ? 'method' : 'variable')} ${index}`;
    chosen.set(place, { data, result: result ?? (key === ANY ? data : []) });
  }
  return chosen;
}

const chosenByOptions = new WeakMap<Options, Map<string, Types>>();

/** The types that the option dataType gives. Throws a UsageError if it cannot be read. */
export function chosenTypes(options: Options): Map<string, Types> {
  let chosen = chosenByOptions.get(options);
  if (!chosen) chosenByOptions.set(options, (chosen = parseChosen(String(options.dataType))));
  return chosen;
}

/** The types for an item: those given for it, else the standard's, else those given for all. */
export function typesOf(kind: Kind, part: keyof Types, values: Values, options: Options): string[] {
  const chosen = chosenTypes(options);
  const standard = standardItem[kind](values);
  const own = chosen.get(
    values.name === undefined ? `${kind} ${standard?.index ?? values.index}` : String(values.name),
  );
  return (own ?? (standard && chosen.get(standard.name)))?.[part] ?? standard?.[part] ?? chosen.get(ANY)?.[part] ?? [];
}
