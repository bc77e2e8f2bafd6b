import { readdir, readFile } from 'node:fs/promises';
import { createAccount, hashPassword } from '../features/identity/index.js';
import { addUpload, inspectFile } from '../features/library/index.js';
import { createTenant } from '../features/tenants/index.js';
import type { Services } from '../services.js';

const HOSPITALS = [
  { slug: 'alderbrook', name: 'Alderbrook General (sample)' },
  { slug: 'kestrel-bay', name: 'Kestrel Bay Hospital (sample)' },
];
const ACCOUNTS = [
  { role: 'clinician', name: 'Sample Clinician' },
  { role: 'admin', name: 'Sample Admin' },
] as const;

export interface DemoAccount {
  email: string;
  password: string;
}

const emailOf = (role: string, slug: string) => `${role}@${slug}.example`;

/** Adds the sample hospitals that are not there yet. The password is the same at each start, and on no other installation. */
export async function addDemo(services: Services): Promise<DemoAccount[]> {
  const password = services.keys
    .derive('sample accounts')
    .toString('hex', 0, 10)
    .replace(/(.{5})(?!$)/g, '$1-');
  for (const hospital of HOSPITALS) await addHospital(services, hospital, password);
  return HOSPITALS.flatMap(({ slug }) => ACCOUNTS.map(({ role }) => ({ email: emailOf(role, slug), password })));
}

async function addHospital(services: Services, hospital: (typeof HOSPITALS)[number], password: string): Promise<void> {
  const { database, keys, reader } = services;
  const { slug } = hospital;
  if (await database.system(({ db }) => db('tenants').where({ slug }).first<unknown>('id'))) return;

  const folder = new URL(`./${slug}/`, import.meta.url);
  const files = await Promise.all(
    (await readdir(folder)).map(async (name) => inspectFile(reader, name, await readFile(new URL(name, folder)))),
  );
  const passwordHash = await hashPassword(password);
  await database.system(async (system) => {
    const tenant = await createTenant(system, keys, hospital);
    await system.asTenant(tenant.id, async (tx) => {
      for (const { role, name } of ACCOUNTS) {
        await createAccount(tx, { email: emailOf(role, slug), name, roles: [role], passwordHash });
      }
      for (const file of files) await addUpload(tx, services, file, { sourceType: 'protocol', tags: ['sample'] });
    });
  });
}
