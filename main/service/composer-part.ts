import type { composerApi } from '../../app/api/composer.ts';
import type { Handlers } from '../../app/api/method.ts';
import type { Capture } from '../../app/capture/capture.ts';
import { compose, hazardsOf, toHex, type Values } from '../../protocols/kit/index.ts';
import { HazardError } from '../console/sender.ts';
import { captureTab } from './capture-tab.ts';
import type { Context } from './context.ts';
import { type LiveTab, liveTab } from './live-tab.ts';

const hazardsIn = ({ protocol, options }: Capture, bytes: Uint8Array): string[] => [
  ...new Set(hazardsOf(protocol, options, bytes).map(({ says }) => says)),
];

/** Gives the hazards that held the message back; none if it was sent. */
async function send(tab: LiveTab, message: string, values: Values, confirmed: boolean): Promise<string[]> {
  try {
    await tab.sending().send({ message, values, lenient: true }, { confirmed });
    return [];
  } catch (error) {
    if (error instanceof HazardError) return error.hazards.map(({ says }) => says);
    throw error;
  }
}

export const composerPart = (context: Context): Handlers<typeof composerApi> => ({
  preview({ tab, message, values }) {
    const { capture } = captureTab(context, tab);
    const { bytes, form, errors } = compose(capture.conversation, message, values, { dir: 'tx' });
    return { message, form, errors, hex: bytes && toHex(bytes), hazards: bytes ? hazardsIn(capture, bytes) : [] };
  },
  send: ({ tab, message, values, confirmed = false }) => send(liveTab(context, tab), message, values, confirmed),
});
