// Tells the editor a protocol's messages and fields, by filling in `Messages` of api.d.ts.
import type { FieldInfo, MessageInfo, NamedField, ProtocolInfo } from '../../protocols/kit/shapes.ts';
import { notesText, valuesText } from '../export/field-text.ts';

/** What a script gives, or what it gets. */
type Use = 'values' | 'decoded';

const quoted = (text: string) => JSON.stringify(text);
const union = (types: string[]) => [...new Set(types)].join(' | ');
const comment = (...parts: (string | undefined)[]) =>
  `/** ${parts.filter(Boolean).join('. ').replaceAll('*/', '* /')} */`;

function typeOf(field: FieldInfo, use: Use): string {
  const names = (field.names ?? []).map(({ name }) => quoted(name));
  switch (field.kind) {
    case 'number':
      // Past 2^53, an integer is a decimal string.
      return union([...names, 'number', ...((field.max ?? 0) > Number.MAX_SAFE_INTEGER ? ['string'] : [])]);
    case 'flags':
      return `(${union([...names, '(string & {})'])})[]${use === 'values' ? ' | number' : ''}`;
    case 'boolean':
      return 'boolean';
    case 'text':
      return field.choices?.length ? union(field.choices.map(quoted)) : 'string';
    case 'bytes':
      return 'string';
    case 'list':
      return `(${field.item ? typeOf(field.item, use) : 'unknown'})[]`;
    case 'group':
      return objectOf(field.fields ?? [], use);
  }
}

/** Variants may share a name, each with a type of its own. */
function objectOf(fields: NamedField[], use: Use, more = ''): string {
  const wanted = fields.filter(({ readOnly, computed }) => !readOnly && !(computed && use === 'decoded'));
  const members = [...new Set(wanted.map(({ name }) => name))].map((name) => {
    const variants = wanted.filter((field) => field.name === name);
    const [first] = variants;
    const optional = use === 'values' || first.optional ? '?' : '';
    const type = union(variants.map((field) => typeOf(field, use)));
    return `${comment(first.label, valuesText(first), notesText(first))}\n${quoted(name)}${optional}: ${type};\n`;
  });
  return `{\n${members.join('')}${more}}`;
}

const UNCHECKED = '/** Allows values outside their stated ranges. */\nunchecked?: boolean;\n';

function entryOf({ name, help, hazards, fields, replies }: MessageInfo): string {
  const [usual] = replies.map((reply) => `Messages[${quoted(reply)}]['decoded']`);
  // Fields of the other replies, and of the protocol's errors, are there to be asked for, but nothing is known of them.
  const reply = [usual, 'Record<string, unknown>'].filter(Boolean).join(' & ');
  return `${comment(help, ...hazards.map((says) => `Hazard: ${says}`))}
${quoted(name)}: { values: ${objectOf(fields, 'values', UNCHECKED)}; decoded: ${objectOf(fields, 'decoded')}; reply: ${reply} };`;
}

export const declarationsOf = ({ messages }: ProtocolInfo): string =>
  `import 'buslens/script';\ndeclare module 'buslens/script' {\ninterface Messages {\n${messages.map(entryOf).join('\n')}\n}\n}\n`;
