export default { files: ["test/slow/*.test.js"], timeout: "15m", concurrency: 2 };
