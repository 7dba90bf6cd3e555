import { linkText, messageText, notesText, outline, valuesText } from '../../app/export/field-text.ts';
import { jsonText } from '../../app/export/json.ts';
import { describe, type MessageInfo, type ProtocolInfo } from '../../protocols/kit/index.ts';
import { allProtocols, protocolById, usePlugins } from '../plugins/registry.ts';
import { print, table } from './output.ts';

function messageSection(message: MessageInfo): string {
  const notes = [message.help, ...message.hazards.map((says) => `Hazard: ${says}`)].filter(Boolean);
  const fields = outline(message.fields).map(({ field, depth }) => [
    '  '.repeat(depth) + field.name,
    valuesText(field),
    notesText(field),
  ]);
  return `\n${message.name}  (${messageText(message)})\n${notes.map((note) => `  ${note}\n`).join('')}${table(fields, '    ')}`;
}

function reference({ id, name, description, link, options, duties, assumptions, messages }: ProtocolInfo): string {
  const section = (title: string, rows: string[][]) => (rows.length > 0 ? `\n${title}\n${table(rows, '  ')}` : '');
  return [
    `${id}: ${name}. ${description}\n`,
    linkText(link) && `Link: ${linkText(link)}\n`,
    section(
      'Options (-o NAME=VALUE; the first is the default)',
      Object.entries(options).map(([key, { choices, help }]) => [key, choices.join(' | '), help]),
    ),
    section(
      'Done for you when you send',
      duties.map((duty) => [duty.name, duty.label]),
    ),
    section(
      'Assumed',
      assumptions.map((sentence) => [`- ${sentence}`]),
    ),
    ...messages.map(messageSection),
  ].join('');
}

export async function listProtocols(
  id: string | undefined,
  { json, plugin }: { json?: boolean; plugin?: string[] },
): Promise<void> {
  await usePlugins(plugin);
  if (id !== undefined) {
    const info = describe(await protocolById(id));
    return print(json ? jsonText(info, 2) : reference(info));
  }
  const all = (await allProtocols()).map(({ id, name, link, spec }) => ({
    id,
    name,
    description: spec.description ?? '',
    link,
  }));
  return print(json ? jsonText(all, 2) : table(all.map((each) => [each.id, linkText(each.link), each.description])));
}
