export default { files: ["test/integration/*.test.js"], timeout: "10m" };
