// The XML that older devices use in place of DeviceInfo and the IP parameters.
import {
  type Leaf,
  type Look,
  Node,
  printable,
  shorten,
  slotFor,
  type Spec,
  text,
  toLatin1,
  UTF8,
} from '../../kit/index.ts';

const ITEM = /<Item\s[^<>]*>/g;
const ENTITIES: Record<string, string> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" };
const ITEM_LOOK: Look = { info: { kind: 'text', readOnly: true }, show: ({ value }) => printable(String(value)) };

function pairOf(tag: string): [key: string, value: string] {
  const attribute = (pattern: RegExp) =>
    (pattern.exec(tag)?.[2] ?? '').replace(/&(\w+);/g, (all, name: string) =>
      Object.hasOwn(ENTITIES, name) ? ENTITIES[name] : all,
    );
  return [attribute(/\skey=(["'])(.*?)\1/s), attribute(/\svalue=(["'])(.*?)\1/s)];
}

export const itemsOf = (xml: string): Record<string, string | undefined> =>
  Object.fromEntries((xml.match(ITEM) ?? []).map(pairOf));

/** The document as one value, with each of its items in the tree. */
export function xmlItems(spec: Spec<string>): Leaf<string> {
  const document = text({
    ...spec,
    label: 'XML',
    encoding: UTF8,
    show: (xml) => printable(shorten(xml, 80)),
  });
  return {
    ...document,
    read(reader, slot) {
      const { pos: from, bytes } = reader;
      const xml = document.read(reader, slot);
      reader.nodes.at(-1)!.children = [...toLatin1(bytes, from, reader.pos).matchAll(ITEM)].map(({ 0: tag, index }) => {
        const at = from + index;
        const [key, value] = pairOf(UTF8.decode(bytes.subarray(at, at + tag.length)));
        return new Node({ name: 'item', label: key || 'Item' }, ITEM_LOOK, at, tag.length, undefined, value);
      });
      return xml;
    },
    describe: (slot) => [...document.describe(slot), { ...slotFor('item'), ...ITEM_LOOK.info }],
  };
}
