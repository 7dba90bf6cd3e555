const COLORS = ['#7e7f12', '#ff2600', 'black', 'gray50', 'DarkOrange3', '{light blue}'];

/** A format 17 map, always the same, with the ids, attributes and density of a large real one. */
export function largeMap(count: number): string {
  let state = 1;
  const random = (below: number): number => (state = (state * 48271) % 0x7fffffff) % below;
  const side = Math.ceil(Math.sqrt(count) * 120);
  const lines = ['__MAPPER__:17 {{A large map} {1767225600 {}}}'];
  for (let z = 0; z < count; z++) {
    const id = Array.from({ length: 8 }, () => random(65536).toString(16).padStart(4, '0')).join('');
    const [x, y] = [random(side), random(side)];
    const points = (pairs: number) =>
      `{${Array.from({ length: pairs }, () => `${x + random(150)}.0 ${y + random(150)}.0`).join(' ')}}`;
    const outline = `LINE black|WIDTH ${1 + random(5)}|DASH {}`;
    const kinds = [
      () => `TYPE poly|${outline}|JOIN bevel|SPLINE ${random(2) * 4}|POINTS ${points(3 + random(12))}`,
      () => `TYPE line|${outline}|ARROW last|POINTS ${points(1 + random(4))}`,
      () => `TYPE rect|${outline}|POINTS ${points(1)}`,
      () => `TYPE circ|${outline}|POINTS ${points(1)}`,
      () => `TYPE arc|${outline}|ARCMODE chord|START ${random(360)}|EXTENT 225|POINTS ${points(1)}`,
      () => `TYPE text|TEXT {Room ${z}}|FONT {{{Times New Roman} 14 bold roman}}|ANCHOR nw|POINTS {}`,
      () => 'TYPE tile|IMAGE floor|BBWIDTH 100|BBHEIGHT 50|POINTS {}',
    ];
    const attributes = `${kinds[z % kinds.length]()}|X ${x}.0|Y ${y}.0|Z ${z}|FILL ${COLORS[random(COLORS.length)]}|LAYER walls`;
    for (const attribute of attributes.split('|')) lines.push(attribute.replace(' ', `:${id} `));
  }
  return `${lines.join('\n')}\n`;
}
