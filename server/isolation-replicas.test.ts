import { useTwoReplicas } from './testing/app.js';
import { describeWith } from './testing/services/index.js';

describeWith(['redis'], 'isolation across two replicas', async () => {
  useTwoReplicas();
  await import('./isolation.test.js');
});
