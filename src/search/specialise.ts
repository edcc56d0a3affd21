import { Info } from './encoding.js';

/** Makes a hot loop. It may name nothing from outside but its parts, globals and `const enum`s, which the build inlines. */
export type LoopMaker<Parts, Loop> = (parts: Parts) => Loop;

let copies = 0;

/**
 * Makes the loop from a private copy of the maker's code. V8 compiles a closure that is the only one of its code with what it
 * captures as constants, so an access to a typed array takes two instructions and not ten. For that, the loop has to take its
 * arrays out of `parts` itself, before it starts. Where code cannot be copied, the shared code does the same work more slowly.
 */
export function specialise<Parts, Loop>(make: LoopMaker<Parts, Loop>, parts: Parts): Loop {
  try {
    // This throws if strings may not be run as code, or if the code was not built with its `const enum`s inlined.
    copyOf(() => Info.Size)();
    return copyOf(make)(parts);
  } catch {
    return make(parts);
  }
}

function copyOf<Code>(code: Code): Code {
  // The number keeps V8 from finding the text in its cache.
  return new Function(`return ${String(code)} // ${copies++}`)() as Code;
}

/** An array that V8 can treat as a constant: it keeps a short one among its objects, which move, unless it is given a buffer. */
export function fixedArray(values: ArrayLike<number> | number): Int32Array {
  const array = new Int32Array(new ArrayBuffer(4 * (typeof values === 'number' ? values : values.length)));
  if (typeof values !== 'number') array.set(values);
  return array;
}
