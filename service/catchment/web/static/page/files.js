// Files that the user chooses, or drops anywhere on the page.

import { byId } from "../ui/dom.js";

/** @param {(files: File[]) => void} take */
export function onFiles(take) {
  const chooser = byId("file", HTMLInputElement);
  chooser.onchange = () => {
    const files = [...(chooser.files ?? [])];
    chooser.value = "";
    if (files.length) take(files);
  };

  /** @param {DragEvent} event */
  const onDrag = (event) => {
    const onFileField = event.target instanceof HTMLInputElement && event.target.type === "file";
    if (!event.dataTransfer?.types.includes("Files") || onFileField) return;
    event.preventDefault();
    document.body.classList.toggle("dragging", event.type === "dragover");
    const files = [...event.dataTransfer.files];
    if (event.type === "drop" && files.length) take(files);
  };
  document.ondragover = document.ondragleave = document.ondrop = onDrag;
}
