import type { ProtocolInfo } from '../../protocols/kit/shapes.ts';

/** A first script for this protocol, which sends nothing hazardous. */
export function starter({ messages }: ProtocolInfo): string {
  const asked = messages.find(
    ({ from, hazards, replies }) => from !== 'device' && hazards.length === 0 && replies.length > 0,
  );
  const [title, call] = asked
    ? ['the device answers', `request('${asked.name.replace(/['\\]/g, '\\$&')}')`]
    : ['a sound frame arrives', "expect('status == ok', { withinMs: 5000 })"];
  return `import { assert, expect, log, request, send, sleep, test } from 'buslens/script';

test('${title}', async () => {
  const row = await ${call};
  log(row);
});
`;
}
