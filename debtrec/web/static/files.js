// Opening a scenario file, downloading, and copying the command.

import { byId, element, pause, setText } from "./dom.js";
import * as query from "./query.js";
import { postOptions, Refused, request, requestJson, Stopped } from "./server.js";

export function offerFiles(onOpen, onError) {
  const chooser = byId("file");
  byId("open").addEventListener("click", () => chooser.click());
  chooser.addEventListener("change", () => {
    const [file] = chooser.files;
    if (!file) return;
    open(file).then(onOpen, onError).finally(() => (chooser.value = ""));
  });
  for (const button of document.querySelectorAll("[data-download]")) {
    button.addEventListener("click", () => download(button));
  }
  byId("copy").addEventListener("click", copy);
}

export function showFileNotes({ name, isBundled, successorQuery }) {
  let note = "This command gives the same numbers:";
  if (successorQuery) {
    note = `For the same numbers, save the scenario file and give it in place of ${name}:`;
  } else if (!isBundled) {
    note = `This command gives the same numbers, as long as ${name} is unchanged:`;
  }
  setText(byId("command-note"), note);
  noteDownload(""); // it was about an earlier question
}

function noteDownload(text, isError = false) {
  byId("download-note").className = isError ? "notice refusal" : "notice";
  setText(byId("download-note"), text);
  if (text) byId("download-note").scrollIntoView({ block: "nearest" });
}

async function open(file) {
  // One byte past the limit is enough for the server to refuse it.
  const options = { method: "POST", body: file.slice(0, 100_001) };
  return requestJson(`open?${new URLSearchParams({ name: file.name })}`, options);
}

async function download(button) {
  if (button.ariaBusy === "true") return;
  button.ariaBusy = "true";
  try {
    const path = `download/${button.dataset.download}`;
    const { headers, body } = await request(path, postOptions(query.all()));
    const name = decodeURIComponent(headers.get("Content-Disposition").split("''")[1]);
    const link = element("a", { href: URL.createObjectURL(body), download: name });
    link.click();
    noteDownload(decodeURIComponent(headers.get("Debtrec-Warning") ?? ""));
    pause(60_000).then(() => URL.revokeObjectURL(link.href));
  } catch (error) {
    if (!(error instanceof Refused || error instanceof Stopped)) throw error;
    const causes = error.messages ? Object.values(error.messages) : ["The server has stopped."];
    noteDownload(`Nothing was saved. ${causes.join(" ")}`, true);
  } finally {
    button.ariaBusy = "false";
  }
}

async function copy() {
  getSelection().selectAllChildren(byId("command"));
  try {
    await navigator.clipboard.writeText(byId("command").textContent);
  } catch {
    return; // It is selected, ready to copy by hand.
  }
  setText(byId("copy"), "Copied");
  await pause(1500);
  setText(byId("copy"), "Copy");
}
