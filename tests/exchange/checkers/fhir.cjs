// Reads a bundle from standard input, and prints what either validator finds wrong with it.
const core = require('@medplum/core');
const { readJson } = require('@medplum/definitions');
const { Fhir } = require('fhir');

for (const part of ['types', 'resources'])
  core.indexStructureDefinitionBundle(readJson(`fhir/r4/profiles-${part}.json`));

const bundle = JSON.parse(require('fs').readFileSync(0, 'utf8'));
for (const resource of [bundle, ...bundle.entry.map((entry) => entry.resource)]) {
  try {
    core.validateResource(resource);
  } catch (problem) {
    console.log(`medplum: ${problem.message}`);
  }
}
for (const message of new Fhir().validate(bundle, { errorOnUnexpected: true }).messages) {
  if (['error', 'fatal'].includes(message.severity)) console.log(`fhir: ${message.location} ${message.message}`);
}
