// The quick and the long suites together. Each of the others has a configuration of its own.
export default {
  files: ["test/**/*.test.js", "!test/{integration,large,shared,slow}/**"],
  timeout: "3m",
};
