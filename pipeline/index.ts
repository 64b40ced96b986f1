export { PhasecombError, type ErrorCode } from '../src/errors.js';
export type { Finding } from '../src/results/findings.js';
export { writeBiasSinex } from '../src/formats/bias-sinex/write.js';
export { writeOrbex } from '../src/formats/orbex/write.js';
export { readProduct, type ProductFile } from '../src/formats/read.js';
export { writeRinexClock } from '../src/formats/rinex-clock/write.js';
export { writeSp3 } from '../src/formats/sp3/write.js';
export type { Provenance } from '../src/formats/text/columns.js';
export { parseDay, type Day } from '../src/gnss/time.js';
export type { AntennaModel } from '../src/products/antenna.js';
export type { AttitudeProduct } from '../src/products/attitude.js';
export type { BiasProduct, LaneProduct, Osb } from '../src/products/bias.js';
export type { CenterProducts } from '../src/products/center.js';
export type { ClockProduct } from '../src/products/clock.js';
export type { OrbitProduct } from '../src/products/orbit.js';
export type { Comparison } from '../src/results/comparison.js';
export { plotTables } from '../src/report/plot-tables.js';
export type { ClockResiduals, CodeBiasResidual, Residuals } from '../src/results/residuals.js';
export type { Summary } from '../src/results/summary.js';
export type { Evidence } from '../stages/data/evidence.js';
export type { Stations } from '../stages/data/stations.js';
export { readCampaign } from './campaign/read.js';
export type { Campaign } from './campaign/schema.js';
export type { CombineOptions } from './campaign/method-options.js';
export { combine, type Combination, type LibraryInputs as Inputs } from './daily/combine.js';
export { combineDay, type DayOptions, type DayResult } from './service/combine-day.js';
export { explain, type ExplainOptions } from './service/explain.js';
export type { Explanation } from '../src/results/explanation.js';
export { monitor, type MonitorOptions } from './service/monitor.js';
export type { Alert, AlertKind, Monitoring } from '../src/results/monitor.js';
export { compare } from './study/compare.js';
export { run, type RunOptions, type RunResult } from './service/run.js';

export { study, studyHtml, type StudyOptions } from './study/study.js';
export type { Study } from '../src/results/study.js';

export { validate } from './stations/validate.js';

export type { Validation } from '../src/results/validation.js';
