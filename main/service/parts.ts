// The implementation of each part of app/api/index.ts.
import type { ApiHandlers } from '../../app/api/index.ts';
import { analysisPart } from './analysis-part.ts';
import { identifyPart } from './identify-part.ts';
import { capturePart } from './capture-part.ts';
import { composerPart } from './composer-part.ts';
import { mapsPart } from '../maps/maps-part.ts';
import { pluginsPart } from '../plugins/plugins-part.ts';
import { scriptsPart } from '../scripts/scripts-part.ts';
import { consolePart } from './console-part.ts';
import type { Context } from './context.ts';
import { filesPart } from './files-part.ts';
import { filterPart } from './filter-part.ts';
import { portsPart } from './ports-part.ts';
import { protocolsPart } from './protocols-part.ts';
import { rowsPart } from './rows-part.ts';
import { scanPart } from './scan-part.ts';
import { tabsPart } from './tabs-part.ts';

export const createParts = (context: Context): ApiHandlers => ({
  analysis: analysisPart(context),
  identify: identifyPart(context),
  capture: capturePart(context),
  composer: composerPart(context),
  console: consolePart(context),
  files: filesPart(context),
  filter: filterPart(context),
  maps: mapsPart(context),
  plugins: pluginsPart(context),
  ports: portsPart(context),
  protocols: protocolsPart(context),
  scripts: scriptsPart(context),
  rows: rowsPart(context),
  scan: scanPart(context),
  tabs: tabsPart(context),
});
