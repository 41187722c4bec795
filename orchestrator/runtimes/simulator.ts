/** The simulator alone. A program that is bundled takes it from here, since `index.ts` would bring every runtime. */

export { simRuntime as simulator } from './sim/index.js';
