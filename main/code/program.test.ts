import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { watchLoops } from '../plugins/loop-watch.ts';
import { Program } from './program.ts';

function program() {
  const made = new Program('/plugins/a.ts', {
    modules: { 'buslens/kit': { message: 1 } },
    globals: {},
    loop: watchLoops((file, line) => made.errorAt({ file, line, message: 'hung' })),
  });
  return made;
}

function faultOf(text) {
  const made = program();
  try {
    made.load(text);
  } catch (error) {
    return made.faultOf(error);
  }
}

test.each([
  'if (out.length) for (const x of [1]) out.push(x); else out.push("else");',
  'a: b: for (let i = 0; i < 3; i++) { for (;;) { out.push(i); if (i) continue a; continue b; } }',
  'x: while (true) { do { out.push(1); break x; } while (true) }',
  'let i = 0; do do out.push(i++); while (i % 2); while (i < 5)\nwhile (i--) out.push(i)',
  'let i = 0; do while (i < 2) out.push(i++); while (false); out.push("end")',
  'const x = 1; x: for (const k in { a: 1 }) { switch (1) { case x: for (;;) { out.push(k); continue x; } } }',
  'const o = { for(a) { return a }, while: 1, do: 2, throw() { return 3 } }; out.push(o.for(1), o.while, o?.do, o.throw())',
  'out.push("while (1)", `for (${[1].map((n) => { while (n < 3) n++; return n; })})`, /for(;;)/.source) // do {',
  'for (let i = 0, f = () => { for (;;) return 2; }; i < f(); i++) out.push(() => i); out.push(out[0](), out[1]()); out.splice(0, 2)',
  'let n = 0; while (n++ < 3); for (; n < 9; n++); out.push(n); try { throw n, "x" } catch (e) { out.push(e) }',
  'class A { for = 1; while() { for (var i of [4]) {} return i } } out.push(new A().while(), new A().for)',
])('guards leave the meaning of %s', (code) => {
  const plain = JSON.stringify(runInNewContext(`const out = []; ${code}\nout`));
  expect(JSON.stringify(program().load(`export const out = []; ${code}`).out)).toBe(plain);
});

test.each([
  'while (true) {}',
  'for (;;);',
  'do {} while (1)',
  'const a = [0]; for (const x of a) a.push(x);',
  'again: while (true) continue again;',
  'while (true) try { while (true); } catch {}',
  'while (true) for (let i = 0; i < 50_000; i++);',
])('%s is broken at its line', (loop) => {
  expect(faultOf(`type A = {\n  a: 1 };\n${loop}`)).toMatchObject({ line: 3, message: 'hung' });
});

test('many short loops, and a loop that waits, are not taken for endless', async () => {
  const { sum, waiting } = program().load(`
    export function sum() { let n = 0; for (let i = 0; i < 1000; i++) n += i; return n; }
    export async function waiting() { for (let i = 0; i < 2_500_000; i++) if (i % 10_000 === 0) await new Promise(setImmediate); return 1; }`);
  for (let i = 0; i < 3000; i++) sum();
  expect([sum(), await waiting()]).toEqual([499_500, 1]);
});

test.each([
  ['const a = ;', /Unexpected token/],
  ['let a; let a;', /already been declared/],
  ['null.x;', /null/],
  ['throw "plain";', /^plain$/],
  ['throw { code: 1n };', /code/],
  ['import { mesage } from "buslens/kit"; mesage();', /Did you mean "message"/],
  ['import { message } from "buslens/kit"; message();', /^message is not a function/],
  ['import "nowhere";', /no module "nowhere"/],
  ['import "./nowhere";', /Cannot read .*nowhere.ts/],
  ['import "buslens/script";', /Use buslens\/kit/],
  ['(function f() { f(); })();', /call stack/],
  ['await 1;', /await/],
])('%s is reported with its line', (code, message) => {
  expect(faultOf(`interface A {\r\n}\r\n${code}\r\n`)).toEqual({
    file: '/plugins/a.ts',
    line: 3,
    message: expect.stringMatching(message),
  });
});
