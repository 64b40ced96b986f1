// npm run bench:conventions [-- FIRST_SEED WITHOUT WITH]: how often faults are taken for a convention, and how often one is found.
import { correctedIn, KIND_OF_MODEL, randomConventionDay } from '../support/conventions.js';

const [first = 1, without = 500, withOne = 100] = process.argv.slice(2).map(Number);
let mistaken = 0;
for (let seed = first; seed < first + without; seed++)
  mistaken += Number(correctedIn(randomConventionDay(seed).inputs).length > 0);
console.log(`${mistaken} of ${without} days with faults alone were corrected`);

const models = Object.keys(KIND_OF_MODEL);
let found = 0;
for (let seed = first; seed < first + withOne; seed++) {
  const model = models[seed % models.length];
  const { center, inputs } = randomConventionDay(seed, model);
  const corrected = correctedIn(inputs);
  const isRight = (convention) => convention.center === center && convention.kind === KIND_OF_MODEL[model];
  if (!corrected.every(isRight)) mistaken++;
  if (corrected.length === 1 && isRight(corrected[0])) found++;
  else
    console.log(
      `seed ${seed}: ${center} has ${model}; corrected: ${corrected.map(({ center, does }) => `${center} ${does}`)}`,
    );
}
console.log(`${found} of ${withOne} conventions were found`);
process.exitCode = mistaken > 0 ? 1 : 0;
