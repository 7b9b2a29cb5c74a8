// The buttons that copy LaTeX and Sage code. Where the clipboard is closed, they select it.
document.addEventListener("click", async (event) => {
  const button = event.target.closest("button.copy");
  if (!button) return;
  const code = button.previousElementSibling;
  getSelection().selectAllChildren(code);
  try {
    await navigator.clipboard.writeText(code.textContent);
    button.textContent = "Copied";
  } catch {
    button.textContent = "Selected";
  }
  setTimeout(() => (button.textContent = "Copy"), 1500);
});

// The buttons that save the Lean file which they hold.
document.addEventListener("click", (event) => {
  const button = event.target.closest("button.lean");
  if (!button) return;
  const file = new Blob([button.dataset.file], { type: "text/plain" });
  const link = Object.assign(document.createElement("a"), { download: "claim.lean" });
  link.href = URL.createObjectURL(file);
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
});
