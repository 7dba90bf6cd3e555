import fc from 'fast-check';
import { expect, test } from 'vitest';
import { awkwardText, jsonMap, jsonRecords, tclMap } from '../../tests/support/maps.ts';
import { convertMap } from './convert.ts';
import { objectsOf } from './model.ts';
import { readMap } from './read.ts';
import { joinList } from './tcl.ts';

const convert = (source, to) => convertMap(readMap(source), to);
const lost = ({ losses }) => losses.map((loss) => loss.field).sort();

test('17 to 20 gives the JSON names and numbers', () => {
  const source = `__MAPPER__:17 {cave {5 {long ago}}}
I rock 1.0 rock@50.gif
I rock 2 @Ab_rock@100
F @next
TYPE:a arc
POINTS:a {0 2.5}
ARCMODE:a chord
EXTENT:a -90
DASH:a -.
WIDTH:a 2.0
LOCKED:a yes
P HEALTH:p {9 1 2 10 1 0 {}}
P AOE:p {radius 2 {sky blue}}
P STATUSLIST:p {{ability drained} prone}
P SIZE:p 3
M HEALTH:m {0 0 0 0 0 0 {} {}}`;
  const { text, losses } = convert(source, 20);
  const Health = { MaxHP: 9, LethalDamage: 1, NonLethalDamage: 2, Con: 10, IsFlatFooted: true };
  const AoE = { Radius: 2, Color: 'sky blue' };
  expect(jsonRecords(text)).toEqual([
    ['__META__', { Timestamp: 5, DateTime: 'long ago', Comment: 'cave' }],
    [
      'IMG',
      {
        Name: 'rock',
        Sizes: [
          { Zoom: 1, File: 'rock@50.gif', IsLocalFile: true },
          { Zoom: 2, File: 'Ab_rock@100' },
        ],
      },
    ],
    ['MAP', { File: '@next' }],
    ['ARC', { ID: 'a', Points: [{ X: 0, Y: 2.5 }], ArcMode: 2, Extent: -90, Dash: 4, Width: 2, Locked: true }],
    ['CREATURE', { ID: 'p', CreatureType: 2, Size: '3', Health, AoE, StatusList: ['ability drained', 'prone'] }],
    ['CREATURE', { ID: 'm', CreatureType: 1, Health: {} }],
  ]);
  expect(text).toMatch(/^__MAPPER__:20\n[^]*\n}\n«__EOF__»\n$/);
  expect(losses).toEqual([]);
});

test('20 to 17 writes the zeros and the shapes that mapper 3 needs', () => {
  const records = [
    ['TEXT', { ID: 'a', Text: 'x\ny', Font: { Family: 'Times New Roman', Size: 9, Slant: 1 } }],
    ['CREATURE', { ID: 'p', CreatureType: 2, Skin: 1, SkinSize: ['M', 'L'], Health: { MaxHP: 4 }, CustomReach: {} }],
  ];
  const { text, losses } = convert(jsonMap(records), 17);
  expect(text.split('\n').join('|')).toBe(
    '__MAPPER__:17 {{} {0 {}}}|TYPE:a text|X:a 0|Y:a 0|POINTS:a {}|Z:a 0|FILL:a {}|LAYER:a {}|TEXT:a x\\ny|' +
      'FONT:a {{{Times New Roman} 9 normal italic}}|ANCHOR:a center|P TYPE:p player|P NAME:p {}|P GX:p 0|P GY:p 0|' +
      'P SIZE:p L|P AREA:p L|P SKIN:p 1|P SKINSIZE:p {M L}|P COLOR:p {}|P NOTE:p {}|P ELEV:p 0|P MOVEMODE:p land|' +
      'P HEALTH:p {4 0 0 0 0 0 {} 0}|P REACH:p 0|P KILLED:p 0|P DIM:p 0|',
  );
  expect(losses).toEqual([]);
});

const NEWER = [
  ['__META__', { Location: 'hall', Author: 'a' }],
  ['IMG', { Name: 'i', Sizes: [{ Zoom: 1, ImageData: 'AAAA', Hint: 1 }], Animation: { Frames: 2 } }],
  ['MAP', { File: 'f', Merge: true }],
  ['RECT', { ID: 'wall', Points: [{ X: 1, Y: 2, W: 3 }], Stipple: 'gray25', Dash: 9, Glow: { deep: [null] } }],
  ['TEXT', { ID: 'a', Font: { Family: 'f', Kerning: 1 } }],
  [
    'CREATURE',
    { ID: 'c', Size: 'l10->20:bear', DispSize: 'H', Hidden: true, PolyGM: true, Health: { TmpHP: 1, AC: 2 } },
  ],
  [
    'CREATURE',
    { ID: 'd', CreatureType: 1, CustomReach: { Enabled: true }, Targets: ['x'], TargetedModifiers: { x: {} } },
  ],
  ['FOG', { Thick: true }],
];

test('20 to 17 lists all that has no home', () => {
  const result = convert(jsonMap(NEWER), 17);
  const fields = `Animation,Author,CreatureType,CustomReach,Dash,DispSize,Font.Kerning,Glow,Health.AC,Health.TmpHP,Hidden,ID,
ImageData,Location,Merge,Points (further fields),PolyGM,Size,Sizes.Hint,Stipple,TargetedModifiers,Targets,record`;
  expect(lost(result)).toEqual(fields.split(/,\n?/));
  expect(result.losses.find((loss) => loss.field === 'Stipple').places).toEqual([{ object: 'RECT wall', line: 5 }]);
  expect(result.text).toContain('M SIZE:c l\n');
});

test('JSON to JSON keeps unknown fields and records', () => {
  const { text, losses } = convert(jsonMap(NEWER), 20);
  expect(jsonRecords(text)).toEqual(NEWER);
  expect(losses).toEqual([]);
});

test('17 to 20 lists what it drops or rounds, and 17 to 17 keeps unknown attributes', () => {
  const source = tclMap(
    'TYPE:1 text',
    'FONT:1 {{a 9 underline}}',
    'JOIN:1 round',
    'MOOD:1 {a b}',
    '_SELECTED:1 1',
    'TYPE:2 group',
    'M ELEV:m -2.5',
  );
  const result = convert(source, 20);
  expect(lost(result)).toEqual(['Elev', 'Font.underline', 'JOIN', 'MOOD', 'record']);
  expect(jsonRecords(result.text).at(-1)[1].Elev).toBe(-3);
  expect(convert(source, 17).text).toMatch(/MOOD:1 \{a b\}\nJOIN:1 round\n[^]*ELEV:m -2.5/);
});

test('ids that 17 refuses or would merge get new ones that clash with none', () => {
  const ids = ['hall', '', 'a', 'a', '_000001'];
  const { text } = convert(jsonMap(ids.map((ID, X) => ['TEXT', { ID, X }])), 17);
  const { elements } = readMap(text);
  expect(elements.map(({ ID }) => ID)).toEqual(['_000002', '_000003', 'a', '_000004', '_000001']);
  expect(elements.map(({ X }) => X)).toEqual([0, 1, 2, 3, 4]);
});

test.each([
  ['M->20', 'M20'],
  ['C80=80', 'C80'],
  ['M20', 'M20'],
])('the newer size code %s becomes %s, and is listed', (Size, old) => {
  const result = convert(jsonMap([['CREATURE', { ID: 'c', CreatureType: 1, Size }]]), 17);
  expect(result.text).toContain(`M SIZE:c ${old}\n`);
  expect(lost(result)).toEqual(['Size']);
});

test('17 to 20 to 17 keeps every value', () => {
  const list = (...items) => fc.tuple(...items).map((values) => joinList(values.map(String)));
  const word = (words) => fc.constantFrom(...words.split(' '));
  const [text, int, flag] = [awkwardText, fc.integer(), word('0 1')];
  const float = fc.double({ min: -1e9, max: 1e9, noNaN: true }).map((value) => value + 0);
  const common = {
    X: float,
    Y: float,
    Z: int,
    LEVEL: int,
    WIDTH: int,
    FILL: text,
    LINE: text,
    LAYER: text,
    GROUP: text,
  };
  const more = { POINTS: list(float, float, float, float), DASH: word(' - , . -. -..'), HIDDEN: flag, LOCKED: flag };
  const own = {
    arc: { ARCMODE: word('pieslice arc chord'), START: float, EXTENT: float },
    line: { ARROW: word('none first last both') },
    poly: { JOIN: word('bevel miter round'), SPLINE: int },
    aoe: { AOESHAPE: word('cone radius ray') },
    text: {
      TEXT: text,
      ANCHOR: word('center n s e w ne nw se sw'),
      FONT: list(list(text, float, word('normal bold'), word('roman italic'))),
    },
    tile: { IMAGE: text, BBWIDTH: float, BBHEIGHT: float },
    rect: {},
    circ: {},
  };
  const creature = {
    TYPE: word('player'),
    NAME: text,
    NOTE: text,
    COLOR: text,
    GX: float,
    GY: float,
    ELEV: int,
    SKIN: int,
    REACH: int,
    SIZE: word('M l0 M20 3'),
    AREA: word('h C80'),
    SKINSIZE: list(word('M L'), word('T')),
    KILLED: flag,
    DIM: flag,
    MOVEMODE: word('land fly swim climb burrow'),
    STATUSLIST: list(text, text),
    AOE: list(word('radius'), float, text),
    HEALTH: list(int, int, int, int, flag, flag, text, int),
  };
  const lines = (prefix, id, attributes) =>
    Object.entries(attributes).map(([name, value]) =>
      list(...[...prefix, `${name}:${id}`].map((item) => fc.constant(item)), value),
    );
  const file = fc.tuple(
    list(word('__MAPPER__:17'), list(text, list(int, text))),
    list(word('I'), text, word('1.0 0.25'), text),
    list(word('F'), text),
    ...Object.entries(own).flatMap(([type, attributes], id) =>
      lines([], id, { TYPE: word(type), ...common, ...more, ...attributes }),
    ),
    ...lines(['P'], 'PC1', creature),
  );
  const values = (map) => [map.meta, ...objectsOf(map)].map((object) => ({ ...object, line: 0 }));
  const onDisk = (source) => Buffer.from(source).toString();

  fc.assert(
    fc.property(file, (records) => {
      const first = readMap(onDisk(records.join('\n')));
      const json = convertMap(first, 20);
      const back = convert(onDisk(json.text), 17);
      expect([first.problems.errors, json.losses, back.losses]).toEqual([0, [], []]);
      expect(values(readMap(onDisk(back.text)))).toEqual(values(first));
      const written = new Set(back.text.split('\n'));
      expect(records.filter((line) => !written.has(line))).toSatisfy((left) =>
        left.every((line) => /^(LEVEL|GROUP|HIDDEN|LOCKED|FILL|LINE|WIDTH|DASH):\d (0|\{\})$/.test(line)),
      );
    }),
    { seed: 4, numRuns: 150 },
  );
});
