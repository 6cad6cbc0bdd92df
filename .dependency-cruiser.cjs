module.exports = {
  forbidden: [
    {
      name: 'no-circles-between-folders',
      comment: 'Imports of values run one way. Imports of types are gone before this rule sees them.',
      severity: 'error',
      scope: 'folder',
      from: {},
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
