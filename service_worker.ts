/**
 * `import "pixloom/service-worker"` brings in all the code that Pixloom would load on demand, which a service worker
 * may not do. The build writes that list for browsers. Every other host gets this file, and needs nothing.
 */
export {};
