// Tell the server while this page is open, so that Finish in one tab does not stop the site under another.
/* global URLSearchParams, crypto */
(() => {
  let tab = "";
  const announce = (state) => navigator.sendBeacon("tab", new URLSearchParams({ [state]: tab }));
  addEventListener("pageshow", () => {
    tab = crypto.randomUUID();
    document.querySelectorAll("input[name=tab]").forEach((input) => { input.value = tab; });
    announce("opened");
  });
  addEventListener("pagehide", () => announce("closed"));
})();
