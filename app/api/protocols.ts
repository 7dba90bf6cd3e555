import { z } from 'zod';
import type { ProtocolInfo } from '../../protocols/kit/shapes.ts';
import { takes } from './method.ts';

export type ProtocolEntry = Pick<ProtocolInfo, 'id' | 'name' | 'description' | 'link' | 'options' | 'simulated'>;

export const protocolId = z.string().min(1).max(100);
export const optionsSchema = z.record(z.string(), z.union([z.string(), z.number(), z.boolean()]));

export const protocolsApi = {
  /** The first is the one to offer before the user has chosen any. */
  list: takes(z.void()).returns<ProtocolEntry[]>(),
};
