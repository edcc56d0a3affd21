import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { describe, expect, it } from 'vitest';
import { ROOT, scratchFolder } from '../testing/cli.js';

const MAKERS = {
  moves: 'makeMovePicker',
  successors: 'makeSuccessors',
  stubborn: 'makeStubbornSets',
  insertion: 'makeInsertion',
};

async function built(files) {
  const contents = files.map((file) => `export * from './${file}.ts';`).join('\n');
  const { outputFiles } = buildSync({
    stdin: { contents, resolveDir: import.meta.dirname },
    bundle: true,
    format: 'iife',
    globalName: 'all',
    write: false,
  });
  return new Function(`${outputFiles[0].text}; return all;`)();
}

function strayNames(code) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'loop.js'), `export default ${code}`);
  const lint = join(ROOT, 'node_modules/oxlint/bin/oxlint');
  const { stdout } = spawnSync(process.execPath, [lint, '-A', 'all', '-D', 'no-undef', '-f', 'json', 'loop.js'], { cwd: folder });
  return JSON.parse(stdout).diagnostics.map(({ message }) => /'(\w+)'/.exec(message)[1]);
}

describe('a hot loop, once built', () => {
  it.each(Object.entries(MAKERS))('names nothing outside itself, on any path: %s', async (file, maker) => {
    const { [maker]: make } = await built([file]);
    expect(strayNames(`[${make}, stray]`)).toEqual(['stray']);
  });

  it('is made from a copy of its code', async () => {
    const { specialise } = await built(['specialise']);
    const outside = true;
    expect(specialise(() => typeof outside, null)).toBe('undefined');
  });

  it.each([
    ['symmetric threads', 'bench/race.s', { threads: 4, argv: 'bx=5', final: 'total>=2', property: ['final'] }],
    ['store buffers', 'models/filter.s', { threads: 3, memory: 'pso', property: ['deadlock'], maxStates: 300_000 }],
    ['sleepers, with edges kept', 'models/futex.s', { threads: 6, forever: true }],
  ])('finds what the shared code does, which runs where none may be copied: %s', (_, path, options) => {
    const script = `
      import { check, loadProgram } from './dist/index.js';
      const { states, transitions, verdict } = await check(loadProgram('${path}'), ${JSON.stringify({ ...options, workers: 1 })});
      console.log(JSON.stringify({ states, transitions, verdict }));`;
    const [copied, shared] = [[], ['--disallow-code-generation-from-strings']].map((flags) =>
      JSON.parse(spawnSync(process.execPath, [...flags, '--input-type=module', '-e', script], { cwd: ROOT }).stdout),
    );
    expect(copied).toEqual(shared);
    expect(copied.states).toBeGreaterThan(250_000);
  });
});
