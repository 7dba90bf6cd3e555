// The language dataset: two levels of "key: value" lines, read as loosely as real servers write them.
import { type Field, type Look, named, Node, printable, slotFor, text, toLatin1, UTF8 } from '../kit/index.ts';

/** One line. `at` and `end` enclose its value, quotes included. */
export interface Entry {
  key: string;
  value: string;
  at: number;
  end: number;
}

/** A line without indent, with the indented lines below it. */
export interface Section extends Entry {
  lineAt: number;
  entries: Entry[];
}

/** Lines past this many stay in the dataset's text, but are not taken apart. */
export const MAX_LINES = 10_000;

const unquoted = (spelled: string) => /^(["'])(.*)\1$/s.exec(spelled)?.[2] ?? spelled;
const isBlank = (byte: number) => byte === 0x20 || byte === 0x09;

function parseDataset(bytes: Uint8Array): Section[] {
  const sections: Section[] = [];
  const spelled = (from: number, to: number) => unquoted(UTF8.decode(bytes.subarray(from, to)).trim());
  let lineAt = toLatin1(bytes.subarray(0, 3)) === '\xef\xbb\xbf' ? 3 : 0;
  for (let lines = 0; lineAt < bytes.length && lines < MAX_LINES; lines++) {
    let lineEnd = lineAt;
    while (lineEnd < bytes.length && bytes[lineEnd] !== 0x0a && bytes[lineEnd] !== 0x0d) lineEnd++;
    const colon = lineAt + bytes.subarray(lineAt, lineEnd).indexOf(0x3a);
    const key = colon > lineAt ? spelled(lineAt, colon) : '';
    if (key !== '' && !key.startsWith('#')) {
      let [at, end] = [colon + 1, lineEnd];
      while (at < end && isBlank(bytes[at])) at++;
      while (at < end && isBlank(bytes[end - 1])) end--;
      const entry = { key, value: spelled(at, end), at, end };
      if (isBlank(bytes[lineAt])) sections.at(-1)?.entries.push(entry);
      else sections.push({ ...entry, lineAt, entries: [] });
    }
    lineAt = lineEnd + (bytes[lineEnd] === 0x0d && bytes[lineEnd + 1] === 0x0a ? 2 : 1);
  }
  return sections;
}

const isLanguage = ({ key }: Section) => !key.startsWith('_');
const isVersion = ({ key, value }: Section) => key === '_Version' && /^\d{1,15}$/.test(value);

/** The texts of the first language, by id. */
export function textsOf(dataset: string): Map<number, string> {
  const entries = parseDataset(UTF8.encode(dataset)).find(isLanguage)?.entries ?? [];
  return new Map(entries.map(({ key, value }) => [Number(key), value]));
}

const TEXT: Look = { info: { kind: 'text', readOnly: true }, show: ({ value }) => printable(String(value)) };
const NUMBER: Look = { ...TEXT, info: { kind: 'number', readOnly: true } };
const VERSION = slotFor('version');
const LANGUAGE = slotFor('language');
const SECTION = slotFor('section');
const TEXT_SLOT = slotFor('text');

function nodeOf(section: Section, offset: number): Node {
  const line = ({ key, value, at, end }: Entry) =>
    new Node({ ...TEXT_SLOT, label: key }, TEXT, offset + at, end - at, undefined, value);
  const { key, value, at, end, lineAt, entries } = section;
  if (isVersion(section)) return new Node(VERSION, NUMBER, offset + at, end - at, undefined, Number(value));
  if (value !== '' && entries.length === 0) return line(section);
  const size = (entries.at(-1) ?? section).end - lineAt;
  const node = new Node(isLanguage(section) ? LANGUAGE : SECTION, TEXT, offset + lineAt, size, undefined, key);
  node.children = entries.map(line);
  return node;
}

/** `version 7; English, Svenska` */
function outline({ children = [] }: Node): string {
  const version = children.find(({ slot }) => slot === VERSION)?.value ?? 'missing';
  const languages = children.filter(({ slot }) => slot === LANGUAGE).map(({ value }) => value);
  return `version ${version}; ${languages.slice(0, 8).join(', ').slice(0, 120) || 'no language'}`;
}

const yaml = text({
  encoding: UTF8,
  default: '_Version: 1\nEnglish:\n   0: ""\n',
  help: 'YAML in UTF-8: _Version, then each language with its numbered texts indented below it.',
});

function isUtf8(bytes: Uint8Array, decoded: string): boolean {
  if (!decoded.includes('\ufffd')) return true;
  const again = UTF8.encode(decoded);
  return again.length === bytes.length && again.every((byte, i) => byte === bytes[i]);
}

/** Typed as one text, and shown with its languages and their texts beneath it. */
export const dataset: Field<string, 'value'> = {
  ...yaml,
  label: 'Language dataset',
  read(reader, slot) {
    const at = reader.pos;
    const value = yaml.read(reader, slot)!;
    const bytes = reader.bytes.subarray(at, reader.pos);
    const node = reader.nodes.at(-1)!;
    node.children = parseDataset(bytes).map((section) => nodeOf(section, at));
    node.text = outline(node);
    if (!reader.partial && !isUtf8(bytes, value)) reader.malformed('The dataset is not valid UTF-8.', node);
    return value;
  },
  describe(slot) {
    const parts = [LANGUAGE, SECTION, TEXT_SLOT].map((part) => named(part, TEXT.info));
    return [named(slot, { ...yaml.info, fields: [named(VERSION, NUMBER.info), ...parts] })];
  },
};
