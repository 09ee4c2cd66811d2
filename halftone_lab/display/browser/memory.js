// Stores an answer in the browser's localStorage, so that running a cell again does not ask again. If storage is
// not allowed, as in a sandboxed frame, the answer is not saved.
export function remembered(key) {
  const name = `halftone-lab:${key}`;
  const attempt = action => {
    try {
      return action();
    } catch {
      return null;
    }
  };
  return {
    read: () => attempt(() => JSON.parse(localStorage.getItem(name))),
    write: value => attempt(() => localStorage.setItem(name, JSON.stringify(value))),
  };
}
