import type { Handlers } from '../../app/api/method.ts';
import type { portsApi } from '../../app/api/ports.ts';
import { listPorts } from '../ports/list.ts';
import type { Context } from './context.ts';

export const portsPart = (context: Context): Handlers<typeof portsApi> => ({
  list: () => listPorts(context.protocols),
});
