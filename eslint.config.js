import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import ts from 'typescript-eslint';

const forbid = (...patterns) => ({ 'no-restricted-imports': ['error', { patterns }] });
const upward = (regex) => ({ regex, message: 'Imports run one way: pipeline, stages, src.' });
const sibling = { regex: '^\\./|/stages/', message: 'No stage imports another.' };
const outside = {
  regex: '^(node:)?(fs|net|https?|child_process)(/|$)',
  message: 'Files and sockets belong to src/storage and src/transport.',
};
const storage = { regex: '/(storage|transport)/', message: 'Only fetch, load and emit touch the outside world.' };

export default defineConfig(
  { ignores: ['dist', 'phasecomb-demo'] },
  js.configs.recommended,
  { files: ['test/**/*.ts'], extends: [ts.configs.recommended] },
  {
    files: ['{pipeline,stages,src}/**/*.ts'],
    extends: [ts.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      'no-console': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
    },
  },
  { files: ['src/**/*.ts'], rules: forbid(upward('/(pipeline|stages)/'), outside) },
  { files: ['src/{storage,transport}/*.ts'], rules: forbid(upward('/(pipeline|stages)/')) },
  { files: ['stages/*.ts'], rules: forbid(upward('/pipeline/'), sibling, outside, storage) },
  { files: ['stages/{fetch,load,emit}.ts'], rules: forbid(upward('/pipeline/'), sibling) },
);
