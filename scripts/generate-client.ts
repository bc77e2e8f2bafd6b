import { mkdir, writeFile } from 'node:fs/promises';
import openapiTypeScript, { astToString } from 'openapi-typescript';
import { describeApi } from '../server/platform/http/openapi.js';
import { VERSION } from '../server/platform/version.js';
import { declarations } from '../server/routes.js';

const folder = new URL('../console/src/lib/api/', import.meta.url);
const document = JSON.stringify(describeApi(declarations, VERSION, '/'));
const types = astToString(await openapiTypeScript(document, { defaultNonNullable: false }));
await mkdir(folder, { recursive: true });
await writeFile(new URL('schema.d.ts', folder), types);
