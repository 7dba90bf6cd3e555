import { sendableText } from '../../app/console/sendable-text.ts';
import { jsonText } from '../../app/export/json.ts';
import { plural } from '../../protocols/kit/bytes.ts';
import { exportSaved, findSaved, importSaved, pastSends, removeSaved, savedMessages } from '../console/saved.ts';
import { usePlugins } from '../plugins/registry.ts';
import { chooseProtocol } from './choose-protocol.ts';
import { print, table, tell } from './output.ts';
import type { ProtocolFlags } from './protocol-flags.ts';

interface SavedFlags extends ProtocolFlags {
  history?: boolean;
  export?: string;
  import?: string;
  remove?: string;
  json?: boolean;
}

export async function manageSaved(flags: SavedFlags): Promise<void> {
  await usePlugins(flags.plugin);
  const id = flags.protocol && (await chooseProtocol(flags)).protocol.id;
  if (flags.import !== undefined) return tell(`Added ${plural(await importSaved(flags.import), 'message')}.`);
  if (flags.export !== undefined) return exportSaved(flags.export, id);
  if (flags.remove !== undefined) return removeSaved(await findSaved(flags.remove, id));

  const entries = await (flags.history ? pastSends(id) : savedMessages(id));
  if (flags.json) return print(jsonText(entries));
  if (entries.length === 0) {
    return tell(
      flags.history ? 'Nothing has been sent yet.' : 'Nothing is saved. Use: buslens send ... --save-as NAME',
    );
  }
  const lines = entries.map((entry) => [
    entry.protocol,
    ...('name' in entry ? [entry.name] : [entry.time, entry.port]),
    sendableText(entry.send),
  ]);
  await print(table(lines));
}
