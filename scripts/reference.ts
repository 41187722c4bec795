/** `make reference`: writes the files that are generated from the scenario format. */

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../orchestrator/package-root.js';
import { publishedSchema, SCHEMA_FILE } from '../orchestrator/planner/writing/published-schema.js';
import { referencePage } from '../orchestrator/planner/writing/reference.js';

writeFileSync(join(PACKAGE_ROOT, 'scenarios', SCHEMA_FILE), publishedSchema());
writeFileSync(join(PACKAGE_ROOT, 'docs', 'scenario-reference.md'), referencePage());
