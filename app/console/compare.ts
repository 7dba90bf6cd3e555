// A live reply beside the recorded one, field by field.
import {
  allFields,
  concat,
  describe,
  type Frame,
  nameKey,
  type Protocol,
  toHex,
  type TreeField,
  treeOf,
  unknownName,
  UsageError,
} from '../../protocols/kit/index.ts';

export interface Difference {
  field: string;
  recorded: string;
  live: string;
}

const ABSENT = '(absent)';

/** Gives the differences between what was recorded and what came. `ignored` names fields that may differ. */
export function comparer(protocol: Protocol, ignored: string[] = []) {
  const messages = new Map(describe(protocol).messages.map((message) => [message.name, allFields(message.fields)]));
  const fields = [...messages.values()].flat();
  const skipped = new Set(ignored.map(nameKey));
  for (const name of ignored) {
    if (fields.some((field) => [field.name, field.label].map(nameKey).includes(nameKey(name)))) continue;
    const names = fields.map((field) => field.name);
    throw new UsageError(unknownName('field', name, names, `See: buslens protocols ${protocol.id}`));
  }

  /** Lengths and checksums only repeat that something else differs. */
  function leavesOf(frame: Frame): Map<string, string> {
    const declared = messages.get(frame.message?.name ?? '') ?? [];
    const computed = new Set(declared.filter((field) => field.computed).map(({ name }) => name));
    const leaves = new Map<string, string>();
    const walk = (tree: TreeField[], above: string) => {
      for (const { name, label, text, fields: inner } of tree) {
        if (computed.has(name) || skipped.has(nameKey(name)) || skipped.has(nameKey(label))) continue;
        let path = above + label;
        for (let count = 2; leaves.has(path); count++) path = `${above}${label} (${count})`;
        if (inner?.length) walk(inner, `${path} › `);
        else leaves.set(path, text);
      }
    };
    walk(treeOf(frame), '');
    return leaves;
  }

  const differ = (field: string, recorded = ABSENT, live = ABSENT): Difference[] =>
    recorded === live ? [] : [{ field, recorded, live }];
  const hexOf = (frames: Frame[]) => toHex(concat(frames.map(({ wire }) => wire)));

  return (recorded: Frame[], live: Frame[]): Difference[] => {
    if (hexOf(recorded) === hexOf(live)) return [];
    if (recorded.length !== 1 || live.length !== 1) return differ('Bytes', hexOf(recorded), hexOf(live));
    const [[was], [is]] = [recorded, live];
    if (was.message !== is.message) return differ('Message', was.message?.name, is.message?.name);
    const [before, now] = [leavesOf(was), leavesOf(is)];
    const paths = [...new Set([...before.keys(), ...now.keys()])];
    return [
      ...differ('Status', was.status, is.status),
      ...paths.flatMap((path) => differ(path, before.get(path), now.get(path))),
    ];
  };
}
