// The implementation of each part of app/api/index.ts.
import type { ApiHandlers } from '../../app/api/index.ts';
import type { Context } from './context.ts';
import { filesPart } from './files-part.ts';
import { tabsPart } from './tabs-part.ts';

export const createParts = (context: Context): ApiHandlers => ({
  files: filesPart(context),
  tabs: tabsPart(context),
});
