import type { composerApi } from '../../app/api/composer.ts';
import type { Handlers } from '../../app/api/method.ts';
import type { Capture } from '../../app/capture/capture.ts';
import { compose, type Composed, hazardsOf, toHex, UsageError, type Values } from '../../protocols/kit/index.ts';
import { captureTab } from './capture-tab.ts';
import type { Context } from './context.ts';
import { type LiveTab, liveTab } from './live-tab.ts';

const hazardsIn = ({ protocol, options }: Capture, bytes: Uint8Array): string[] => [
  ...new Set(hazardsOf(protocol, options, bytes).map(({ says }) => says)),
];

/** Values that the frame does not use are no error here: a form keeps those of a variant that the user has left. */
function frameOf({ bytes, errors }: Composed): Uint8Array {
  if (!bytes) throw new UsageError(errors.slice(0, 10).join('\n'));
  return bytes;
}

/** Gives the hazards that held the message back; none if it was sent. */
async function send(tab: LiveTab, name: string, values: Values, confirmed: boolean): Promise<string[]> {
  const { capture, session } = tab;
  const connection = tab.running();
  const message = capture.protocol.message(name);
  const held = (bytes: Uint8Array) => (confirmed ? [] : hazardsIn(capture, bytes));

  let bytes = frameOf(compose(capture.conversation, message, values, { dir: 'tx' }));
  // Duties may transmit as they prepare a message, so they wait for the user's yes too.
  if (session && held(bytes).length === 0) bytes = frameOf(await session.prepare(message, values));
  const hazards = held(bytes);
  if (hazards.length === 0) await (session ?? connection).send(bytes);
  return hazards;
}

export const composerPart = (context: Context): Handlers<typeof composerApi> => ({
  preview({ tab, message, values }) {
    const { capture } = captureTab(context, tab);
    const { bytes, form, errors } = compose(capture.conversation, message, values, { dir: 'tx' });
    return { message, form, errors, hex: bytes && toHex(bytes), hazards: bytes ? hazardsIn(capture, bytes) : [] };
  },
  send: ({ tab, message, values, confirmed = false }) => send(liveTab(context, tab), message, values, confirmed),
});
