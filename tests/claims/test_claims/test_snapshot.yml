axial.between-radii: confirmed
axial.case-count: confirmed
axial.h1-range: confirmed
axial.h1-tables: not reproduced
axial.limit-pressure: explained
axial.load-symbol: garbled text
axial.modulus: garbled text
axial.quadratic-interpolation: not reproduced
axial.repeated-computed: not reproduced
axial.repeated-value: not reproduced
axial.table-1: not reproduced
axial.table-1-surface: not reproduced
axial.validation: not reproduced
constraint.beta-T: not reproduced
constraint.branches: confirmed
constraint.equal-beta: confirmed
constraint.equal-values: confirmed
constraint.fcc-matches: explained
constraint.fcc-sign: erratum
constraint.finite-element-J: confirmed
constraint.finite-element-T: confirmed
constraint.h1: explained
constraint.h1-sent: not reproduced
constraint.lengths: not reproduced
constraint.limit-loads: confirmed
constraint.load-parameter: confirmed
constraint.perfectly-plastic-values: not reproduced
constraint.pipe-matches: explained
constraint.pipe-point: confirmed
constraint.plane-stress-ratio: confirmed
constraint.plastic-trends: confirmed
constraint.plastic-values: needs data
constraint.quoted-loads: confirmed
constraint.sent-plastic-factor: erratum
constraint.shape-factors: not reproduced
constraint.specimen-matches: explained
constraint.stray-width: erratum
constraint.table-1-elastic: explained
constraint.table-1-load: confirmed
constraint.table-2-elastic: explained
constraint.table-2-load: confirmed
constraint.table-3-elastic: explained
constraint.table-3-load: confirmed
constraint.table-4-elastic: explained
constraint.table-4-load: confirmed
constraint.table-5-elastic: explained
constraint.table-5-load: confirmed
constraint.table-6-elastic: explained
constraint.table-6-load: erratum
constraint.table-7-elastic: confirmed
constraint.table-7-load: confirmed
constraint.table-8-elastic: explained
constraint.table-8-load: erratum
constraint.table-9-origin: erratum
deep.enlarging-G: erratum
deep.enlarging-K: confirmed
deep.fit-error: needs data
deep.inner-maximum: confirmed
deep.positive: explained
deep.printed-G0: confirmed
deep.printed-higher-G: not reproduced
deep.refit-error: not reproduced
deep.strongest-parameter: confirmed
elbow.abstract-sign: explained
elbow.case-count: confirmed
elbow.k-coefficients: confirmed
elbow.k-error: confirmed
elbow.k-table: not reproduced
elbow.load-ratio: erratum
elbow.q-averages: not reproduced
elbow.q-averages-eq-3: confirmed
elbow.q-group-1: not reproduced
elbow.q-group-1-eq-3: explained
elbow.q-range: confirmed
elbow.q-range-eq-3: confirmed
elbow.shape-factor: explained
elbow.table-2-grid: not reproduced
weld.agreement: not reproduced
weld.beam-slopes: confirmed
weld.beam-support: garbled text
weld.best-length: not reproduced
weld.closed-form: confirmed
weld.compliance: confirmed
weld.derivative: garbled text
weld.invariance: confirmed
weld.linear-limit: confirmed
weld.lower-bound: confirmed
weld.root: garbled text
weld.section-constant: garbled text
weld.shape-factor: not reproduced
weld.upper-bound: not reproduced
weld.yield-strain: garbled text
