// The quick and the long suites together. Each of the others has a folder, with a configuration of its own.
export default {
  files: ["test/**/*.test.js", "!test/shared/**", "!test/integration/**", "!test/slow/**"],
  timeout: "3m",
};
