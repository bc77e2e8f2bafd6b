import type { Reporter, TestModule } from 'vitest/node';

/** Ends a run with the name of every skipped suite, and one plain line of totals. */
export function summaryReporter(): Reporter {
  return {
    onTestRunEnd(modules, unhandledErrors) {
      const tests = modules.flatMap((module) => [...module.children.allTests()]);
      const count = (state: string) => tests.filter((test) => test.result().state === state).length;
      // A file that does not load, or a failed hook, fails the run without failing any test.
      const broken = modules.flatMap(suitesOf).filter((suite) => suite.errors().length > 0).length;
      for (const module of modules) {
        for (const suite of module.children.allSuites()) {
          const isOutermost = suite.parent.type === 'module' || suite.parent.options.mode !== 'skip';
          if (suite.options.mode === 'skip' && isOutermost) console.log(`Skipped: ${suite.fullName}`);
        }
      }
      const failed = count('failed') + broken + unhandledErrors.length;
      console.log(`${count('passed')} passed, ${failed} failed, ${count('skipped') + count('pending')} skipped`);
    },
  };
}

function suitesOf(module: TestModule) {
  return [module, ...module.children.allSuites()];
}
