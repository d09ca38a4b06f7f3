axial.case-count: confirmed
axial.h1-range: confirmed
axial.limit-pressure: needs data
axial.load-symbol: erratum
axial.modulus: erratum
axial.quadratic-interpolation: not reproduced
axial.repeated-value: not reproduced
axial.table-1: not reproduced
axial.table-1-surface: not reproduced
axial.validation: needs data
constraint.beta-T: not reproduced
constraint.branches: confirmed
constraint.equal-beta: confirmed
constraint.equal-values: confirmed
constraint.fcc-matches: not reproduced
constraint.fcc-sign: erratum
constraint.finite-element-T: confirmed
constraint.h1: not reproduced
constraint.lengths: not reproduced
constraint.load-parameter: confirmed
constraint.pipe-matches: not reproduced
constraint.pipe-point: confirmed
constraint.plane-stress-ratio: confirmed
constraint.plastic-trends: confirmed
constraint.plastic-values: needs data
constraint.quoted-loads: confirmed
constraint.sent-plastic-factor: erratum
constraint.shape-factors: confirmed
constraint.specimen-matches: not reproduced
constraint.stray-width: erratum
constraint.table-1-elastic: not reproduced
constraint.table-1-load: confirmed
constraint.table-2-elastic: not reproduced
constraint.table-2-load: confirmed
constraint.table-3-elastic: not reproduced
constraint.table-3-load: confirmed
constraint.table-4-elastic: not reproduced
constraint.table-4-load: confirmed
constraint.table-5-elastic: not reproduced
constraint.table-5-load: confirmed
constraint.table-6-elastic: not reproduced
constraint.table-6-load: erratum
constraint.table-7-elastic: needs data
constraint.table-7-load: confirmed
constraint.table-8-elastic: not reproduced
constraint.table-8-load: erratum
constraint.table-9-origin: erratum
deep.enlarging-G: erratum
deep.enlarging-K: confirmed
deep.fit-error: not reproduced
deep.inner-maximum: confirmed
deep.positive: not reproduced
deep.printed-G0: confirmed
deep.printed-higher-G: not reproduced
deep.strongest-parameter: confirmed
elbow.abstract-sign: erratum
elbow.case-count: confirmed
elbow.k-coefficients: confirmed
elbow.k-error: confirmed
elbow.k-table: not reproduced
elbow.load-ratio: erratum
elbow.q-averages: not reproduced
elbow.q-averages-eq-3: confirmed
elbow.q-group-1: not reproduced
elbow.q-group-1-eq-3: not reproduced
elbow.q-range: not reproduced
elbow.q-range-eq-3: not reproduced
elbow.shape-factor: not reproduced
elbow.table-2-grid: not reproduced
weld.agreement: not reproduced
weld.beam-slopes: confirmed
weld.beam-support: erratum
weld.best-length: not reproduced
weld.closed-form: confirmed
weld.compliance: confirmed
weld.derivative: erratum
weld.invariance: confirmed
weld.linear-limit: confirmed
weld.lower-bound: confirmed
weld.root: erratum
weld.section-constant: erratum
weld.shape-factor: not reproduced
weld.upper-bound: not reproduced
weld.yield-strain: erratum
