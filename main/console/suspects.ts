import type { Protocol } from '../../protocols/kit/index.ts';
import { protocolById } from '../plugins/registry.ts';

/** The protocols that a port or a file hints at. A sender counts their hazards too. */
export async function suspectsAmong(hints: (string | undefined)[]): Promise<Protocol[]> {
  const found = await Promise.all(hints.map((id) => id && protocolById(id).catch(() => undefined)));
  return found.flatMap((protocol) => protocol || []);
}
