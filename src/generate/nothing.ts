// Stands for `index.ts` outside Node, so that a browser never even probes for `eval`.

/** Each caller has a general way for when it is given nothing. */
function nothing(): undefined {}

export { nothing as generatedWriter, nothing as quadsFastPath, nothing as readFastPath, nothing as indexForRecords };
