// Creature tokens, with their zones, health and tags.
import type { Health } from '../compound-fields.ts';
import type { Creature } from '../model.ts';
import { sizeOf } from '../sizes.ts';
import type { Size } from '../sizes.ts';
import { cross, ellipse, grown, hatchedSquares, paint, rectangle, union } from './marks.ts';
import type { Box, ImageSizes, Mark, TextMark } from './marks.ts';
import { auraSquares, MAX_AREA_SQUARES, SQUARE, threatSquares } from './squares.ts';
import { statusMarks } from './status-marks.ts';
import { fitted, label, textBox } from './text.ts';

export interface CreatureOptions {
  images: ImageSizes;
  /** The file's format, which decides what a size code means. */
  version?: number;
  /** Threat zones and health bars, as in the mapper's combat mode. */
  combat: boolean;
}

/** By MoveMode. */
const ELEVATION_COLORS = ['black', 'sienna', 'forestgreen', 'deepskyblue', 'teal'];
const SKIN_PREFIXES = ['#', '=', '-', '+'];
const HEALTH_BAR_HEIGHT = 5;

/** `barbarian2=Caroll` has the image barbarian2 and is shown as Caroll; `Goblin #4` has the image Goblin. */
function splitName(name: string): { image: string; shown: string } {
  const equals = name.indexOf('=');
  if (equals < 0) return { image: name.replace(/ #\d+$/, ''), shown: name };
  return { image: name.slice(0, equals), shown: name.slice(equals + 1) };
}

/** The images that could show this creature, best first. */
export function tokenImageNames({ Name, Skin, Killed }: Creature): string[] {
  const { image } = splitName(Name);
  const living = [SKIN_PREFIXES[Skin], `^${Skin}^`].filter(Boolean).map((prefix) => prefix + image);
  const dead = [...(Skin === 0 ? [image] : []), ...living].map((name) => `%${name}`);
  return Killed ? [...dead, ...living] : living;
}

const hitPointsLeft = (health: Health): number => health.MaxHP + health.TmpHP - health.TmpDamage - health.LethalDamage;

/** The conditions that follow from a creature's health. */
export function healthConditions(health: Health): string[] {
  if (health.Condition) return [health.Condition === 'flat' ? 'flat-footed' : health.Condition];
  const left = hitPointsLeft(health);
  if (left < 0) return health.IsStable ? ['dying', 'stable'] : ['dying'];
  if (left < health.NonLethalDamage) return ['unconscious'];
  if (left === 0) return ['disabled'];
  if (left === health.NonLethalDamage) return ['staggered'];
  return health.IsFlatFooted ? ['flat-footed'] : [];
}

function tokenBox({ Gx, Gy }: Creature, { space }: Size): Box {
  return { x: Gx * SQUARE, y: Gy * SQUARE, width: space * SQUARE, height: space * SQUARE };
}

/** The side, in whole squares, of the block that a creature stands in. */
const blockSide = ({ space }: Size): number => Math.max(1, Math.ceil(space));

/** The threatened squares lie beyond the first reach and within the second. */
function threatRange(creature: Creature, size: Size, combat: boolean): [inner: number, outer: number] {
  if (!combat || creature.Killed) return [0, 0];
  return [creature.Reach === 1 ? size.natural : 0, creature.Reach > 0 ? size.extended : size.natural];
}

/** What lies on the floor around a creature, under every token. */
export function zoneMarks(creature: Creature, { version, combat }: CreatureOptions): Mark[] {
  const size = sizeOf(creature, version);
  const { AoE, Gx, Gy, Color } = creature;
  const side = blockSide(size);
  const aura = AoE ? hatchedSquares(auraSquares(side, AoE.Radius), Math.floor(Gx), Math.floor(Gy), AoE.Color) : [];
  const [inner, outer] = threatRange(creature, size, combat);
  if (outer <= 0 || outer > MAX_AREA_SQUARES) return aura;
  if (!creature.Dim) return [...aura, ...hatchedSquares(threatSquares(side, inner, outer), Gx, Gy, Color)];
  // A creature that is waiting for its turn shows only how far it reaches.
  const rings = [inner, outer].filter(Boolean).map((reach) => ellipse(grown(tokenBox(creature, size), reach * SQUARE)));
  return [...aura, { kind: 'path', path: rings.join(''), stroke: paint(Color), width: 2, dash: [4, 8] }];
}

function healthBar(health: Health, killed: boolean, token: Box): Mark[] {
  const height = Math.min(HEALTH_BAR_HEIGHT, token.height / 5);
  const bar = { ...token, y: token.y + token.height - height, height };
  const part = (points: number, fill: string): Mark => {
    const share = Math.min(1, Math.max(0, points / Math.max(1, health.MaxHP + health.TmpHP)));
    return { kind: 'path', path: rectangle({ ...bar, width: bar.width * share }), fill };
  };
  const frame: Mark = {
    kind: 'path',
    path: rectangle(bar),
    fill: killed ? '#000000' : '#ff0000',
    stroke: '#000000',
    width: 1,
  };
  const left = hitPointsLeft(health);
  return killed ? [frame] : [frame, part(left, '#ffff00'), part(left - health.NonLethalDamage, '#00a000')];
}

/** The elevation at the top right, and the note at the bottom right. */
function tags({ Elev, MoveMode, Note, Health }: Creature, token: Box): [text: TextMark, background: string][] {
  const tag = (text: string, y: number, down: number): TextMark => ({
    ...label(text, token.x + token.width - 1, y, 10, '#ffffff'),
    anchor: [1, down],
  });
  const found: [TextMark, string][] = [];
  if (Elev) found.push([tag(String(Elev), token.y + 1, 0), ELEVATION_COLORS[MoveMode] ?? 'black']);
  if (Note) found.push([tag(Note, token.y + token.height - 1 - (Health ? HEALTH_BAR_HEIGHT : 0), 1), 'blue']);
  return found;
}

export function tokenMarks(creature: Creature, { images, version, combat }: CreatureOptions): Mark[] {
  const { Killed, Health, Color } = creature;
  const box = tokenBox(creature, sizeOf(creature, version));
  const image = tokenImageNames(creature).find((name) => images.has(name));
  const [face, ink] = Killed ? ['#000000', '#ffffff'] : ['#ffffff', '#000000'];
  const marks: Mark[] = [
    image
      ? { kind: 'image', name: image, box }
      : { kind: 'path', path: ellipse(box), fill: face, stroke: paint(Color) ?? '#000000', width: 1.5 },
  ];
  if (!Killed) {
    marks.push(
      ...statusMarks(new Set([...creature.StatusList, ...(Health ? healthConditions(Health) : [])]), box, Color),
    );
  } else if (!image?.startsWith('%')) {
    marks.push({
      kind: 'path',
      path: cross(grown(box, -box.width * 0.15)),
      stroke: paint(Color),
      width: Math.min(7, box.width / 5),
    });
  }
  if (!image) {
    const name = label(splitName(creature.Name).shown, box.x + box.width / 2, box.y + box.height / 2, 14, ink);
    marks.push(fitted(name, Math.max(box.width, SQUARE / 2) * 0.9));
  }
  if (combat && Health) marks.push(...healthBar(Health, Killed, box));
  for (const [text, background] of tags(creature, box)) {
    marks.push({ kind: 'path', path: rectangle(grown(textBox(text), 1)), fill: paint(background) }, text);
  }
  return marks;
}

/** Boxes around the token with its tags, and around the zones. */
export function creatureBoxes(creature: Creature, { version, combat }: CreatureOptions): { token: Box; zone: Box } {
  const size = sizeOf(creature, version);
  const space = tokenBox(creature, size);
  const token = tags(creature, space).reduce((box, [text]) => union(box, textBox(text)), space);
  const reaches = [threatRange(creature, size, combat)[1], creature.AoE?.Radius ?? 0];
  const reach = Math.ceil(Math.max(0, ...reaches.filter((squares) => squares <= MAX_AREA_SQUARES)));
  const side = blockSide(size) * SQUARE;
  const block = { x: Math.floor(creature.Gx) * SQUARE, y: Math.floor(creature.Gy) * SQUARE, width: side, height: side };
  return {
    token: grown(token, 3),
    zone: grown(union(block, { ...space, width: side, height: side }), reach * SQUARE + 1),
  };
}
