import { useTwoReplicas } from '../../testing/app.js';
import { describeWith } from '../../testing/services/index.js';

describeWith(['redis'], 'chat across two replicas', async () => {
  useTwoReplicas();
  await import('./chat.test.js');
});
