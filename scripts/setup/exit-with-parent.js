// Imported for its effect. `kill -9` gives a parent no chance to stop its children, so each child watches for itself.
const parent = process.ppid;
const watch = setInterval(() => {
  if (process.ppid === parent) return;
  clearInterval(watch);
  process.kill(process.pid, 'SIGTERM');
}, 200).unref();
