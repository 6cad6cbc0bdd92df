/** Folders that are still part of a circle. None may be added. */
const EXCEPTIONS = ['^host/(machine-file|serial)$', '^renderer/(console|display|editor|library|machine|shell)$'];

module.exports = {
  forbidden: [
    {
      name: 'no-circles-between-folders',
      comment: 'Imports of values run one way. Imports of types are gone before this rule sees them.',
      severity: 'error',
      scope: 'folder',
      from: { pathNot: EXCEPTIONS },
      to: { circular: true },
    },
  ],
  options: {
    exclude: ['node_modules', '\\.test\\.ts$', '/testing/', '/assembly/', '\\.generated'],
    tsConfig: { fileName: 'tsconfig.base.json' },
    enhancedResolveOptions: { extensions: ['.ts', '.vue', '.js', '.json'] },
    skipAnalysisNotInRules: true,
  },
};
