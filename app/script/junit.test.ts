import { expect, test } from 'vitest';
import { junitXml } from './junit.ts';

test('markup, line breaks and characters that XML cannot hold stay text', () => {
  const fault = { file: '/x/a.ts', line: 4, message: '"</failure>"\n&' };
  const xml = junitXml(
    'a.ts',
    [
      { kind: 'fail', text: '<b>', fault, rows: [2] },
      { kind: 'log', text: '\0\x1b\ud800]]> 😀', rows: [] },
    ],
    1,
  );
  expect(xml).toContain('name="&#60;b&#62;"');
  expect(xml).toContain('<failure message="&#34;&#60;/failure&#62;&#34;&#10;&#38;">a.ts:4: ');
  expect(xml).toContain('<system-out>\\u0000\\u001b\\ud800]]&#62; 😀</system-out>');
  expect(xml).toContain('tests="1" failures="1" errors="0"');
});
