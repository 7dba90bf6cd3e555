import type { MessageInfo } from '../../protocols/kit/shapes.ts';

/** No hazard, yet a poor way to greet a device. */
const UPSETTING = /reset|clear|write|_wr_/i;

/** What to offer before the user has chosen: it does no harm, and if possible gets an answer. */
export function firstMessage(messages: MessageInfo[]): MessageInfo | undefined {
  const harmless = ['host', undefined]
    .flatMap((role) => messages.filter(({ from }) => from === role))
    .filter(({ name, hazards }) => hazards.length === 0 && !UPSETTING.test(name));
  return harmless.find(({ replies }) => replies.length > 0) ?? harmless[0];
}
