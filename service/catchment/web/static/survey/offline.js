// A service worker: where the network fails or stalls, the form's own files come from the copy that main.js keeps.

const PATIENCE_MS = 4000;
/** Once the page has come from the copy, so do its files: each would otherwise wait in turn. */
let isOffline = false;

/** @param {Request} request */
async function answer(request) {
  const isPage = request.mode === "navigate";
  const kept = await caches.match(request, { ignoreVary: true, ignoreSearch: isPage });
  if (!kept) return fetch(request);
  if (isOffline && !isPage) return kept;
  /** @type {Promise<null>} */
  const stalled = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS, null));
  const fresh = await Promise.race([fetch(request).catch(() => null), stalled]);
  isOffline = !fresh?.ok;
  return fresh?.ok ? fresh : kept;
}

self.addEventListener("fetch", (event) => {
  const asked = /** @type {Event & { request: Request, respondWith(answer: Promise<Response>): void }} */ (event);
  if (!asked.request.headers.has("Authorization")) asked.respondWith(answer(asked.request));
});
