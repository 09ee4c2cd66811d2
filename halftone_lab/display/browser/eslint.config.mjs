// npx --yes eslint@9 --config halftone_lab/display/browser/eslint.config.mjs halftone_lab/display/browser
const BROWSER = `Blob DecompressionStream Event ImageData ResizeObserver Response URL addEventListener atob
  cancelAnimationFrame clearInterval clearTimeout devicePixelRatio document getComputedStyle innerWidth
  localStorage matchMedia navigator removeEventListener requestAnimationFrame setInterval setTimeout window`;
const ERRORS = `no-const-assign no-dupe-class-members no-dupe-keys no-duplicate-imports no-empty no-redeclare
  no-self-assign no-shadow-restricted-names no-undef no-unreachable no-unused-private-class-members
  no-unused-vars no-var prefer-const semi use-isnan valid-typeof`;
const each = (words, value) => Object.fromEntries(words.split(/\s+/).map(word => [word, value]));

export default [{
  files: ['**/*.js'],
  // browser_scripts.py defines STYLE.
  languageOptions: {ecmaVersion: 2022, globals: each(`${BROWSER} STYLE`, 'readonly')},
  rules: {...each(ERRORS, 'error'), 'prefer-const': ['error', {destructuring: 'all'}], 'max-len': ['error', 120]},
}];
