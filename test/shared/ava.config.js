export default { files: ["test/shared/*.test.js"], timeout: "10m" };
