// In an Ember build, a Babel plugin replaces the calls to @embroider/macros. Here they run.
export const isDevelopingApp = () => false;
