// Opens every Arrow file of a study's results with npm's apache-arrow, and compares the draws with the CSV files.
//   node same-values.mjs RESULTS        (a study that was run with --export-draws)
import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { tableFromIPC } from "apache-arrow";
import { parse } from "csv-parse/sync";

const folder = process.argv[2];
const arrow = name => tableFromIPC(readFileSync(join(folder, name)));
const csv = name => parse(readFileSync(join(folder, name)), { columns: true });

for (const name of readdirSync(folder, { recursive: true }).filter(name => name.endsWith(".arrow"))) {
  const table = arrow(name);
  assert.ok(table.numRows > 0 && table.toArray().length === table.numRows, name);
  console.log(`${name}: ${table.numRows} rows, ${table.numCols} columns`);
}

const [draws, text] = [arrow("fit/draws.arrow"), csv("fit/draws.csv")];
assert.deepEqual(draws.schema.fields.map(field => field.name), Object.keys(text[0]));
for (const { name } of draws.schema.fields) {
  assert.deepEqual(Array.from(draws.getChild(name), Number), text.map(row => Number(row[name])), name);
}

// districts.csv has no draws, but its sds are theirs.
const [joint, districts] = [arrow("district_draws.arrow"), csv("districts.csv")];
for (const { level, district, sd } of districts) {
  const values = Array.from(joint.getChild(`${level}[${district}]`));
  const mean = values.reduce((sum, value) => sum + value) / values.length;
  const variance = values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (values.length - 1);
  assert.ok(Math.abs(Math.sqrt(variance) / sd - 1) < 1e-12, `${level}[${district}]`);
}
console.log(`${draws.numRows * draws.numCols} draws are the same numbers, and so are ${districts.length} districts' sds.`);
