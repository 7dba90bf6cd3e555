import type { CaptureInfo } from '../../app/capture/read.ts';
import { type Options, type Protocol, UsageError } from '../../protocols/kit/index.ts';
import { namedProtocol, protocolById } from '../plugins/registry.ts';
import { parseAssignments } from './assignments.ts';
import type { ProtocolFlags } from './protocol-flags.ts';

export interface Chosen {
  protocol: Protocol;
  options: Options;
}

/** The protocol that the flags name, else the one that the capture names, with the capture's options under the flags'. */
export async function chooseProtocol(
  flags: ProtocolFlags,
  capture?: Pick<CaptureInfo, 'protocol' | 'options'>,
): Promise<Chosen> {
  const id = (await namedProtocol(flags)) ?? capture?.protocol;
  if (id === undefined) throw new UsageError('Name the protocol with -p ID. See: buslens protocols');
  const protocol = await protocolById(id);
  const stored = capture?.protocol === protocol.id ? capture.options : undefined;
  return { protocol, options: protocol.options({ ...stored, ...parseAssignments(flags.option ?? []) }) };
}
