import { readdirSync } from 'node:fs';
import { join, parse } from 'node:path';
import js from '@eslint/js';
import tseslint from 'typescript-eslint';

const impure = 'The router reads no clock and draws randomness only from its seed.';
const offsets = 'Read a field by its name, from router-image/ospf/wire.';

// A kind of router is named as its file is.
const kindNames = readdirSync(join(import.meta.dirname, 'orchestrator/model/router-kinds/kinds')).map(
  (file) => parse(file).name,
);
const aKind = `Literal[value=/^(${kindNames.join('|')})$/]`;
const kindRules = [
  `BinaryExpression[operator=/^[!=]==?$/] > ${aKind}`,
  `SwitchCase > ${aKind}`,
  `MemberExpression[property.name='includes'] > ArrayExpression > ${aKind}`,
].map((selector) => ({
  selector,
  message: "Ask the kind's record in orchestrator/model/router-kinds, not its name.",
}));

export default tseslint.config(
  { ignores: ['dist/', '.tap/', 'runs/'] },
  js.configs.recommended,
  tseslint.configs.strict,
  {
    files: ['orchestrator/**/*.{ts,cts}', 'router-image/**/*.ts', 'scripts/**/*.ts'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': 'error',
      '@typescript-eslint/switch-exhaustiveness-check': [
        'error',
        { considerDefaultExhaustiveForUnions: true },
      ],
    },
  },
  {
    files: ['router-image/ospf/**/*.ts'],
    rules: {
      'no-restricted-globals': [
        'error',
        ...['Date', 'performance', 'process', 'setTimeout', 'setInterval', 'setImmediate', 'console'].map(
          (name) => ({ name, message: impure }),
        ),
      ],
      'no-restricted-properties': ['error', { object: 'Math', property: 'random', message: impure }],
    },
  },
  {
    files: ['router-image/**/*.ts', 'orchestrator/**/*.ts'],
    // These are where formats are read: OSPF's, netlink's, and those of the frames that carry OSPF.
    ignores: [
      'router-image/ospf/wire/**',
      'router-image/linux/routes.ts',
      'orchestrator/monitor/capture/{carriers,link-layers,protocols}.ts',
    ],
    rules: {
      'no-restricted-imports': [
        'error',
        {
          patterns: [
            {
              group: ['**/wire/bytes.js'],
              importNames: ['u16', 'u32', 'i32', 'put16', 'put32'],
              message: offsets,
            },
          ],
        },
      ],
      'no-restricted-syntax': [
        'error',
        {
          selector:
            'MemberExpression[computed=true][object.name=/^(packet|body|lsa)$/] > Literal.property, ' +
            "MemberExpression[computed=true] > BinaryExpression.property[left.name='at'][right.type='Literal'][right.value>1]",
          message: offsets,
        },
        ...kindRules,
      ],
    },
  },
  {
    files: ['test/**'],
    rules: {
      '@typescript-eslint/no-non-null-assertion': 'off',
      'no-restricted-syntax': [
        'error',
        {
          selector:
            "CallExpression[callee.property.name='test'][arguments.length=3] > Identifier:nth-child(2)",
          message:
            "Pass a copy. tap keeps a test's output in its options, so tests that share them mix up their results.",
        },
      ],
    },
  },
);
