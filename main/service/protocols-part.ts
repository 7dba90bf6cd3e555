import type { Handlers } from '../../app/api/method.ts';
import type { protocolsApi } from '../../app/api/protocols.ts';
import { plainProtocol } from '../../protocols/index.ts';
import type { Context } from './context.ts';

export const protocolsPart = (context: Context): Handlers<typeof protocolsApi> => ({
  // Not by `describe`, which would build every message's layout at start-up.
  list: () =>
    [...new Set([plainProtocol, ...context.protocols])].map(({ id, name, link, spec }) => ({
      id,
      name,
      link,
      description: spec.description ?? '',
      options: spec.options ?? {},
      simulated: spec.simulate !== undefined,
    })),
});
